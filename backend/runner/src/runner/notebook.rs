//! Where the lessons of a model's runs are kept: a small file for each model, in the data folder.

use std::fs::{self, DirEntry, File};
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use sha2::{Digest, Sha256};
use sunlit_portfolio::experience::{Experience, Lesson};
use sunlit_portfolio::features::Features;
use sunlit_system::{files, text};

use crate::source_check::{Item, Kind, ModelText};

const FOLDER: &str = "learned";
/// Every edit makes a new model, and a server meets many.
const MOST_MODELS: usize = 1000;

/// The file of one model, which need not exist yet.
pub struct Notebook {
    folder: PathBuf,
    path: PathBuf,
}

impl Notebook {
    /// A model is known by its variables, constraints, functions and solve item.
    /// Its data, output, comments and layout do not count.
    pub fn of(home: &Path, text: &ModelText) -> Self {
        let telling_words = |item: &Item| {
            let words = text.items.tokens(item);
            let is_variable = item.kind == Kind::Declaration && words.iter().any(|word| word.text == "var");
            (is_variable || matches!(item.kind, Kind::Requirement | Kind::Function)).then_some(words)
        };
        let words = text.items.all().filter_map(telling_words).flatten();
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
        if !self.path.exists() {
            self.make_room().with_context(|| format!("cannot tidy {}", self.folder.display()))?;
        }
        files::replace(&self.path, experience.to_json(title))
    }

    /// Forgets the models that have not been solved for the longest.
    fn make_room(&self) -> io::Result<()> {
        let dated = |entry: DirEntry| Ok((entry.metadata()?.modified()?, entry.path()));
        let mut notebooks = self.folder.read_dir()?.map(|entry| dated(entry?)).collect::<io::Result<Vec<_>>>()?;
        notebooks.retain(|(_, path)| path.extension() == self.path.extension());
        notebooks.sort();
        notebooks.iter().rev().skip(MOST_MODELS - 1).try_for_each(|(_, path)| fs::remove_file(path))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn add(folder: &Path, name: &str) -> Notebook {
        let notebook = Notebook { folder: folder.into(), path: folder.join(name) };
        let lesson = serde_json::from_str(r#"{"size": null, "workers": {}}"#).unwrap();
        notebook.add(lesson, &Features::default(), "").unwrap();
        notebook
    }

    #[test]
    fn lessons_that_are_added_at_once_are_all_kept() {
        let folder = tempfile::tempdir().unwrap();
        std::thread::scope(|scope| (0..16).for_each(|_| drop(scope.spawn(|| add(folder.path(), "m.json")))));
        let stored = fs::read_to_string(folder.path().join("m.json")).unwrap();
        assert_eq!(stored.matches("workers").count(), 16);
    }

    #[test]
    fn a_new_model_past_the_limit_takes_the_place_of_the_oldest() {
        let folder = tempfile::tempdir().unwrap();
        let file = |number: usize| folder.path().join(format!("{number}.json"));
        (0..MOST_MODELS).for_each(|number| fs::write(file(number), "").unwrap());
        File::open(file(7)).unwrap().set_modified(std::time::UNIX_EPOCH).unwrap();
        assert!(add(folder.path(), "new.json").path.exists() && !file(7).exists());
        assert_eq!(folder.path().read_dir().unwrap().count(), MOST_MODELS);
    }
}
