//! The schedule that the browser predicts, kept up to date with the files and the controls.

use futures::StreamExt;
use futures::channel::mpsc;
use gloo_timers::future::TimeoutFuture;
use js_sys::Uint8Array;
use leptos::prelude::*;
use leptos::task::spawn_local;
use serde::{Deserialize, Serialize};
use sunlit_shared::preview::Preview as Plan;
use sunlit_shared::schedule::Schedule;
use sunlit_shared::search::Synthesis;
use sunlit_shared::source::{FileKind, SourceFile};
use wasm_bindgen::JsValue;

use super::{Controls, Server, Workspace};
use crate::analysis::{KnowledgeFacts, ModelFacts, Options};
use crate::host::{self, Flattened, Location, Remark, RemarkKind};
use crate::{database, examples};

/// Typing has to pause this long before the model is compiled.
const PAUSE_MILLISECONDS: u32 = 350;
const POLL_MILLISECONDS: u32 = 50;
/// Names this version of the format.
const KNOWLEDGE_KEY: &str = "knowledge.1";

/// The user's own knowledge base, as the browser keeps it.
#[derive(Serialize, Deserialize)]
struct KeptKnowledge {
    name: String,
    #[serde(with = "serde_wasm_bindgen::preserve")]
    bytes: Uint8Array,
}

/// How far the files have come towards a flat model.
#[derive(Clone, Copy, PartialEq)]
pub enum Progress {
    Empty,
    LoadingCompiler,
    Compiling,
    Ready,
    Failed,
    /// The compiler could not be downloaded.
    NoCompiler,
}

#[derive(Clone, Copy)]
pub struct Preview {
    pub progress: RwSignal<Progress>,
    pub problems: RwSignal<Vec<Remark>>,
    /// The last model that compiled, which the worker holds.
    pub model: RwSignal<Option<ModelFacts>>,
    pub knowledge: RwSignal<KnowledgeFacts>,
    /// The name of the knowledge base, if it is the user's own.
    pub own_knowledge: RwSignal<Option<String>>,
    /// The latest prediction, and what it was for.
    pub prediction: RwSignal<Option<Result<(Options, Plan), String>>>,
    /// How many predictions have been asked for and not yet answered.
    unanswered: RwSignal<usize>,
    /// Counts the changes to the files, so that work on an earlier state of them can tell.
    edition: StoredValue<u64>,
    /// Notified to compile the same files again.
    pub retry: Trigger,
}

impl Preview {
    pub fn follow(
        workspace: Workspace,
        controls: Controls,
        server: RwSignal<Server>,
        knowledge: RwSignal<KnowledgeFacts>,
    ) -> Self {
        let preview = Self {
            progress: RwSignal::new(Progress::Compiling),
            problems: RwSignal::default(),
            model: RwSignal::default(),
            knowledge,
            own_knowledge: RwSignal::default(),
            prediction: RwSignal::default(),
            unanswered: RwSignal::default(),
            edition: StoredValue::new(0),
            retry: Trigger::new(),
        };
        spawn_local(preview.recall_knowledge());
        Effect::new(move |earlier: Option<String>| {
            let project = workspace.projects.id.get();
            // Another project's schedule is no earlier version of this one's.
            if earlier.as_ref() != Some(&project) {
                preview.forget_model();
            }
            workspace.files.track();
            preview.retry.track();
            preview.edition.update_value(|edition| *edition += 1);
            preview.progress.set(Progress::Compiling);
            spawn_local(preview.compile(workspace, preview.edition.get_value(), earlier.as_ref() == Some(&project)));
            project
        });

        let (requests, inbox) = mpsc::unbounded();
        spawn_local(preview.predict(inbox));
        Effect::new(move || {
            let options = controls.options.get();
            let has_knowledge = knowledge.with(|knowledge| *knowledge != KnowledgeFacts::default());
            let is_known =
                has_knowledge && preview.model.get().is_some() && server.with(|server| *server != Server::Unknown);
            if is_known && requests.unbounded_send(options).is_ok() {
                preview.unanswered.update(|count| *count += 1);
            }
        });
        preview
    }

    /// Whether the prediction on show is for the files and the controls as they are now.
    pub fn is_current(self) -> bool {
        self.progress.get() == Progress::Ready && self.unanswered.get() == 0
    }

    /// Whether a compile or a prediction is under way.
    pub fn is_working(self) -> bool {
        matches!(self.progress.get_untracked(), Progress::LoadingCompiler | Progress::Compiling)
            || self.unanswered.get_untracked() > 0
    }

    /// Waits until the prediction is current, or it is clear that there will be none.
    pub async fn settled(self) {
        // The first pause lets the effects of a change that has just been made ask for their prediction.
        TimeoutFuture::new(0).await;
        while self.is_working() {
            TimeoutFuture::new(POLL_MILLISECONDS).await;
        }
    }

    /// The schedule on show, planned again if it is for more than `cores`. Nothing while it is out of date.
    pub async fn schedule_within(self, cores: usize) -> Option<Schedule> {
        let (options, mut plan) = untrack(|| self.prediction.get().filter(|_| self.is_current()))?.ok()?;
        if options.cores > cores {
            plan = host::ask("predict", host::to_js(&Options { cores, ..options })).await.ok()?;
        }
        Some(plan.prediction.schedule)
    }

    /// The search to suggest for the files, which have compiled.
    pub async fn search(files: Vec<SourceFile>) -> Result<Synthesis, String> {
        let named = match standalone(&files) {
            Some(_) => JsValue::UNDEFINED,
            None => host::flatten_with_names(&files).await?.flat,
        };
        host::ask("search", named).await
    }

    /// Predicts from a file, given by its name and contents, or else from the shipped base. So do later visits.
    pub async fn use_knowledge(self, file: Option<(String, Vec<u8>)>) -> Result<(), String> {
        let own = file.map(|(name, bytes)| KeptKnowledge { name, bytes: Uint8Array::from(&bytes[..]) });
        let facts = host::ask("useKnowledge", own.as_ref().map(|own| own.bytes.clone())).await?;
        let kept = match &own {
            Some(own) => database::put(KNOWLEDGE_KEY, &host::to_js(own)).await,
            None => database::delete(KNOWLEDGE_KEY).await,
        };
        self.knowledge.set(facts);
        self.own_knowledge.set(own.map(|own| own.name));
        kept.map_err(|cause| format!("it is in use, but only until a reload: {cause}"))
    }

    async fn recall_knowledge(self) {
        let kept: Vec<KeptKnowledge> = database::all(KNOWLEDGE_KEY).await.unwrap_or_default();
        if let Some(KeptKnowledge { name, bytes }) = kept.into_iter().next()
            && host::ask::<KnowledgeFacts>("useKnowledge", bytes).await.is_ok()
        {
            self.own_knowledge.set(Some(name));
        }
        match host::ask("describeKnowledge", JsValue::UNDEFINED).await {
            Ok(facts) => self.knowledge.set(facts),
            Err(cause) => self.prediction.set(Some(Err(cause))),
        }
    }

    fn forget_model(self) {
        self.prediction.set(None);
        self.model.set(None);
        self.problems.set(Vec::new());
    }

    /// Answers only the latest of the requests that came while the worker was busy.
    async fn predict(self, inbox: mpsc::UnboundedReceiver<Options>) {
        let mut inbox = inbox.ready_chunks(256);
        while let Some(requests) = inbox.next().await {
            let Some(options) = requests.last() else { continue };
            let prediction = host::ask("predict", host::to_js(options)).await;
            if self.model.get_untracked().is_some() {
                self.prediction.set(Some(prediction.map(|prediction| (options.clone(), prediction))));
            }
            self.unanswered.update(|count| *count -= requests.len());
        }
    }

    async fn compile(self, workspace: Workspace, edition: u64, may_be_typing: bool) {
        let is_stale = move || self.edition.get_value() != edition;
        let prebuilt = workspace.files.with_untracked(|files| examples::find(files));
        if may_be_typing && prebuilt.is_none() {
            TimeoutFuture::new(PAUSE_MILLISECONDS).await;
        }
        if is_stale() {
            return;
        }
        let files = workspace.files.get_untracked();
        if files.iter().all(|file| file.text.trim().is_empty()) {
            self.forget_model();
            return self.progress.set(Progress::Empty);
        }

        let prebuilt = match prebuilt {
            Some(example) => example.flattened().await,
            None => None,
        };
        let flattened = match prebuilt {
            Some(flattened) => Ok(flattened),
            None => self.flatten(&files, is_stale).await,
        };
        if self.progress.get_untracked() == Progress::NoCompiler && !is_stale() {
            return self.problems.set(Vec::new());
        }
        let Flattened { flat, mut problems } = flattened.unwrap_or_else(|message| Flattened {
            flat: JsValue::UNDEFINED,
            problems: vec![own_problem(message, &files)],
        });
        let mut model = None;
        if !flat.is_undefined() && !is_stale() {
            model =
                host::ask("useModel", flat).await.map_err(|message| problems.push(own_problem(message, &files))).ok();
        }
        if is_stale() {
            return;
        }
        self.problems.set(problems);
        self.progress.set(if model.is_some() { Progress::Ready } else { Progress::Failed });
        if model.is_some() {
            self.model.set(model);
        }
        // The first edit should not have to wait for the compiler, nor the first preview share a core with it.
        TimeoutFuture::new(PAUSE_MILLISECONDS).await;
        let _ = host::load_compiler().await;
    }

    async fn flatten(self, files: &[SourceFile], is_stale: impl Fn() -> bool) -> Result<Flattened, String> {
        let converted;
        let files = match standalone(files) {
            None => files,
            Some((file, FileKind::FlatZinc)) => return Ok(Flattened::ready(&file.text, "")),
            Some((file, _)) => {
                let text = host::ask("convertXcsp", Uint8Array::from(file.text.as_bytes())).await?;
                converted = [SourceFile { name: "converted.mzn".into(), text }];
                &converted
            }
        };
        if !is_stale() {
            self.progress.set(Progress::LoadingCompiler);
        }
        let loaded = host::load_compiler().await;
        if is_stale() {
            return Err("the files have changed".into());
        } else if loaded.is_err() {
            self.progress.set(Progress::NoCompiler);
            return Err("there is no compiler".into());
        }
        self.progress.set(Progress::Compiling);
        host::flatten(files).await
    }
}

/// The file that is a whole problem by itself, if there is one.
fn standalone(files: &[SourceFile]) -> Option<(&SourceFile, FileKind)> {
    let kinds = files.iter().filter_map(|file| Some((file, file.kind()?)));
    kinds.into_iter().find(|(_, kind)| matches!(kind, FileKind::FlatZinc | FileKind::Xcsp))
}

/// An error of Sunlit's own readers, which begins with its line where it has one.
fn own_problem(message: String, files: &[SourceFile]) -> Remark {
    let locate = || {
        let (place, cause) = message.strip_prefix("line ")?.split_once(": ")?;
        let (line, column) = place.split_once(", column ").unwrap_or((place, "1"));
        let (line, first_column, filename) =
            (line.parse().ok()?, column.parse().ok()?, standalone(files)?.0.name.clone());
        Some((
            cause.to_owned(),
            Location { filename, first_line: line, first_column, last_line: line, last_column: usize::MAX },
        ))
    };
    let (cause, location) = locate().unzip();
    Remark { kind: RemarkKind::Error, message: cause.unwrap_or(message), location }
}
