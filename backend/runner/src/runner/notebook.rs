//! Where the lessons of a model's runs are kept: a small file for each model, in the data folder.

use std::fs::File;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use sha2::{Digest, Sha256};
use sunlit_portfolio::experience::{Experience, Lesson};
use sunlit_portfolio::features::Features;
use sunlit_system::{files, text};

use crate::source_check::{Kind, ModelText};

const FOLDER: &str = "learned";

/// The file of one model, which need not exist yet.
#[derive(Clone)]
pub struct Notebook {
    folder: PathBuf,
    path: PathBuf,
}

impl Notebook {
    /// A model is known by its constraints and its solve item, whatever its data, output, comments and layout.
    pub fn of(home: &Path, text: &ModelText) -> Self {
        let requirements = text.items.all().filter(|item| item.kind == Kind::Requirement);
        let words = requirements.flat_map(|item| text.items.tokens(item));
        let digest = words.fold(Sha256::new(), |digest, word| digest.chain_update(word.text).chain_update(" "));
        let name: String = digest.finalize().iter().take(10).map(|byte| format!("{byte:02x}")).collect();
        let folder = home.join(FOLDER);
        Self { path: folder.join(name).with_extension("json"), folder }
    }

    pub fn read(&self) -> Result<Experience> {
        if !self.path.exists() {
            return Ok(Experience::default());
        }
        Experience::from_json(&text::decode(&files::read(&self.path)?))
            .with_context(|| format!("cannot read {}", self.path.display()))
    }

    /// Runs that end together take turns, so that no lesson is lost.
    pub fn add(&self, lesson: Lesson, features: &Features, title: &str) -> Result<()> {
        files::create_folder(&self.folder)?;
        let turn = File::open(&self.folder).and_then(|folder| folder.lock().map(|()| folder));
        let _turn = turn.with_context(|| format!("cannot lock {}", self.folder.display()))?;
        let mut experience = self.read()?;
        experience.learn(lesson, features);
        files::replace(&self.path, experience.to_json(title))
    }
}
