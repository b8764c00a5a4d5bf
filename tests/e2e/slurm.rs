//! Job arrays on a real Slurm, which `tests/one-node-slurm.sh` provides.

use serde_json::Value;

use crate::knowledge::{collect, info, models};
use crate::support::{Run, SUNLIT, sunlit};

#[test]
#[ignore = "needs Slurm: cargo xtask test slurm"]
fn a_collection_is_spread_and_merged_and_a_lost_task_is_retried() {
    let folder = models();
    // The first task to run this member dies on the spot, as when its node fails.
    let die = r#"kill -KILL "$SLURM_TASK_PID" "$(sed -n 's/^PPid:\s*//p' /proc/$PPID/status)"; exec sleep 60"#;
    let body = format!("if mkdir lost; then {die}; fi\nexec '{SUNLIT}' --version");
    let doomed = folder.script("doomed", &body);
    let settings = folder.write("settings.toml", format!("[solvers.doomed]\nprogram = {doomed:?}\n"));
    let mut command = collect(&folder, &["--portfolio", "huub,doomed", "--slurm", "2", "--sbatch", "--time=5"]);
    let finished = command.arg("--settings").arg(settings).run();
    assert!(finished.success && finished.stderr.matches("submitted job").count() == 2, "{finished:?}");
    let info = info(&folder);
    assert_eq!((&info["members"][0]["runs"], &info["members"][1]["proved"]), (&3.into(), &3.into()), "{info:#}");
    assert!(!folder.path().join("kb.jsonl.2-tasks").exists());
}

#[test]
#[ignore = "needs Slurm: cargo xtask test slurm"]
fn a_race_is_spread_and_merged() {
    let folder = models();
    let args = ["bench", "models", "--solver", "huub", "--slurm", "2", "--format", "json"];
    let finished = sunlit().current_dir(folder.path()).args(args).run();
    // The coordinator announces any run that it makes itself as [1/N].
    assert!(finished.success && !finished.stderr.contains("[1/"), "{finished:?}");
    let report: Value = serde_json::from_str(&finished.stdout).unwrap();
    assert_eq!(report["standings"][0]["proved"], 3);
}
