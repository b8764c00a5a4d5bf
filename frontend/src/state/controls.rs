//! What the user has chosen to plan for.

use gloo_storage::{LocalStorage as Browser, Storage};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};
use sunlit_shared::api::OfferedSolver;
use sunlit_shared::select::Selector;

use super::Server;
use crate::analysis::{KnowledgeFacts, MOST_CORES, Options};

const STORAGE_KEY: &str = "sunlit.controls.1";
/// Until the user chooses, unless the server has fewer.
const FIRST_CORES: usize = 4;

/// The stops of the time limit's slider, in seconds.
pub const TIME_LIMITS: [f64; 14] = [1., 2., 5., 10., 20., 30., 60., 120., 180., 300., 600., 1200., 1800., 3600.];

/// The controls as the user left them, whatever this server allows.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Choices {
    pub cores: Option<usize>,
    pub seconds: f64,
    pub k: Option<usize>,
    pub selector: Selector,
    pub left_out: Vec<String>,
}

#[derive(Clone, Copy)]
pub struct Controls {
    pub choices: RwSignal<Choices>,
    /// The server's solvers, or without a server those that one would usually have.
    pub offered: Memo<Vec<OfferedSolver>>,
    /// The most cores and seconds that a run can have. A preview can have more cores.
    pub limits: Memo<(usize, f64)>,
    /// The choices, within what is offered.
    pub options: Memo<Options>,
}

impl Controls {
    pub fn restore(server: RwSignal<Server>, knowledge: RwSignal<KnowledgeFacts>) -> Self {
        let first_visit =
            Choices { cores: None, seconds: 30.0, k: None, selector: Selector::Default, left_out: Vec::new() };
        let choices = RwSignal::new(Browser::get(STORAGE_KEY).unwrap_or(first_visit));
        // Losing these is not worth a message.
        Effect::new(move || drop(choices.with(|choices| Browser::set(STORAGE_KEY, choices))));

        let offered = Memo::new(move |_| match server.get() {
            Server::Unknown => Vec::new(),
            Server::Ready(info) if !info.solvers.is_empty() => info.solvers,
            _ => knowledge.get().portfolio,
        });
        let limits = Memo::new(move |_| {
            let limits = server.with(|server| server.info().map(|info| info.limits));
            limits.map_or((MOST_CORES, f64::MAX), |limits| (limits.cores, limits.seconds))
        });
        let options = Memo::new(move |_| {
            let Choices { cores, seconds, k, selector, left_out } = choices.get();
            let (most_cores, most_seconds) = limits.get();
            let mut solvers = offered.get();
            if solvers.iter().any(|solver| !left_out.contains(&solver.id)) {
                solvers.retain(|solver| !left_out.contains(&solver.id));
            }
            Options {
                cores: cores.unwrap_or(FIRST_CORES.min(most_cores)).clamp(1, MOST_CORES),
                seconds: seconds.min(most_seconds),
                k,
                selector,
                is_selection: solvers.len() < offered.read().len(),
                solvers: Some(solvers),
            }
        });
        Self { choices, offered, limits, options }
    }

    pub fn is_chosen(self, id: &str) -> bool {
        self.options.with(|options| options.solvers.iter().flatten().any(|solver| solver.id == id))
    }

    /// Adds a solver to the portfolio, or takes it out unless it is the last.
    pub fn toggle(self, id: &str) {
        let chosen = self.options.with_untracked(|options| options.solvers.iter().flatten().count());
        if !untrack(|| self.is_chosen(id)) {
            self.choices.update(|choices| choices.left_out.retain(|other| other != id));
        } else if chosen > 1 {
            self.choices.update(|choices| choices.left_out.push(id.into()));
        }
    }
}
