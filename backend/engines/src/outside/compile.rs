//! Compiles a problem with the solver's own library, once for all attempts of a run.

use std::fs;
use std::hash::BuildHasher;
use std::path::Path;

use anyhow::{Context, Result};
use sunlit_exchange::write::output_array;
use sunlit_exchange::{Export, OUTPUTS};

use super::child;
use crate::solver::Outside;

/// The solver's FlatZinc for `source`, which is the MiniZinc text of `problem`.
pub fn compile(source: &str, problem: &Export, solver: &Outside, scratch: &Path) -> Result<String> {
    let key = rustc_hash::FxBuildHasher.hash_one((source, &solver.configuration));
    let kept = scratch.join(format!("{key:016x}.fzn"));
    if let Ok(flatzinc) = fs::read_to_string(&kept) {
        return Ok(flatzinc);
    }
    let folder = tempfile::tempdir_in(scratch)?;
    let (model, draft) = (folder.path().join("model.mzn"), folder.path().join("model.fzn"));
    fs::write(&model, source)?;
    child::run(solver.compiler(&model, &draft), |_| Ok(()))?.success().context("compiling for it failed")?;
    let flatzinc = declare_outputs(&fs::read_to_string(&draft)?, problem)?;
    // The rename keeps an attempt that is killed here from leaving half a file to the next.
    fs::write(&draft, &flatzinc)?;
    fs::rename(draft, kept)?;
    Ok(flatzinc)
}

/// Turns the calls that carried the printed terms through the compiler into output arrays.
fn declare_outputs(flatzinc: &str, problem: &Export) -> Result<String> {
    let starts = |line: &str, keyword: &str, name: &str| {
        line.strip_prefix(keyword).and_then(|rest| rest.strip_prefix(name)).is_some_and(|rest| rest.starts_with('('))
    };
    let mut declarations = String::new();
    for (array, (name, ty)) in OUTPUTS.into_iter().enumerate() {
        let Some(call) = flatzinc.lines().find(|line| starts(line, "constraint ", name)) else { continue };
        let items =
            array_in(call, flatzinc).with_context(|| format!("the compiler wrote an unreadable `{call:.60}`"))?;
        declarations += &(output_array(name, ty, problem.output(array).len(), items) + "\n");
    }
    let is_ours = |line: &str| {
        OUTPUTS.iter().any(|(name, _)| ["constraint ", "predicate "].iter().any(|keyword| starts(line, keyword, name)))
    };
    let mut text = String::with_capacity(flatzinc.len() + declarations.len());
    for line in flatzinc.split_inclusive('\n').filter(|line| !is_ours(line)) {
        if line.starts_with("constraint ") || line.starts_with("solve") {
            text += &std::mem::take(&mut declarations);
        }
        text += line;
    }
    Ok(text)
}

/// The literal of the one argument of `call`, which may be the name of an array declared earlier.
fn array_in<'a>(call: &'a str, flatzinc: &'a str) -> Option<&'a str> {
    let argument = call.split_once('(')?.1.split_once(')')?.0;
    if argument.starts_with('[') {
        return Some(argument);
    }
    let declares = |line: &&str| {
        let name = line.strip_prefix("array ").and_then(|rest| rest.split_once(": ")?.1.split([' ', ':']).next());
        name == Some(argument)
    };
    Some(flatzinc.lines().find(declares)?.rsplit_once("= ")?.1.trim_end_matches(';'))
}
