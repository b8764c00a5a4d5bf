//! The example models.

use gloo_net::http::Request;
use sunlit_shared::source::SourceFile;

use crate::host::Flattened;
use crate::project::Project;

/// A model, with its data if it has any.
pub struct Example {
    pub title: &'static str,
    stem: &'static str,
    files: &'static [(&'static str, &'static str)],
}

macro_rules! example {
    ($title:literal, $stem:literal, $($ending:literal),+) => {
        Example {
            title: $title,
            stem: $stem,
            files: &[$((concat!($stem, $ending), include_str!(concat!("../../static/examples/", $stem, $ending)))),+],
        }
    };
}

/// A first visit shows the first.
pub const EXAMPLES: &[Example] = &[
    example!("Job shop", "jobshop", ".mzn"),
    example!("Nurse roster", "roster", ".mzn", ".dzn"),
    example!("Delivery round", "routing", ".mzn", ".dzn"),
    example!("Bin packing", "packing", ".mzn", ".dzn"),
    example!("Graph colouring", "colouring", ".mzn"),
    example!("Magic square", "magic-square", ".mzn"),
    example!("Warehouses (linear)", "warehouses", ".mzn", ".dzn"),
    example!("Golomb ruler (hard)", "golomb", ".mzn"),
    example!("Conference (infeasible)", "infeasible", ".mzn"),
];

impl Example {
    pub fn project(&self) -> Project {
        let files = self.files.iter().map(|&(name, text)| SourceFile { name: name.into(), text: text.into() });
        Project::new(self.title, files.collect())
    }

    /// What the site's build flattened it to, which spares waiting for the compiler.
    pub async fn flattened(&self) -> Option<Flattened> {
        let fetch = async |ending: &str| {
            let response = Request::get(&format!("examples/{}.{ending}", self.stem)).send().await.ok()?;
            response.ok().then_some(response)?.text().await.ok()
        };
        let (flat_zinc, ozn) = futures::future::join(fetch("fzn"), fetch("ozn")).await;
        Some(Flattened::ready(&flat_zinc?, &ozn?))
    }
}

/// The example that these files are, unchanged.
pub fn find(files: &[SourceFile]) -> Option<&'static Example> {
    let given = || files.iter().map(|file| (file.name.as_str(), file.text.as_str()));
    EXAMPLES.iter().find(|example| example.files.iter().copied().eq(given()))
}
