//! `cargo xtask test`: every lint and test, each after installing what it needs.

use anyhow::{Result, bail, ensure};
use xshell::{Shell, cmd};

use crate::{cross, dist, layers, release, tools, web, wheel};

type Action = fn(&Shell) -> Result<()>;

struct Step {
    name: &'static str,
    /// Installs its tools. If that fails, the step is skipped.
    prepare: Action,
    check: Action,
}

const NOTHING: Action = |_| Ok(());
const PYTHON_TOOLS: Action = |sh| tools::python(sh).map(drop);

/// The quick ones come first.
const STEPS: &[Step] = &[
    Step { name: "format", prepare: NOTHING, check: |sh| Ok(cmd!(sh, "cargo fmt --all --check").run()?) },
    Step { name: "layers", prepare: NOTHING, check: layers::check },
    Step { name: "shell", prepare: |sh| tools::require(sh, "shellcheck", &["shellcheck"]), check: shell },
    Step { name: "python", prepare: PYTHON_TOOLS, check: python },
    Step { name: "clippy", prepare: NOTHING, check: clippy },
    Step { name: "macos", prepare: cross::prepare_macos, check: cross::check_macos },
    Step { name: "rust", prepare: NOTHING, check: rust },
    Step { name: "minizinc-2.9", prepare: |sh| tools::require(sh, "apt-get", &["apt"]), check: earlier_minizinc },
    Step { name: "minizinc-python", prepare: PYTHON_TOOLS, check: minizinc_python },
    Step { name: "web-lint", prepare: web::prepare, check: web::lint },
    Step { name: "browser", prepare: web::prepare_browser, check: |sh| equip(sh).and_then(|()| web::test(sh)) },
    Step { name: "slurm", prepare: slurm_tools, check: slurm },
    Step { name: "install", prepare: |sh| tools::require(sh, "apt-get", &["apt"]), check: install },
    Step { name: "ship", prepare: ship_tools, check: ship },
    Step { name: "wheel", prepare: PYTHON_TOOLS, check: wheel::test },
];

/// The sweeps that take most of the tests' time.
const SWEEPS: [&str; 10] = [
    "drop_in::both",
    "traps::",
    "walk::",
    "generator::",
    "library::",
    "faults::",
    "outside::constraints",
    "brute_force",
    "soundness",
    "extreme_numbers",
];

/// The check before a commit: formatting, layers, and every Rust test but the sweeps.
pub fn quick(sh: &Shell) -> Result<()> {
    cmd!(sh, "cargo fmt --all --check").run()?;
    layers::check(sh)?;
    equip(sh)?;
    let skipped = SWEEPS.into_iter().flat_map(|name| ["--skip", name]);
    Ok(cmd!(sh, "cargo test --locked --lib --tests -- --test-threads 4 {skipped...}").run()?)
}

/// Runs the steps named, or all of them, and goes on past a failure.
pub fn run(sh: &Shell, args: &[String]) -> Result<()> {
    let (flags, names): (Vec<&str>, Vec<&str>) = args.iter().map(String::as_str).partition(|arg| *arg == "--no-skip");
    let known: Vec<&str> = STEPS.iter().map(|step| step.name).collect();
    if let Some(name) = names.iter().find(|name| !known.contains(name)) {
        bail!("there is no step `{name}`; the steps are {}", known.join(", "));
    }
    let (mut summary, mut failures) = (String::new(), 0);
    for step in STEPS.iter().filter(|step| names.is_empty() || names.contains(&step.name)) {
        eprintln!("\n== {}", step.name);
        let started = std::time::Instant::now();
        let verdict = match (step.prepare)(sh).map(|()| (step.check)(sh)) {
            Ok(Ok(())) => format!("ok, {} s", started.elapsed().as_secs()),
            Err(error) if flags.is_empty() => format!("SKIPPED: {error:#}"),
            Ok(Err(error)) | Err(error) => {
                failures += 1;
                format!("FAILED: {error:#}")
            }
        };
        summary += &format!("{:16} {verdict}\n", step.name);
    }
    println!("\n{summary}");
    ensure!(failures == 0, "{failures} of the steps failed");
    Ok(())
}

/// The project's own files whose names end so.
fn files(sh: &Shell, ending: &str) -> Result<Vec<String>> {
    let listed = cmd!(sh, "git ls-files --cached --others --exclude-standard -- '*'{ending}").read()?;
    Ok(listed.lines().map(String::from).collect())
}

fn shell(sh: &Shell) -> Result<()> {
    let scripts = files(sh, ".sh")?;
    Ok(cmd!(sh, "shellcheck .ci/run {scripts...}").run()?)
}

fn python(sh: &Shell) -> Result<()> {
    let (python, all) = (tools::python(sh)?, &files(sh, ".py")?);
    let sources = all.iter().filter(|file| !file.split('/').any(|folder| folder == "tests"));
    let cache = tools::target_folder(sh).join("mypy");
    let stubs = &files(sh, ".pyi")?;
    cmd!(sh, "{python} -m ruff check --no-cache {all...} {stubs...}").run()?;
    cmd!(sh, "{python} -m ruff format --no-cache --check {all...} {stubs...}").run()?;
    Ok(cmd!(sh, "{python} -m mypy --strict --cache-dir {cache} {sources...}").run()?)
}

fn clippy(sh: &Shell) -> Result<()> {
    cmd!(sh, "cargo clippy --locked --all-targets -- -D warnings").run()?;
    cmd!(sh, "cargo clippy --locked --package xtask --package sunlit-python --all-targets -- -D warnings").run()?;
    Ok(cmd!(sh, "cargo doc --locked --no-deps --lib").env("RUSTDOCFLAGS", "-D warnings").run()?)
}

/// Installs the real solvers, which the tests run.
fn equip(sh: &Shell) -> Result<()> {
    Ok(cmd!(sh, "cargo run --locked -- setup --settings /dev/null").run()?)
}

fn rust(sh: &Shell) -> Result<()> {
    equip(sh)?;
    cmd!(sh, "cargo test --locked --package xtask").run()?;
    Ok(cmd!(sh, "cargo test --locked --no-fail-fast").run()?)
}

/// What depends on MiniZinc's release, again with the one that `sunlit setup` falls back to.
fn earlier_minizinc(sh: &Shell) -> Result<()> {
    equip(sh)?;
    let home = tools::target_folder(sh).join("minizinc-2.9");
    let (settings, minizinc) = (home.join("settings.toml"), home.join("minizinc/bin/minizinc"));
    sh.write_file(&settings, "python = 'none'\n[setup]\nsuite = 'trixie'\n")?;
    cmd!(sh, "cargo run --locked -- setup --home {home} --settings {settings}").run()?;
    ensure!(cmd!(sh, "{minizinc} --version").read()?.contains("version 2.9."), "Debian 13 no longer has MiniZinc 2.9");
    let tests = cmd!(
        sh,
        "cargo test --locked --test e2e -- traps:: walk:: outside::errors:: inserted_search::two_enums drop_in::the_table"
    );
    Ok(tests.env("SUNLIT_MINIZINC", &minizinc).run()?)
}

fn minizinc_python(sh: &Shell) -> Result<()> {
    equip(sh)?;
    let test = cmd!(sh, "cargo test --locked --test e2e -- --ignored minizinc_python");
    Ok(test.env("SUNLIT_TEST_PYTHON", tools::python(sh)?).run()?)
}

fn install(sh: &Shell) -> Result<()> {
    Ok(cmd!(sh, "cargo test --locked --test e2e -- --ignored install::setup").run()?)
}

fn ship_tools(sh: &Shell) -> Result<()> {
    tools::require(sh, "apt-get", &["apt"])?;
    web::prepare(sh)
}

/// Makes the program in both ways that users get it.
fn ship(sh: &Shell) -> Result<()> {
    let root = tools::target_folder(sh).join("installed");
    release::install_last_commit(sh, &root)?;
    dist::build(sh)?;
    let test = cmd!(sh, "cargo test --locked --test e2e -- --ignored install::shipped");
    Ok(test
        .env("SUNLIT_TEST_ARCHIVE", dist::archive(sh))
        .env("SUNLIT_TEST_INSTALLED", root.join("bin/sunlit"))
        .run()?)
}

fn slurm_tools(sh: &Shell) -> Result<()> {
    let packages = ["slurmctld", "slurmd", "slurmdbd", "slurm-client", "mariadb-server-core", "munge", "iproute2"];
    ["slurmctld", "slurmd", "slurmdbd", "sbatch", "mariadbd", "munged", "ip"]
        .iter()
        .try_for_each(|program| tools::require(sh, program, &packages))?;
    ensure!(
        cmd!(sh, "unshare --net --uts --pid --fork true").run().is_ok(),
        "it needs root, for namespaces of its own"
    );
    Ok(())
}

fn slurm(sh: &Shell) -> Result<()> {
    Ok(cmd!(sh, "tests/one-node-slurm.sh cargo test --locked --offline --test e2e -- --ignored slurm::").run()?)
}
