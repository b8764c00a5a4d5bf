//! A table of the best values known, which gives a race a scale.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use serde::Deserialize;
use sunlit_model::objective::Sense;
use sunlit_portfolio::race::BestKnown;
use sunlit_system::{files, text};

use crate::instances::InstanceFiles;
use crate::journal::fingerprint;

const FILE_NAME: &str = "best-known.tsv";

/// The best values, by the end of the path of an instance's last file.
pub struct BestKnownTable(BTreeMap<PathBuf, BestKnown>);

#[derive(Deserialize)]
struct Line {
    file: PathBuf,
    goal: String,
    best: String,
    #[serde(default)]
    known: String,
}

impl BestKnownTable {
    /// The nearest table in or above one of the folders.
    pub fn beside(folders: &[PathBuf]) -> Option<PathBuf> {
        let above = |folder: PathBuf| folder.ancestors().map(|above| above.join(FILE_NAME)).find(|file| file.is_file());
        folders.iter().filter_map(|folder| folder.canonicalize().ok()).find_map(above)
    }

    pub fn read(path: &Path) -> Result<Self> {
        Self::parse(&text::decode(&files::read(path)?)).with_context(|| format!("cannot use {}", path.display()))
    }

    fn parse(text: &str) -> Result<Self> {
        let mut reader = csv::ReaderBuilder::new().delimiter(b'\t').trim(csv::Trim::All).from_reader(text.as_bytes());
        let entry = |line: csv::Result<Line>| {
            let Line { file, goal, best, known } = line?;
            let sense = match goal.as_str() {
                "min" => Sense::Minimize,
                "max" => Sense::Maximize,
                _ => bail!("the goal of {} is `{goal}`, not min or max", file.display()),
            };
            let value = best.parse().or_else(|cause| bail!("for {}, {cause}", file.display()))?;
            Ok((file.strip_prefix(".").unwrap_or(&file).to_owned(), BestKnown::new(sense, value, known == "optimal")))
        };
        reader.deserialize().map(entry).collect::<Result<_>>().map(Self)
    }

    /// The values of those instances that have one, by fingerprint.
    pub fn of(&self, instances: &[InstanceFiles]) -> Result<BTreeMap<String, BestKnown>> {
        let listed = instances.iter().filter_map(|instance| Some((instance, self.get(instance.files.last()?)?)));
        listed.map(|(instance, best)| Ok((fingerprint(&instance.files)?, best))).collect()
    }

    /// The entry that matches most of the path.
    fn get(&self, file: &Path) -> Option<BestKnown> {
        let mut endings = (0..file.iter().count()).map(|skipped| file.iter().skip(skipped).collect::<PathBuf>());
        endings.find_map(|ending| self.0.get(&ending).copied())
    }
}

#[cfg(test)]
mod tests {
    use sunlit_model::objective::Objective;

    use super::*;

    #[test]
    fn the_longest_ending_of_a_path_is_taken() {
        let table = BestKnownTable::parse("best\tgoal\tfile\r\n1\tmin\ta.dzn\r\n2.5\tmax\t./p q/a.dzn\r\n").unwrap();
        let value = |file| table.get(Path::new(file)).map(|best| best.value);
        assert_eq!(value("/data/p q/a.dzn"), Some(Objective::Float(2.5)));
        assert_eq!((value("/data/q/a.dzn"), value("/data/p q/ba.dzn")), (Some(Objective::Int(1)), None));
    }

    #[test]
    fn a_bad_line_is_named() {
        let complaint = |text| BestKnownTable::parse(text).err().unwrap().to_string();
        assert_eq!(complaint("file\tgoal\tbest\na\tmin\tlow"), "for a, `low` is not a number");
        assert_eq!(complaint("file\tgoal\tbest\na\tup\t1"), "the goal of a is `up`, not min or max");
        assert!(complaint("file\tgoal\na\tmin").contains("missing field `best`"));
    }
}
