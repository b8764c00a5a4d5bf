//! What a program leaves in a folder of the cases' files, without what differs from run to run.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::process::{Command, Stdio};

use super::files::FILES;
use crate::support::Folder;

/// The statistics that do not depend on the solver or the machine.
const COMMON_STATISTICS: [&str; 2] = ["nSolutions=", "method="];
/// The lines that name the program or its release.
const BANNERS: [&str; 3] = ["% Solver library:", "% Command line invocation:", "compiles some models wrongly"];

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
    /// Those that are new or changed.
    pub files: BTreeMap<String, String>,
}

impl Outcome {
    /// `words` may end in `<` and the file for standard input.
    pub fn of(mut command: Command, words: &[String]) -> Self {
        let folder = Folder::new();
        FILES.iter().for_each(|(name, text)| drop(folder.write(name, text)));
        let (words, input) = match words {
            [words @ .., arrow, file] if arrow == "<" => (words, File::open(folder.path().join(file)).unwrap().into()),
            _ => (words, Stdio::null()),
        };
        let output = command.args(words).current_dir(folder.path()).stdin(input).output().unwrap();
        let place = folder.path().canonicalize().unwrap().display().to_string();
        let steady = |bytes: &[u8]| steady(&String::from_utf8_lossy(bytes).replace(&place, "FOLDER"));
        let entries = ["", "parts"].into_iter().flat_map(|inner| fs::read_dir(folder.path().join(inner)).unwrap());
        let files = entries.filter_map(|entry| {
            let path = entry.unwrap().path();
            let (name, bytes) = (path.strip_prefix(folder.path()).unwrap().to_str().unwrap(), fs::read(&path).ok()?);
            let is_given = FILES.iter().any(|given| (given.0, given.1.as_bytes()) == (name, &bytes));
            // MiniZinc ends its raw output with a blank line.
            (!is_given).then(|| (name.into(), steady(&bytes).trim_end().into()))
        });
        Self {
            code: output.status.code(),
            stdout: steady(&output.stdout),
            stderr: steady(&output.stderr),
            files: files.collect(),
        }
    }

    pub fn without_log(self) -> Self {
        Self { stderr: String::new(), ..self }
    }

    /// With only the last solution.
    pub fn end(self) -> Self {
        let parts: Vec<_> = self.stdout.split_inclusive("----------\n").collect();
        Self { stdout: parts[parts.len().saturating_sub(2)..].concat(), ..self }
    }
}

fn steady(text: &str) -> String {
    let is_kept = |line: &&str| match line.strip_prefix("%%%mzn-stat") {
        Some(statistic) => COMMON_STATISTICS.iter().any(|name| statistic.contains(name)),
        None => !BANNERS.iter().any(|banner| line.contains(banner)),
    };
    let without_time = |line: &str| match ["% time elapsed:", "\"time\":"].iter().find_map(|label| line.find(label)) {
        Some(start) => format!("{} TIME\n", &line[..start]),
        None => line.into(),
    };
    text.split_inclusive('\n').filter(is_kept).map(without_time).collect()
}
