//! From an empty home folder to a solved model.

use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};

use crate::support::{Folder, Run, SUNLIT, bare_sunlit, sunlit};

#[test]
fn a_bare_machine_solves_flatzinc_and_is_told_what_to_install() {
    let home = Folder::new();
    let model = home.write("model.fzn", "var 1..3: x :: output_var; solve maximize x;");
    assert_eq!(bare_sunlit(&home).arg("solve").arg(model).succeed(), "x = 3;\n----------\n==========\n");

    let error = bare_sunlit(&home).arg("setup").fail();
    assert!(error.contains("no apt-get") && error.contains("pip install"), "{error}");
    assert!(!home.path().join(".local/share/sunlit/setup.partial").exists());

    let report = bare_sunlit(&home).arg("doctor").run();
    let line = |subject: &str| report.stdout.lines().find(|line| line.contains(subject)).unwrap();
    assert!(!report.success && !report.stdout.contains('\u{1b}'), "{report:?}");
    assert!(line("huub").starts_with("ok") && line("cp-sat").contains("sunlit setup"), "{report:?}");
}

#[test]
fn bash_completes_public_subcommands() {
    let script = sunlit().args(["completions", "bash"]).succeed();
    let complete = |word: &str| {
        let ask =
            format!("COMP_WORDS=(sunlit {word}); COMP_CWORD=1; _sunlit sunlit {word} sunlit; echo ${{COMPREPLY[@]}}");
        let folder = Folder::new();
        Command::new("bash").arg(folder.write("ask", format!("{script}\n{ask}"))).succeed()
    };
    assert_eq!([complete("reg"), complete("jan")], ["register\n", "\n"]);
}

#[test]
#[ignore = "downloads the solvers: `cargo xtask test install`"]
fn setup_equips_an_ordinary_user_after_an_interruption() {
    const NOBODY: u32 = 65534;
    let home = Folder::new();
    let program = home.path().join("sunlit");
    Command::new("cp").arg(SUNLIT).arg(&program).succeed();
    let model = home.write("model.mzn", "var 1..9: x; constraint x * x < 50; solve maximize x;");
    let is_root = nix::unistd::geteuid().is_root();
    if is_root {
        std::os::unix::fs::chown(home.path(), Some(NOBODY), Some(NOBODY)).unwrap();
    }
    let as_user = |subcommand: &str| {
        let mut command = Command::new(&program);
        command.arg(subcommand).current_dir(home.path()).env("HOME", home.path()).env("PATH", "/usr/bin:/bin");
        command.env("SUNLIT_HOME", home.path().join("my data")).env_remove("SUNLIT_MINIZINC").env_remove("TMPDIR");
        if is_root {
            command.uid(NOBODY).gid(NOBODY);
        }
        command
    };

    let mut interrupted = as_user("setup").stderr(Stdio::null()).process_group(0).spawn().unwrap();
    while !home.path().join("my data/setup.partial").exists() && interrupted.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(50));
    }
    nix::sys::signal::killpg(nix::unistd::Pid::from_raw(interrupted.id() as i32), nix::sys::signal::SIGKILL).ok();
    interrupted.wait().unwrap();

    as_user("setup").succeed();
    assert!(as_user("setup").run().stderr.contains("Nothing is missing"));
    let report = as_user("doctor").succeed();
    assert!(report.matches("solves a model").count() >= 6, "{report}");
    assert_eq!(as_user("solve").arg(model).succeed(), "x = 7;\n----------\n==========\n");
}
