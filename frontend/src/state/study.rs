//! What a server can be asked besides a plain run.

use leptos::prelude::*;
use leptos::task::spawn_local;
use sunlit_shared::api::{Order, Sources, StartFrom, Submission};
use sunlit_shared::profile::Profile;
use sunlit_shared::source::SourceFile;

use super::Notices;
use crate::client;
use crate::format::count;
use crate::host::{Location, Remark, RemarkKind};

/// What a run is to do besides solving.
#[derive(Clone, PartialEq)]
pub enum Study {
    /// Break as few constraints as can be.
    Relax,
    /// Begin with these values, as MiniZinc data.
    Start { values: String, fewest_changes: bool },
}

impl Study {
    pub fn order(study: Option<Self>, submission: Submission) -> Order {
        let mut order = Order::from(submission);
        match study {
            Some(Self::Relax) => order.options.relax = true,
            Some(Self::Start { values, fewest_changes }) => {
                (order.start_from, order.options.fewest_changes) = (Some(StartFrom::Text(values)), fewest_changes);
            }
            None => {}
        }
        order
    }
}

/// Which lines make the model large.
#[derive(Clone, Copy)]
pub struct Profiling {
    /// With the files that it is of.
    pub shown: RwSignal<Option<(Vec<SourceFile>, Profile)>>,
    pub is_waiting: RwSignal<bool>,
    notices: Notices,
}

impl Profiling {
    pub fn new(notices: Notices) -> Self {
        Self { shown: RwSignal::new(None), is_waiting: RwSignal::new(false), notices }
    }

    pub fn ask(self, files: Vec<SourceFile>) {
        self.is_waiting.set(true);
        spawn_local(async move {
            let mut sources = Sources::default();
            sources.files = files;
            self.notices.report(client::post::<Profile>("profile", &sources).await.map(|profile| {
                let sizes = [count(profile.variables, "variable"), count(profile.constraints, "constraint")];
                self.notices.tell(format!("The margin shows what each line adds to the {}.", sizes.join(" and ")));
                self.shown.set(Some((sources.files, profile)));
            }));
            self.is_waiting.set(false);
        });
    }

    /// The profile's advice, while it is about exactly these files.
    pub fn advice(self, files: &[SourceFile]) -> Vec<Remark> {
        let shown = self.shown.read();
        let advice = shown.iter().filter(|(profiled, _)| profiled == files).flat_map(|(_, profile)| &profile.advice);
        let remarks = advice.map(|advice| {
            let (filename, line) = (advice.file.clone(), advice.line);
            let location =
                Location { filename, first_line: line, first_column: 1, last_line: line, last_column: usize::MAX };
            let message = format!("{} {}", advice.message, advice.suggestion);
            Remark { kind: RemarkKind::Warning, message, location: (line > 0).then_some(location) }
        });
        remarks.collect()
    }
}
