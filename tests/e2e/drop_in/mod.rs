//! `sunlit solve` in the place of `minizinc`: every flag of MiniZinc's goes through both programs.

mod composing;
mod files;
mod outcome;

use std::collections::BTreeSet;
use std::process::Command;
use std::sync::Mutex;

use sunlit::minizinc::{MiniZinc, Version};

use self::outcome::Outcome;
use crate::support::{Folder, Run, environment, sunlit};

const MANUAL: &str = include_str!("../../../docs/minizinc-options.md");
/// With one solver, solutions come in one order.
const SETTINGS: &str = "[run]\nparallel = 1\nportfolio = ['gecode']\n";

struct Case {
    verdict: &'static str,
    needs_2_10: bool,
    words: Vec<String>,
    expected: &'static str,
}

fn spellings(word: &str) -> Vec<&str> {
    let choices = word.strip_prefix('{').and_then(|word| word.strip_suffix('}')).filter(|word| word.contains('|'));
    choices.map_or(vec![word], |choices| choices.split('|').collect())
}

fn cases() -> Vec<Case> {
    let lines = include_str!("cases.txt").lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    let runs = lines.flat_map(|line| {
        let (verdict, rest) = line.split_once(' ').unwrap();
        let (arguments, expected) = rest.split_once(" => ").unwrap_or((rest, ""));
        let words = shlex::split(arguments).unwrap();
        let count = words.iter().map(|word| spellings(word).len()).max().unwrap();
        (0..count).map(move |run| Case {
            verdict: verdict.trim_end_matches('+'),
            needs_2_10: verdict.ends_with('+'),
            words: words.iter().map(|word| spellings(word).into_iter().cycle().nth(run).unwrap().into()).collect(),
            expected,
        })
    });
    runs.collect()
}

impl Case {
    /// What is wrong, if anything.
    fn fault(&self, minizinc: &MiniZinc, settings: &Folder) -> Option<String> {
        let library = minizinc.library.display().to_string();
        let words: Vec<_> = self.words.iter().map(|word| word.replace("STDLIB", &library)).collect();
        let mut solve = sunlit();
        solve.arg("solve").env("SUNLIT_SETTINGS", settings.path().join("settings.toml"));
        let ours = Outcome::of(solve, &words);
        if self.verdict == "refused" {
            let is_refused = ours.code == Some(1) && ours.stdout.is_empty() && ours.stderr.contains("does not take");
            return (!is_refused).then(|| format!("{words:?} is not refused: {ours:#?}"));
        }
        let mut reference = Command::new(&minizinc.path);
        if !words.iter().any(|word| word == "--solver" || word == "--ozn-file") {
            reference.args(["--solver", "gecode"]);
        }
        let theirs = Outcome::of(reference, &words);
        let report = format!("{words:?} is not `{}`\nMiniZinc: {theirs:#?}\nSunlit: {ours:#?}", self.verdict);
        let holds = match self.verdict {
            "same" => ours == theirs,
            "logs" => ours.stderr.is_empty() == theirs.stderr.is_empty() && ours.without_log() == theirs.without_log(),
            "ends" => ours.end() == theirs.end(),
            "differs" => {
                (ours.stdout.clone() + &ours.stderr).contains(self.expected)
                    && ours.without_log() != theirs.without_log()
            }
            unknown => panic!("there is no verdict `{unknown}`"),
        };
        (!holds).then_some(report)
    }
}

#[test]
fn both_programs_do_the_same_with_each_flag() {
    let (minizinc, settings) = (environment().minizinc().unwrap(), Folder::new());
    settings.write("settings.toml", SETTINGS);
    let only = std::env::var("SUNLIT_TEST_FLAG").ok();
    let is_chosen = |case: &Case| {
        only.as_ref().is_none_or(|only| only.split(' ').any(|word| case.words.iter().any(|given| given == word)))
    };
    let applies = |case: &Case| !case.needs_2_10 || minizinc.version >= Version(2, 10, 0);
    let (queue, faults) = (Mutex::new(cases().into_iter().filter(is_chosen).filter(applies)), Mutex::new(Vec::new()));
    let next = || queue.lock().unwrap().next();
    std::thread::scope(|scope| {
        for _ in 0..2 {
            scope.spawn(|| {
                let found: Vec<_> =
                    std::iter::from_fn(next).filter_map(|case| case.fault(&minizinc, &settings)).collect();
                faults.lock().unwrap().extend(found);
            });
        }
    });
    let faults = faults.into_inner().unwrap();
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}

#[test]
fn the_table_has_every_flag_of_minizincs_help() {
    let minizinc = environment().minizinc().unwrap();
    let help = minizinc.command().arg("--help").succeed() + &minizinc.command().args(["--help", "gecode"]).succeed();
    let headings = help.lines().filter(|line| line.trim_start().starts_with('-'));
    let words = headings.flat_map(|line| line.split([' ', ',', '(', ')', ':']));
    let listed: BTreeSet<_> = words.filter(|word| word.starts_with('-') && !word.contains('<')).collect();
    assert!(listed.len() > 100, "the help is not read as it should be: {listed:?}");
    let tried: BTreeSet<_> = cases().into_iter().flat_map(|case| case.words).collect();
    let missing: Vec<_> = listed.into_iter().filter(|&flag| !tried.contains(flag)).collect();
    assert!(missing.is_empty(), "cases.txt lacks {missing:?}");
}

#[test]
fn the_manual_names_each_flag_that_differs() {
    let lines =
        include_str!("cases.txt").lines().filter(|line| line.starts_with("refused") || line.starts_with("differs"));
    let flags =
        lines.map(|line| spellings(line.split_whitespace().nth(1).unwrap())[0]).filter(|word| word.starts_with('-'));
    let unnamed: Vec<_> = flags.filter(|&flag| flag != "--bogus" && !MANUAL.contains(&format!("`{flag}`"))).collect();
    assert!(unnamed.is_empty(), "docs/minizinc-options.md does not name {unnamed:?}");
}
