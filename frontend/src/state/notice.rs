//! The one passing message at the foot of the page.

use gloo_timers::callback::Timeout;
use leptos::prelude::*;
use sunlit_shared::source::SourceFile;

const SHOWN_MILLISECONDS: u32 = 10_000;

#[derive(Clone)]
pub struct Notice {
    pub text: String,
    /// An error stays until it is dismissed.
    pub is_error: bool,
    /// The files as they were, if the notice is about losing some.
    pub undo: Option<Vec<SourceFile>>,
}

#[derive(Clone, Copy)]
pub struct Notices {
    pub current: RwSignal<Option<Notice>>,
    expiry: StoredValue<Option<Timeout>, LocalStorage>,
}

impl Notices {
    pub fn new() -> Self {
        Self { current: RwSignal::new(None), expiry: StoredValue::new_local(None) }
    }

    pub fn tell(self, text: impl Into<String>) {
        self.show(Notice { text: text.into(), is_error: false, undo: None });
        self.expiry.set_value(Some(Timeout::new(SHOWN_MILLISECONDS, move || self.current.set(None))));
    }

    pub fn offer_undo(self, text: impl Into<String>, before: Vec<SourceFile>) {
        self.show(Notice { text: text.into(), is_error: false, undo: Some(before) });
    }

    pub fn fail(self, text: impl Into<String>) {
        self.show(Notice { text: text.into(), is_error: true, undo: None });
    }

    /// Shows the error, if there is one.
    pub fn report(self, result: Result<(), impl Into<String>>) {
        if let Err(error) = result {
            self.fail(error);
        }
    }

    fn show(self, notice: Notice) {
        self.expiry.set_value(None);
        self.current.set(Some(notice));
    }
}
