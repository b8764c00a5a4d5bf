//! The runner's part before any solver starts: staging and compiling, off its thread.

use std::io::{BufReader, Read};
use std::path::Path;
use std::sync::Arc;
use std::thread;

use anyhow::{Context, Result};
use sunlit_portfolio::event::Outcome;
use sunlit_system::process::{self, Group};
use sunlit_system::{files, lines};

use super::Supervisor;
use super::loading::AnotherModel;
use crate::input::{Source, Staged};
use crate::minizinc::{Compiled, Driver, Library};
use crate::request::OutputMode;
use crate::runner::inbox::Message;
use crate::runner::recipe::{Complaints, Optimisation, Recipe};
use crate::runner::reporting::Notice;
use crate::source_check::{Checker, KEEPER, ModelText};

/// In bytes. A longer line of FlatZinc text is not waited for.
const LONGEST_LINE: u64 = 32 << 20;
const OUTPUT_MODEL: &str = "source.ozn";

/// The MiniZinc process, which lives until the last solution is printed.
pub struct Compiler {
    pub group: Group,
    source: Source,
    pub text: Arc<ModelText>,
    pub recipe: Recipe,
    pub has_known_errors: bool,
    /// When it started.
    pub began: f64,
    /// Its checker, made early if the names of the decisions are needed.
    pub namer: Option<Arc<Checker>>,
    complaints: Complaints,
    /// The length of the FlatZinc file when it last grew, and the compiler's memory then.
    written: Option<(u64, u64)>,
    is_listing: bool,
}

impl Compiler {
    /// FlatZinc text lists every value of a domain that has a hole, even billions. MiniZinc builds that
    /// line in memory, so its file stands still while its memory grows.
    pub fn end_if_listing_a_domain(&mut self, folder: &Path, memory: u64) {
        let files = std::fs::read_dir(folder).into_iter().flatten().flatten();
        let mut flat = files.filter(|file| file.path().extension().is_some_and(|extension| extension == "fzn"));
        let Some(length) = flat.find_map(|file| Some(file.metadata().ok()?.len())) else { return };
        let (_, before) =
            *self.written.insert(self.written.filter(|written| written.0 == length).unwrap_or((length, memory)));
        if self.recipe.library == Library::Neutral && memory > before + LONGEST_LINE {
            self.is_listing = true;
            self.group.kill();
        }
    }

    /// What checks the solutions of this compile.
    pub fn checker(&self, run: &Supervisor<'_>) -> Result<Checker> {
        run.checker(&self.source, &self.text, self.recipe)
    }
}

impl Supervisor<'_> {
    fn checker(&self, source: &Source, text: &Arc<ModelText>, recipe: Recipe) -> Result<Checker> {
        let minizinc = self.environment.minizinc()?;
        let no_solver = std::slice::from_ref(&minizinc.path);
        let mut compiler = minizinc.compiler(source, recipe.library, no_solver, self.workspace)?;
        compiler.args(self.setup.options.seed_flags());
        Ok(Checker {
            text: text.clone(),
            source: source.clone(),
            compiler,
            output_model: self.workspace.path().join(OUTPUT_MODEL),
            folder: self.workspace.path().into(),
            environment: self.environment.clone(),
        })
    }

    pub(super) fn stage(&self) {
        let (model, is_confined, loader) = (self.request.model.clone(), self.request.is_confined, self.loader(None));
        let (folder, remote) = (self.workspace.path().to_path_buf(), self.remote.clone());
        thread::spawn(move || match model.stage_confined(&folder, is_confined) {
            Ok(Staged::FlatZinc(file)) => loader.load(&file, None),
            Ok(Staged::Source(source)) => {
                let text = Arc::new(ModelText::read(&source));
                remote.send(Message::Staged(Ok((source, text))));
            }
            Err(error) => remote.send(Message::Staged(Err(error))),
        });
    }

    pub(super) fn take_staged(&mut self, (source, text): (Source, Arc<ModelText>)) -> Result<()> {
        let version = self.environment.minizinc()?.version;
        version
            .warning()
            .filter(|_| !self.request.output.disable_warnings)
            .into_iter()
            .for_each(|text| self.warn(text));
        let is_checked = !self.setup.options.no_source_check;
        let (options, needs_names) = (&self.setup.options, self.setup.options.needs_names());
        let enumerates = self.setup.enumerates(&text);
        let compares_printed = options.study.diverse.is_some() && !needs_names;
        // More printed variables would tell more solutions apart, and a checker would be given them all.
        let has_checker = text.has_checker || self.request.output.output_mode == OutputMode::Checker;
        let may_keep_decisions = text.may_hide_decisions() && !enumerates && !compares_printed && !has_checker;
        // Of many solutions only the last is checked, so the optimisations with known errors are left out at once.
        let is_wary = is_checked && enumerates && version.has_known_errors();
        let recipe = Recipe {
            library: Library::Neutral,
            optimisation: if is_wary { Optimisation::Off } else { Optimisation::Usual },
            keeps_decisions: (is_checked || needs_names) && may_keep_decisions,
        };
        self.untried = recipe.alternatives(may_keep_decisions);
        self.compile(source, text, recipe)
    }

    pub(super) fn compile_again(&mut self, recipe: Recipe) -> Result<()> {
        let Compiler { group, source, text, .. } = self.compiler.take().context("MiniZinc has ended")?;
        self.retired.push(group);
        self.compile(source, text, recipe)
    }

    fn compile(&mut self, source: Source, text: Arc<ModelText>, recipe: Recipe) -> Result<()> {
        let (minizinc, folder) = (self.environment.minizinc()?, self.workspace.path());
        let needs_names = self.setup.options.needs_names();
        let namer = needs_names.then(|| self.checker(&source, &text, recipe)).transpose()?.map(Arc::new);
        let mut flags = self.request.output.minizinc_flags(self.request.model.kind()?);
        let options = &self.setup.options;
        flags.extend(recipe.optimisation.flag().map_or(options.compile.optimising.clone(), |flag| vec![flag.into()]));
        flags.extend([options.compile.reporting.clone(), options.seed_flags()].concat());
        if needs_names || !self.setup.options.no_source_check {
            flags.extend(["--ozn".into(), folder.join(OUTPUT_MODEL).into()]);
        }
        if recipe.keeps_decisions {
            let keeper = folder.join(KEEPER).with_extension("mzn");
            files::write(&keeper, text.keeper())?;
            flags.push(keeper.into());
        }
        let (mut group, mut driver) = Driver::start(&minizinc, &source, recipe.library, &flags, self.workspace)?;
        let errors = group.child.stderr.take().expect("the driver pipes it");
        let complaints = Complaints::new(self.notices.clone());
        let (paths, said) = (source.clone(), complaints.clone());
        let diagnostics = thread::spawn(move || pass_on_diagnostics(errors, &paths, &said));
        let (paths, said, loader, remote) =
            (source.clone(), complaints.clone(), self.loader(namer.clone()), self.remote.clone());
        thread::spawn(move || {
            match driver.compiled(|line| said.send(Notice::CompilerOutput(paths.restore_paths(&line)))) {
                Ok(Compiled::Flat(file)) => {
                    said.release();
                    loader.load(&file, Some(driver));
                }
                Ok(ending) => {
                    // What MiniZinc has to say comes before our verdict.
                    diagnostics.join().ok();
                    remote.send(if ending == Compiled::Unsatisfiable {
                        Message::Refuted
                    } else {
                        Message::CompilerExited
                    });
                }
                Err(error) => remote.send(Message::Loaded(Err(error))),
            }
        });
        self.compiler = Some(Compiler {
            group,
            source,
            text,
            recipe,
            has_known_errors: minizinc.version.has_known_errors(),
            began: self.clock.now(),
            namer,
            complaints,
            written: None,
            is_listing: false,
        });
        Ok(())
    }

    pub(super) fn take_refutation(&mut self) -> Result<()> {
        let Some(compiler) = &self.compiler else { return Ok(()) };
        compiler.complaints.release();
        if compiler.text.may_round(None) {
            return self.start_review();
        }
        self.conclude(Outcome::Unsatisfiable, None);
        Ok(())
    }

    pub(super) fn take_compiler_exit(&mut self) -> Result<()> {
        let Some(Compiler { group, source, text, recipe, complaints, is_listing, .. }) = self.compiler.take() else {
            return Ok(());
        };
        let status = group.wait()?;
        if is_listing {
            return self.compile(source, text, Recipe { library: Library::NeutralJson, ..recipe });
        }
        if let Some(next) = recipe.after_failure(process::crashed(status), &complaints) {
            if next.library != recipe.library {
                self.warn(
                    "MiniZinc crashed, so the model is compiled again with its global constraints decomposed".into(),
                );
            }
            return self.compile(source, text, next);
        }
        complaints.release();
        // After an ordinary failure MiniZinc's own message has been shown, and once is enough.
        let message = match status.code() {
            Some(1) => self.environment.minizinc()?.mistyped_data(&source, self.workspace),
            _ => Some(format!("MiniZinc failed: {}", process::describe_exit(status))),
        };
        self.conclude(Outcome::Error, message);
        Ok(())
    }

    /// A saved run may be of this model, compiled in another way.
    pub(super) fn take_loading_failure(&mut self, error: anyhow::Error) -> Result<()> {
        match self.compiler.as_ref().filter(|_| error.is::<AnotherModel>()).zip(self.untried.pop()) {
            Some((compiler, next)) => self.compile_again(Recipe { library: compiler.recipe.library, ..next }),
            None => Err(error),
        }
    }
}

fn pass_on_diagnostics(errors: impl Read, source: &Source, complaints: &Complaints) {
    let mut errors = BufReader::new(errors);
    while let Ok(Some(line)) = lines::line(&mut errors) {
        complaints.send(Notice::Diagnostic(source.restore_paths(&line)));
    }
}
