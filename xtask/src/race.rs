//! `cargo xtask race`: a short race of this build against another, or against CP-SAT, before a change to the policy.

mod choice;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use xshell::{Shell, cmd};

use crate::{release, tools};

const USAGE: &str = "usage: cargo xtask race CHALLENGE_FOLDER [--against SUNLIT] [CONDITIONS OF sunlit bench]";
const KNOWLEDGE: &str = "kb/default.jsonl";
const INSTANCES: usize = 10;
const CONDITIONS: [(&str, &str, &str); 2] = [("-p", "--parallel", "2"), ("-t", "--time-limit", "10000")];

/// The rival's runs are kept in `target/race`, so the next build only makes its own.
pub fn run(sh: &Shell, args: &[String]) -> Result<()> {
    let (challenge, other, conditions) = match args {
        [folder, flag, program, rest @ ..] if flag == "--against" => {
            (folder, Some(std::path::absolute(program)?), rest)
        }
        [folder, rest @ ..] if !folder.starts_with('-') => (folder, None, rest),
        _ => bail!(USAGE),
    };
    let challenge = std::path::absolute(challenge)?;
    let conditions = with_defaults(conditions);
    let folder = sh.create_dir(tools::target_folder(sh).join("race"))?;
    let chosen = choice::telling_instances(&sh.read_file(KNOWLEDGE)?, &challenge, INSTANCES)?;
    sh.remove_path(folder.join("instances"))?;
    let problems = chosen.iter().map(|file| lay_out(sh, &challenge, file, &folder.join("instances")));
    let problems = problems.collect::<Result<Vec<_>>>()?;

    let sunlit = release::named_or_built(sh)?;
    let (name, rival) = (name_of(sh, "this", &sunlit)?, other.as_deref().map(|other| name_of(sh, "other", other)));
    let rival = rival.transpose()?;
    let results = folder.join(format!("results{}.jsonl", conditions.concat().replace('/', "")));
    let _race = sh.push_dir(&folder);
    // Each build races itself, so that both are timed alike, with its own base less the problems of the race.
    let mut entrants = vec![(&sunlit, entry(sh, &sunlit, &name, &problems)?)];
    entrants.push(match other.as_ref().zip(rival.as_ref()) {
        Some((other, rival)) => (other, entry(sh, other, rival, &problems)?),
        None => (&sunlit, "--solver=cp-sat,cp-sat@8".into()),
    });
    for problem in &problems {
        for (program, entry) in &entrants {
            let conditions = &conditions;
            cmd!(sh, "{program} bench {problem} --results {results} {entry} {conditions...}")
                .quiet()
                .ignore_stdout()
                .run()?;
        }
    }

    let better = rival.is_none().then_some("--better-of=better-cp-sat=cp-sat,cp-sat@8");
    let compared = format!("{name},{}", rival.as_deref().unwrap_or("better-cp-sat"));
    let table = Some(challenge.join("best-known.tsv")).filter(|table| table.is_file());
    let table = table.map(|table| format!("--best-known={}", table.display()));
    Ok(cmd!(sh, "{sunlit} bench --results {results} {better...} --compare {compared} {table...}").quiet().run()?)
}

fn with_defaults(given: &[String]) -> Vec<String> {
    let is_given = |flags: [&str; 2]| given.iter().any(|word| flags.iter().any(|flag| word.starts_with(flag)));
    let missing = CONDITIONS.into_iter().filter(|&(short, long, _)| !is_given([short, long]));
    missing.flat_map(|(short, _, value)| [short.into(), value.into()]).chain(given.iter().cloned()).collect()
}

/// A contestant's name that changes with its build.
fn name_of(sh: &Shell, role: &str, program: &Path) -> Result<String> {
    let digest = cmd!(sh, "git hash-object {program}").quiet().read()?;
    Ok(format!("{role}-{digest:.6}"))
}

/// The argument of `bench` that enters a build.
fn entry(sh: &Shell, program: &Path, name: &str, problems: &[PathBuf]) -> Result<String> {
    let base = format!("{name}.kb.jsonl");
    sh.remove_path(&base)?;
    cmd!(sh, "{program} kb hold-out {problems...} -o {base}").quiet().run()?;
    Ok(format!("--sunlit={name}=--kb {base}"))
}

/// Copies one instance, given by its last file, into a folder of its own under `root`.
fn lay_out(sh: &Shell, challenge: &Path, file: &Path, root: &Path) -> Result<PathBuf> {
    let problem = file.parent().context("an instance has a folder")?;
    let is_model = |path: &Path| path.extension().is_some_and(|extension| extension == "mzn");
    let folder = sh.create_dir(root.join(problem))?;
    let models = sh.read_dir(challenge.join(problem))?.into_iter().filter(|path| is_model(path) && !is_model(file));
    models.chain([challenge.join(file)]).try_for_each(|path| sh.copy_file(path, &folder))?;
    Ok(folder)
}
