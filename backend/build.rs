//! Embeds the playground in a release build, if `cargo xtask web` has built it.

use std::env;
use std::path::Path;

fn main() {
    println!("cargo::rustc-check-cfg=cfg(embedded_page)");
    println!("cargo::rerun-if-changed=build.rs");
    if env::var("PROFILE").is_ok_and(|profile| profile == "release") {
        if Path::new("../dist/index.html").exists() {
            println!("cargo::rustc-cfg=embedded_page");
            println!("cargo::rerun-if-changed=../dist");
        } else {
            // Watching a missing folder would rebuild every time, so the page's build touches this file.
            println!("cargo::rerun-if-changed=../Trunk.toml");
        }
    }
}
