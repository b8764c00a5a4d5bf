//! The messages at the foot of the page.

use std::sync::Arc;

use gloo_timers::callback::Timeout;
use leptos::prelude::*;

const SHOWN_MILLISECONDS: u32 = 10_000;

#[derive(Clone)]
pub struct Notice {
    pub id: usize,
    pub text: String,
    pub is_error: bool,
    /// Brings back what the notice says is gone.
    pub undo: Option<Arc<dyn Fn() + Send + Sync>>,
}

/// A new message replaces the last, but never an offer to undo.
#[derive(Clone, Copy)]
pub struct Notices {
    pub shown: RwSignal<Vec<Notice>>,
    count: StoredValue<usize>,
}

impl Notices {
    pub fn new() -> Self {
        Self { shown: RwSignal::default(), count: StoredValue::new(0) }
    }

    /// Shows a message for a while. The other kinds stay until they are dismissed.
    pub fn tell(self, text: impl Into<String>) {
        let id = self.show(text.into(), false, None);
        Timeout::new(SHOWN_MILLISECONDS, move || self.dismiss(id)).forget();
    }

    pub fn warn(self, text: impl Into<String>) {
        self.show(text.into(), false, None);
    }

    pub fn fail(self, text: impl Into<String>) {
        self.show(text.into(), true, None);
    }

    pub fn offer_undo(self, text: String, undo: impl Fn() + Send + Sync + 'static) {
        self.show(text, false, Some(Arc::new(undo)));
    }

    /// Shows the error, if there is one.
    pub fn report(self, result: Result<(), impl Into<String>>) {
        if let Err(error) = result {
            self.fail(error);
        }
    }

    pub fn dismiss(self, id: usize) {
        self.shown.write().retain(|notice| notice.id != id);
    }

    fn show(self, text: String, is_error: bool, undo: Option<Arc<dyn Fn() + Send + Sync>>) -> usize {
        let id = self.count.get_value();
        self.count.set_value(id + 1);
        self.shown.update(|shown| {
            shown.retain(|notice| notice.undo.is_some());
            shown.push(Notice { id, text, is_error, undo });
        });
        id
    }
}
