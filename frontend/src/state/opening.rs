//! Opens what the user has chosen, dropped or followed a link to. None of it replaces their work.

use leptos::prelude::*;
use leptos::task::spawn_local;
use sunlit_shared::source::{FileKind, SourceFile};
use wasm_bindgen::JsValue;

use super::{App, Panel};
use crate::files::{self, Gathered, Opened};
use crate::project::Project;
use crate::{client, share};

/// How many files are named as unreadable before the rest are counted.
const MOST_FAILURES: usize = 4;

impl App {
    /// Takes a project or a token out of the address.
    pub(super) fn open_link(self) {
        let (location, projects) = (window().location(), self.workspace.projects);
        let fragment = location.hash().unwrap_or_default();
        let Some((key, value)) = fragment.trim_start_matches('#').split_once('=') else { return };
        match key {
            "token" => client::use_token(value),
            share::KEY => self.notices.report(share::unpack(value).and_then(|project| projects.open(project))),
            share::RELEASED_KEY => {
                self.notices.report(share::unpack(value).and_then(|files| projects.open(Project::of_files(files))));
            }
            _ => self.notices.fail("This link was made by a later version of Sunlit."),
        }
        // A reload must show the edited project and not the link's again, unless only the link has it.
        if key == "token" || projects.is_saved.get_untracked() {
            let path = location.pathname().ok();
            let _ =
                window().history().and_then(|history| history.replace_state_with_url(&0.into(), "", path.as_deref()));
        }
    }

    /// Opens a `FileList` or a `DataTransfer`. A model or a folder becomes a project, unless it is to `join` the open one.
    pub fn open(self, chosen: &JsValue, join: bool) {
        let gathered = files::gather(chosen);
        spawn_local(async move {
            let mut failures = match gathered.await {
                Ok(gathered) => self.open_gathered(gathered, join).await,
                Err(cause) => vec![cause],
            };
            if failures.len() > MOST_FAILURES + 1 {
                let others = failures.drain(MOST_FAILURES..).len();
                failures.push(format!("{others} more files were left out."));
            }
            if !failures.is_empty() {
                self.notices.fail(failures.join("\n"));
            }
        });
    }

    /// Gives what went wrong.
    async fn open_gathered(self, Gathered { folder, entries }: Gathered, join: bool) -> Vec<String> {
        let (mut sources, mut failures) = (Vec::new(), Vec::new());
        // A folder has all sorts of other things in it.
        for entry in entries.iter().filter(|entry| folder.is_none() || FileKind::of(&entry.path).is_some()) {
            let outcome = match files::open(entry).await {
                Ok(Opened::Source(source)) => {
                    sources.push(source);
                    Ok(())
                }
                Ok(Opened::Run(run)) => {
                    self.show_run(self.history.add(*run, Vec::new()));
                    Ok(())
                }
                Ok(Opened::KnowledgeBase(bytes)) => {
                    self.panel.set(Panel::Why);
                    self.preview.use_knowledge(Some((entry.path.clone(), bytes))).await
                }
                Err(cause) => Err(cause),
            };
            failures.extend(outcome.err().map(|cause| format!("{}: {cause}", entry.path)));
        }
        let is_addition = |file: &SourceFile| matches!(file.kind(), Some(FileKind::Data | FileKind::Checker));
        sources.sort_by_key(is_addition);
        let outcome = match folder {
            Some(name) if sources.is_empty() => Err(format!("{name} has no model and no data.")),
            Some(name) if !join => self.workspace.projects.open(Project::new(name, sources)),
            _ if join || sources.iter().all(is_addition) => self.workspace.take_in(sources),
            _ => self.workspace.projects.open(Project::of_files(sources)),
        };
        failures.splice(..0, outcome.err());
        failures
    }
}
