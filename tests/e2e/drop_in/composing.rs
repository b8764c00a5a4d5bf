//! MiniZinc's flags together with what only Sunlit does.

use std::fs::{self, File};
use std::process::Command;

use super::files::FILES;
use crate::support::{Folder, Run, sunlit};

struct Project(Folder);

impl Project {
    fn new() -> Self {
        let folder = Folder::new();
        FILES.iter().for_each(|(name, text)| drop(folder.write(name, text)));
        Self(folder)
    }

    fn sunlit(&self, line: &str) -> Command {
        let mut command = sunlit();
        command.args(shlex::split(line).unwrap()).current_dir(self.0.path());
        command
    }

    fn solve(&self, line: &str) -> Command {
        self.sunlit(&format!("solve -p 1 --portfolio huub {line}"))
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }
}

#[test]
fn the_source_check_passes_under_the_compilers_flags() {
    let project = Project::new();
    project.0.write("hiding.mzn", "int: n;\nvar 1..n: x;\nvar 1..n: y;\nconstraint x > y;\noutput [\"\\(x)\"];\n");
    let lines = ["-O5 -Werror --ozn a.ozn hiding.mzn", "-G std --no-output-ozn --output-ozn-to-stdout -"];
    for line in lines {
        let mut solve = project.solve(&format!(r#"{line} --cmdline-json-data '{{"n": 2}}' --solver-statistics"#));
        let printed = solve.stdin(File::open(project.0.path().join("hiding.mzn")).unwrap()).succeed();
        assert!(printed.contains("2\n----------\n") && printed.contains("sourceCheck=\"passed\""), "{printed}");
    }
    assert!(!project.read("a.ozn").contains("sunlit"));
}

#[test]
fn no_library_or_level_brings_back_a_wrong_decomposition_or_costs_a_check() {
    let project = Project::new();
    // The standard library rejects arrays that can hold only negative values.
    let model = "include \"globals.mzn\";\narray [1..3] of var -3..-1: x;\nconstraint seq_precede_chain(x) /\\ all_different(x);\n\
        constraint cumulative([v + 3 | v in x], [2, 2, 1], [1, 1, 1], 2);";
    project.0.write("chain.mzn", model);
    for flags in ["-G std", "-G linear", "-G gecode", "-O2", "-O3"] {
        let printed = project.solve(&format!("chain.mzn -a -s {flags}")).succeed();
        assert!(printed.contains("nSolutions=6") && printed.contains("flatCheck=\"passed\""), "{flags}: {printed}");
    }
}

#[test]
fn a_conflict_in_a_piped_model_is_kept_apart_from_the_output() {
    let project = Project::new();
    let mut solve = project.solve("- --explain --no-output-comments -o out");
    let finished = solve.stdin(File::open(project.0.path().join("pigeons.mzn")).unwrap()).run();
    assert!(finished.stdout.is_empty() && finished.stderr.contains(" stdin:2"), "{finished:?}");
    assert_eq!(project.read("out"), "=====UNSATISFIABLE=====\n");
}

#[test]
fn alternatives_are_sorted_before_they_are_described() {
    let printed =
        Project::new().solve("three.mzn --diverse 3 --canonicalize --soln-sep '' --solver-time-limit 600000").succeed();
    assert!(printed.starts_with("x = 10;\nx = 8;\nx = 9;\n% "), "{printed}");
}

#[test]
fn the_solvers_time_limit_starts_after_the_compile() {
    let project = Project::new();
    project.0.write("late.mzn", "var 1..3: x;\nconstraint assert(false, \"the compile has ended\");\n");
    assert!(project.solve("late.mzn --solver-time-limit 1").fail().contains("the compile has ended"));
}

#[test]
fn what_is_compiled_can_be_solved_and_printed() {
    let project = Project::new();
    project.0.write("parts/Marked.MZN", format!("\u{feff}{}", project.read("tasks.mzn")));
    project.solve("-c parts/Marked.MZN").succeed();
    project.solve("parts/Marked.fzn -o raw").succeed();
    let mut print = project.sunlit("solve --ozn-file parts/Marked.ozn");
    assert!(print.stdin(File::open(project.0.path().join("raw")).unwrap()).succeed().starts_with("s = ["));
}

#[test]
fn what_cannot_go_together_is_refused_and_nothing_is_lost() {
    let project = Project::new();
    project.0.write("broken.mpc", "{\n\"-a\": yes}");
    let refusals = [
        ("solve two.mzn -o two.mzn", "one of the files to solve"),
        ("solve two.mzn -c --fzn ./two.mzn", "one of the files to solve"),
        ("solve two.mzn -o same --save same", "two kinds of output"),
        ("solve two.mzn -o nowhere/out", "its folder does not exist"),
        ("solve two.mzn -c --explain", "cannot be used with"),
        ("solve two.mzn --events --canonicalize", "cannot be used with"),
        ("solve two.mzn --solver huub --portfolio gecode", "cannot be used with --portfolio"),
        ("solve two.mzn --solver nobody", "there is no solver `nobody`"),
        ("solve two.mzn --solver sunlit --fzn-flags -x", "name it with --solver"),
        ("solve two.mzn broken.mpc", "broken.mpc: expected value at line 2"),
        ("solve flat.fzn -c", "is FlatZinc"),
        ("batch sized.mzn parts/four.dzn -o results -- -o out", "only with `sunlit solve`"),
    ];
    for (line, cause) in refusals {
        let said = project.sunlit(line).fail();
        assert!(said.contains(cause), "{line}: {said}");
    }
    assert_eq!(project.read("two.mzn"), FILES[0].1);
}
