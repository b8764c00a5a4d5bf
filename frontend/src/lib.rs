//! The browser side of Sunlit. `cargo xtask web` builds it; on other targets it is empty.
#![cfg(target_arch = "wasm32")]
