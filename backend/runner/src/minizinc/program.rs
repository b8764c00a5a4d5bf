//! Finding the MiniZinc program and asking which solvers it knows.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fmt, fs};

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};
use sunlit_system::{process, tool};

use crate::cache::Cache;

/// 2.8.0 crashes on models that reach our library.
const OLDEST: Version = Version(2, 8, 1);
/// Every earlier release flattens some of `tests/traps` wrongly.
const FIRST_SOUND: Version = Version(2, 10, 0);
/// The variables that change what MiniZinc finds.
const VARIABLES: [&str; 4] = ["HOME", process::LIBRARY_PATH, "MZN_SOLVER_PATH", "MZN_STDLIB_DIR"];

/// A release of MiniZinc: major, minor and patch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Version(pub u32, pub u32, pub u32);

impl Version {
    /// Whether this release is known to compile some models into others, with other answers.
    pub fn has_known_errors(self) -> bool {
        self < FIRST_SOUND
    }

    /// What to tell those who use a release with known errors.
    pub fn warning(self) -> Option<String> {
        self.has_known_errors().then(|| {
            format!(
                "MiniZinc {self} compiles some models wrongly, which can lose solutions; \
                 use {FIRST_SOUND} or later, which `sunlit setup` installs where it can"
            )
        })
    }

    fn in_banner(banner: &str) -> Option<Self> {
        let (_, rest) = banner.strip_prefix("MiniZinc")?.split_once("version ")?;
        let mut numbers = rest.split(|character: char| !character.is_ascii_digit()).map(|digits| digits.parse().ok());
        Some(Self(numbers.next()??, numbers.next()??, numbers.next()??))
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}.{}", self.0, self.1, self.2)
    }
}

/// A solver as `minizinc --solvers-json` lists it. Being listed does not mean that it starts.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Configuration {
    pub(crate) id: String,
    pub(crate) version: String,
    pub(crate) std_flags: Vec<String>,
    pub(crate) required_flags: Vec<String>,
    pub(crate) tags: Vec<String>,
    pub(crate) executable: Option<String>,
    pub(crate) input_type: Option<String>,
    pub(crate) supports_fzn: Option<bool>,
    pub(crate) needs_mzn_executable: bool,
    pub(crate) needs_stdlib_dir: bool,
    #[serde(rename = "isGUIApplication")]
    pub(crate) is_graphical: bool,
    #[serde(rename = "extraInfo")]
    pub(crate) resolved: Resolved,
    /// What its solver file puts after the executable's name, which the list leaves out.
    pub(crate) arguments: Vec<String>,
}

/// The absolute paths behind a configuration.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(crate) struct Resolved {
    pub mznlib: Option<PathBuf>,
    pub executable: Option<PathBuf>,
    /// Empty for a solver that is built into MiniZinc.
    pub config_file: PathBuf,
}

impl Configuration {
    /// The last part of its id, such as `gecode`.
    pub fn short_id(&self) -> String {
        self.id.rsplit('.').next().unwrap_or_default().to_lowercase()
    }

    /// The file, such as `gecode.mzn`, that models include to use this solver's own predicates.
    pub fn include(&self) -> Option<PathBuf> {
        Some(self.resolved.mznlib.as_ref()?.join(self.short_id() + ".mzn")).filter(|file| file.is_file())
    }
}

/// A working MiniZinc, 2.8.1 or later.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct MiniZinc {
    /// The program.
    pub path: PathBuf,
    /// Its release.
    pub version: Version,
    /// The folder that holds its standard library.
    pub library: PathBuf,
    /// The user's own folder of solver files.
    pub user_solvers: PathBuf,
    /// The solvers that it lists.
    pub configurations: Vec<Configuration>,
}

impl MiniZinc {
    /// A command that starts it.
    pub fn command(&self) -> Command {
        Command::new(&self.path)
    }

    /// Each solver's [`Configuration::include`].
    pub fn solver_includes(&self) -> Vec<PathBuf> {
        self.configurations.iter().filter_map(Configuration::include).collect()
    }

    /// The first usable one among our own, those on PATH, and the official bundle's usual places.
    pub(crate) fn find(own: &Path, solver_folders: &[PathBuf], cache: &Cache) -> Result<Self> {
        let on_path = std::iter::once_with(|| which::which_all("minizinc").into_iter().flatten()).flatten();
        let bundles = std::iter::once_with(bundle_folders).flatten().filter_map(|folder| program_in(&folder));
        let mut rejected = None;
        for program in program_in(own).into_iter().chain(on_path).chain(bundles) {
            match Self::at(&program, solver_folders, cache) {
                Ok(minizinc) => return Ok(minizinc),
                Err(error) => rejected = rejected.or(Some(format!(" ({error:#})"))),
            }
        }
        let rejected = rejected.unwrap_or_default();
        bail!("MiniZinc {OLDEST} or later was not found{rejected}; run `sunlit setup`, or name one with --minizinc")
    }

    /// The one at `place`: a program, a name on PATH, or the folder of a bundle.
    pub(crate) fn at(place: &Path, solver_folders: &[PathBuf], cache: &Cache) -> Result<Self> {
        let program = program_in(place).or_else(|| which::which(place).ok());
        let program = program.with_context(|| format!("there is no MiniZinc program at {}", place.display()))?;
        let program = std::path::absolute(program)?;
        let question = ("minizinc", &program, solver_folders, VARIABLES.map(env::var_os));
        cache.answer(question, |watched| Self::probe(&program, solver_folders, watched))
    }

    fn probe(program: &Path, solver_folders: &[PathBuf], watched: &mut Vec<PathBuf>) -> Result<Self> {
        #[derive(Deserialize)]
        #[serde(rename_all = "camelCase")]
        struct Folders {
            user_config_file: PathBuf,
            user_solver_config_dir: PathBuf,
            mzn_stdlib_dir: PathBuf,
        }
        watched.push(program.into());
        let inherited = env::var_os("MZN_SOLVER_PATH");
        let search: Vec<_> =
            solver_folders.iter().cloned().chain(inherited.iter().flat_map(env::split_paths)).collect();
        let ask = |flag: &str| {
            let mut command = Command::new(program);
            if !search.is_empty() {
                command.env("MZN_SOLVER_PATH", env::join_paths(&search)?);
            }
            tool::output(command.arg(flag), tool::PATIENCE)
        };
        let shown = program.display();
        let version = Version::in_banner(&ask("--version")?).with_context(|| format!("{shown} is not MiniZinc"))?;
        ensure!(
            version >= OLDEST,
            "{shown} is version {version}, older than {OLDEST}, the first that Sunlit works with; {FIRST_SOUND} is best"
        );

        let unreadable = |what| format!("{shown} gave an unreadable list of its {what}");
        let folders: Folders = serde_json::from_str(&ask("--config-dirs")?).with_context(|| unreadable("folders"))?;
        let system = ["/usr/local/share/minizinc/solvers", "/usr/share/minizinc/solvers"].map(PathBuf::from);
        watched.extend([folders.user_config_file, folders.user_solver_config_dir.clone()]);
        watched.extend(search.iter().cloned().chain(system).chain([folders.mzn_stdlib_dir.join("solvers")]));

        let mut configurations: Vec<Configuration> =
            serde_json::from_str(&ask("--solvers-json")?).with_context(|| unreadable("solvers"))?;
        for configuration in &mut configurations {
            let file = &configuration.resolved.config_file;
            if let Ok(text) = fs::read_to_string(file) {
                watched.push(file.clone());
                configuration.arguments = executable_arguments(&text).unwrap_or_default();
            }
        }
        let (library, user_solvers) = (folders.mzn_stdlib_dir, folders.user_solver_config_dir);
        Ok(Self { path: program.into(), version, library, user_solvers, configurations })
    }
}

/// The rest of a solver file's `"executable": [...]`. The whole file is often not strict JSON.
fn executable_arguments(solver_file: &str) -> Option<Vec<String>> {
    let value = solver_file.split_once("\"executable\"")?.1.trim_start().strip_prefix(':')?;
    let words: Vec<String> = serde_json::Deserializer::from_str(value).into_iter().next()?.ok()?;
    Some(words.get(1..)?.to_vec())
}

fn program_in(folder: &Path) -> Option<PathBuf> {
    let places = ["bin/minizinc", "minizinc", "Contents/Resources/minizinc"];
    places.iter().map(|place| folder.join(place)).find(|path| path.is_file())
}

/// Folders where people unpack the official bundle, the latest name first.
fn bundle_folders() -> Vec<PathBuf> {
    let home = env::home_dir().into_iter().flat_map(|home| ["", "Applications", "opt"].map(|name| home.join(name)));
    let parents = home.chain(["/opt", "/usr/local", "/Applications"].map(PathBuf::from));
    let entries = parents.filter_map(|parent| fs::read_dir(parent).ok()).flatten().flatten();
    let bundles = entries.filter(|entry| entry.file_name().to_string_lossy().to_lowercase().starts_with("minizinc"));
    let mut folders: Vec<PathBuf> = bundles.map(|entry| entry.path()).collect();
    folders.sort_by(|a, b| b.file_name().cmp(&a.file_name()));
    folders.push("/snap/minizinc/current".into());
    folders
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn versions_compare_as_numbers() {
        let version = Version::in_banner("MiniZinc to FlatZinc converter, version 2.10.0, build 17\nCopyright");
        assert!(version.unwrap() > Version(2, 9, 2));
        assert_eq!(Version::in_banner("GNU bash, version 5.2.15"), None);
    }

    #[test]
    fn arguments_are_read_from_a_lax_solver_file() {
        let file = r#"{ "executable" : ["java", "-jar", "a b.jar"], "tags": ["cp",], }"#;
        assert_eq!(executable_arguments(file).unwrap(), ["-jar", "a b.jar"]);
        assert_eq!(executable_arguments(r#"{"executable": "fzn"}"#), None);
    }
}
