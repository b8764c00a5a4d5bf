//! The user's options, in a solver's own words.

use anyhow::{Result, bail};

use crate::solver::MipLibrary;

/// The flags of MiniZinc's links that are one parameter: the flag, HiGHS's name and SCIP's.
const FLAGS: [[&str; 3]; 3] = [
    ["--absGap", "mip_abs_gap", "limits/absgap"],
    ["--relGap", "mip_rel_gap", "limits/gap"],
    ["--intTol", "mip_feasibility_tolerance", "numerics/feastol"],
];

/// Names with their values. It fails on a flag that only MiniZinc's link knows.
pub fn parse(kind: MipLibrary, options: &[String]) -> Result<Vec<(String, String)>> {
    let (mut options, mut parameters) = (options.iter(), Vec::new());
    while let Some(option) = options.next() {
        let (name, value) = option.split_once('=').map_or((&option[..], None), |(name, value)| (name, Some(value)));
        let (name, value) = match (FLAGS.iter().find(|[flag, ..]| *flag == name), value) {
            (Some([_, highs, scip]), _) => match value.or_else(|| options.next().map(String::as_str)) {
                Some(value) if !value.starts_with('-') => {
                    (*if kind == MipLibrary::Highs { highs } else { scip }, value)
                }
                _ => bail!("`{name}` needs a number that is not negative"),
            },
            (None, Some(value)) if !name.starts_with('-') => (name, value),
            (None, _) => bail!("the option `{option}` is neither NAME=VALUE nor --absGap, --relGap or --intTol"),
        };
        parameters.push((name.trim().into(), value.trim().into()));
    }
    Ok(parameters)
}
