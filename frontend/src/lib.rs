//! The Sunlit playground. `cargo xtask web` builds it; on other targets the crate is empty.
//!
//! `state` holds the signals and everything that changes them, and `view` only draws them.
#![cfg(target_arch = "wasm32")]

pub mod analysis;
mod client;
mod database;
mod examples;
mod files;
mod format;
mod host;
mod project;
mod share;
mod state;
mod view;

/// Puts the playground in place of the page's splash screen.
pub fn mount() {
    console_error_panic_hook::set_once();
    if let Some(splash) = leptos::prelude::document().get_element_by_id("splash") {
        splash.remove();
    }
    leptos::mount::mount_to_body(view::Page);
}
