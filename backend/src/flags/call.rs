//! What one command line of `solve` asks for: a run, and whatever else MiniZinc's flags add to it.

use std::ffi::OsString;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use sunlit_runner::Request;
use sunlit_runner::environment::{Environment, Locations};
use sunlit_runner::errand::Errand;
use sunlit_runner::input::FileKind;
use sunlit_runner::request::{OutputMode, RunOptions};
use sunlit_runner::solvers::NamedSolver;
use sunlit_system::files;
use sunlit_system::process::Workspace;

use super::Layout;
use super::passed::{Given, Passed};
use super::roles::Role;

/// MiniZinc's default solver, for which a script that names none has written its solver flags.
const USUAL_SOLVER: &str = "gecode";

pub struct Call {
    pub request: Request,
    pub locations: Locations,
    pub layout: Layout,
    passed: Passed,
    solver: Option<String>,
    /// MiniZinc's id of that solver, once it has been looked up.
    listed_solver: Option<String>,
}

impl Call {
    pub(super) fn new(
        mut request: Request,
        locations: Locations,
        layout: Layout,
        passed: Passed,
        solver: Option<String>,
    ) -> Self {
        let json_data = passed.of(Role::JsonData).filter_map(|given| given.value.as_ref());
        request.model.json_data = json_data.map(|json| json.to_string_lossy().into()).collect();
        request.model.library = passed.of(Role::Library).last().and_then(|given| given.value.clone());
        request.model.compiler_flags.extend(passed.words(&[Role::Meaning]));
        request.options.compile.optimising = passed.iter().flat_map(optimising_words).collect();
        request.options.compile.reporting = passed.words(&[Role::Reporting]);
        request.output.flat_solutions = layout.output_raw.is_some();
        Self { request, locations, layout, passed, solver, listed_solver: None }
    }

    /// A run and nothing else.
    pub fn of(request: Request, locations: Locations) -> Self {
        let (layout, passed) = Default::default();
        Self { request, locations, layout, passed, solver: None, listed_solver: None }
    }

    /// The request of one of many runs, which share no input and no file.
    pub(super) fn into_child_request(mut self) -> Result<(Request, Locations)> {
        let is_single =
            |given: &&Given| matches!(given.role, Role::Product | Role::Errand | Role::Question | Role::Piped);
        let flag = self.passed.iter().find(is_single).map(|given| given.name);
        if let Some(flag) = flag.or(self.layout.files().next().map(|_| "an output file")) {
            bail!("{flag} works only with `sunlit solve`");
        }
        self.settle()?;
        Ok((self.request, self.locations))
    }

    /// Whether MiniZinc can be given the whole command line, as it needs no model.
    pub fn is_question(&self) -> bool {
        self.passed.has(Role::Question)
    }

    /// Makes a model on standard input one of the request's files, for as long as the workspace lives.
    pub fn read_piped(&mut self) -> Result<Option<Workspace>> {
        if !self.passed.has(Role::Piped) {
            return Ok(None);
        }
        let (workspace, mut model) = (Workspace::new()?, Vec::new());
        io::stdin().read_to_end(&mut model).context("cannot read standard input")?;
        let file = workspace.path().join(if self.passed.has(Role::PipedFlatZinc) { "stdin.fzn" } else { "stdin.mzn" });
        files::write(&file, model)?;
        let inputs = &mut self.request.model;
        inputs.files.push(file.clone());
        inputs.search_folders.push(".".into());
        inputs.piped = Some(file);
        Ok(Some(workspace))
    }

    /// Refuses what cannot be done, and gives the request the solver that was named and its flags.
    pub fn settle(&mut self) -> Result<()> {
        for given in self.passed.iter() {
            if let Role::Refused(reason) = given.role {
                bail!("Sunlit does not take MiniZinc's {}: {reason}", given.name);
            }
        }
        let is_competition = self.request.output.output_mode == OutputMode::Xcsp;
        ensure!(!(self.layout.canonicalize && is_competition), "--canonicalize cannot be used with --output-mode xcsp");
        self.check_files()?;
        let named = self.named_solver().context("in --solver")?;
        let options = self.passed.iter().filter_map(solver_words).collect::<Result<Vec<_>>>()?;
        let tuning = &mut self.request.options.tuning;
        if !options.is_empty() {
            ensure!(
                named.is_some() || self.solver.is_none(),
                "the flags {} are for one solver: name it with --solver",
                options.join(" ")
            );
            let solver = named.as_ref().map_or(USUAL_SOLVER, |named| &named.member);
            tuning.solver_option.get_or_insert_default().push(format!("{solver}={}", options.join(" ")));
        }
        if let Some(NamedSolver { member, listed, .. }) = named {
            ensure!(tuning.portfolio.is_none(), "--solver cannot be used with --portfolio: each names the solvers");
            (tuning.portfolio, self.listed_solver) = (Some(vec![member]), listed);
        }
        Ok(())
    }

    fn named_solver(&self) -> Result<Option<NamedSolver>> {
        let Some(name) = &self.solver else { return Ok(None) };
        let environment = Environment::load(&self.locations)?;
        NamedSolver::find(name, &environment.catalogue()?, environment.minizinc().ok().as_ref())
    }

    /// A bad path is known before any time is spent, and no file takes the place of another.
    fn check_files(&self) -> Result<()> {
        let products = self.passed.of(Role::Product).filter_map(|given| given.value.as_deref().map(Path::new));
        let mut taken: Vec<PathBuf> =
            self.request.options.save.iter().map(std::path::absolute).collect::<Result<_, _>>()?;
        for file in self.layout.files().chain(products) {
            let (shown, path) = (file.display(), std::path::absolute(file)?);
            self.request.model.ensure_spared_by(file)?;
            let RunOptions { resume, plan, .. } = &self.request.options;
            let is_same = |read: &PathBuf| read.canonicalize().is_ok_and(|read| file.canonicalize().ok() == Some(read));
            let is_source = matches!(FileKind::of(file), Some(FileKind::Model | FileKind::Checker))
                || file.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("mpc"));
            let is_read = resume.iter().chain(plan).any(is_same) || is_source && file.is_file();
            ensure!(
                !is_read,
                "{shown} may be one of the files that the run reads, so it is left alone: write elsewhere"
            );
            ensure!(!path.is_dir(), "cannot write {shown}: it is a folder");
            ensure!(path.parent().is_some_and(Path::is_dir), "cannot write {shown}: its folder does not exist");
            let is_device = path.exists() && !path.is_file();
            ensure!(is_device || !taken.contains(&path), "{shown} is named for two kinds of output");
            taken.push(path);
        }
        Ok(())
    }

    /// What MiniZinc is to do in place of a run.
    pub fn errand(&self) -> Option<Errand> {
        let roles =
            [Role::Errand, Role::Optimising, Role::Presolving, Role::Reporting, Role::Product, Role::ProductForm];
        let flat_file = self.layout.output_to_file.as_ref().and_then(|file| std::path::absolute(file).ok());
        let mut flags: Vec<OsString> = flat_file.into_iter().flat_map(|file| ["--fzn".into(), file.into()]).collect();
        flags.extend(self.request.output.verbose.then(|| "--verbose-compilation".into()));
        flags.extend(self.passed.words(&roles));
        self.passed.has(Role::Errand).then(|| Errand::new(flags, self.listed_solver.clone()))
    }

    /// The compile that writes the files which are asked for beside a run. The run's own holds additions of ours.
    pub fn products(&self) -> Option<Errand> {
        let asks_for = |names: [&str; 2]| self.passed.iter().any(|given| names.contains(&given.name));
        let mut flags = vec![OsString::from("--compile")];
        if !asks_for(["--fzn", "--output-to-stdout"]) {
            flags.extend(["--fzn", "/dev/null"].map(Into::into));
        }
        if !asks_for(["--ozn", "--output-ozn-to-stdout"]) {
            flags.push("--no-output-ozn".into());
        }
        // Without `--compile`, MiniZinc writes only the files that are named.
        let roles = [Role::Optimising, Role::Presolving, Role::Product, Role::ProductForm];
        let is_passed = |given: &&Given| {
            (roles.contains(&given.role) || given.name == "--keep-paths") && given.name != "--output-paths"
        };
        flags.extend(self.passed.iter().filter(is_passed).flat_map(Given::words));
        self.passed.has(Role::Product).then(|| Errand::new(flags, self.listed_solver.clone()))
    }

    /// Whether one of those goes to standard output.
    pub fn prints_products(&self) -> bool {
        self.passed.of(Role::Product).any(|given| given.value.is_none())
    }
}

/// A run stops at `-O2`, since the higher levels presolve.
fn optimising_words(given: &Given) -> Vec<OsString> {
    match (given.role, given.name, given.value.as_ref().and_then(|value| value.to_str())) {
        (Role::Presolving, _, None) | (_, "-O", Some("3" | "4" | "5")) => vec!["--two-pass".into()],
        (Role::Optimising, ..) => given.words().collect(),
        _ => Vec::new(),
    }
}

/// What a flag gives to the solver, as `--solver-option` takes it.
fn solver_words(given: &Given) -> Option<Result<String>> {
    let value = given.value.as_ref().map(|value| value.to_string_lossy());
    let words = match given.role {
        Role::SolverWords => return value.filter(|words| !words.trim().is_empty()).map(|words| Ok(words.into())),
        Role::SolverWord => vec![value?],
        Role::SolverFlag => std::iter::once(given.name.into()).chain(value).collect(),
        _ => return None,
    };
    Some(shlex::try_join(words.iter().map(AsRef::as_ref)).map_err(Into::into))
}
