//! The model's own files, and edited copies of them.

use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use sunlit_portfolio::conflict::Culprit;

use super::outline::{self, Part};
use crate::input::tokens::tokens;
use crate::input::{FileKind, Inputs, PIPED_NAME, includes};

/// How many characters of a constraint are quoted.
const EXCERPT: usize = 80;

/// One file of the model.
struct File {
    path: PathBuf,
    text: String,
    line_starts: Vec<usize>,
    /// Where it names each of the other files that it includes.
    includes: Vec<(Range<usize>, usize)>,
}

/// The model files that were named, followed by the user's own files that they include.
pub struct Sources {
    files: Vec<File>,
    named: usize,
    /// The data and options.
    rest: Inputs,
}

/// A part, and the position of its file in [`Sources`].
pub type Place = (usize, Part);

impl Sources {
    pub fn read(args: &Inputs) -> Result<Self> {
        let is_data = |path: &PathBuf| FileKind::of(path) == Some(FileKind::Data);
        let (data, mut paths): (Vec<_>, Vec<_>) = args.models.iter().chain(&args.files).cloned().partition(is_data);
        paths.retain(|path| FileKind::of(path) != Some(FileKind::Checker));
        let (named, mut files) = (paths.len(), Vec::new());
        while let Some(path) = paths.get(files.len()).cloned() {
            let text = read_model(&path).with_context(|| format!("cannot read {}", path.display()))?;
            let mut includes = Vec::new();
            for name in includes::included_names(&text) {
                let Some(found) = includes::resolve(name, &path, &args.search_folders) else { continue };
                let known = paths.iter().position(|known| known.canonicalize().ok() == found.canonicalize().ok());
                includes.push((name.span(), known.unwrap_or(paths.len())));
                paths.extend(known.is_none().then_some(found));
            }
            let line_starts =
                std::iter::once(0).chain(text.match_indices('\n').map(|(offset, _)| offset + 1)).collect();
            files.push(File { path, text, line_starts, includes });
        }
        let rest = Inputs { files: data, models: Vec::new(), checkers: Vec::new(), ..args.clone() };
        Ok(Self { files, named, rest })
    }

    /// Every constraint item, whole or divided.
    pub fn places(&self, divide: bool) -> Vec<Place> {
        let parts = |(index, file): (usize, &File)| {
            outline::parts(&file.text, divide).into_iter().map(move |part| (index, part))
        };
        self.files.iter().enumerate().flat_map(parts).collect()
    }

    pub fn text(&self, (file, part): &Place) -> &str {
        &self.files[*file].text[part.span.clone()]
    }

    /// Writes the model into `folder` with these parts replaced, and returns it with its data.
    pub fn write(&self, replacements: &[(&Place, String)], folder: &Path) -> Result<Inputs> {
        let name = copy_name;
        for (index, file) in self.files.iter().enumerate() {
            let own = replacements.iter().filter(|((file, _), _)| *file == index);
            let mut edits: Vec<_> = own.map(|((_, part), text)| (part.span.clone(), text.clone())).collect();
            edits.extend(file.includes.iter().map(|(span, other)| (span.clone(), format!("\"{}\"", name(*other)))));
            edits.sort_by_key(|(span, _)| span.start);
            let (mut edited, mut done) = (String::new(), 0);
            for (span, text) in edits {
                edited.extend([&file.text[done..span.start], &text]);
                done = span.end;
            }
            fs::write(folder.join(name(index)), edited + &file.text[done..])
                .context("cannot write a copy of the model")?;
        }
        Ok(Inputs { models: (0..self.named).map(|index| folder.join(name(index))).collect(), ..self.rest.clone() })
    }

    /// Whether a message of MiniZinc's about a copy names one of the part's lines, or a global that it calls.
    pub fn is_named_in(&self, place: &Place, message: &str) -> bool {
        let words: Vec<_> = tokens(self.text(place)).map(|token| token.text).collect();
        if words.windows(2).any(|pair| pair[1] == "(" && message.contains(&format!("fzn_{}_", pair[0]))) {
            return true;
        }
        let Culprit { line, end_line, .. } = self.culprit(place);
        message.split(&copy_name(place.0)).skip(1).any(|rest| {
            let number = rest.split(|character: char| !character.is_ascii_digit()).find(|digits| !digits.is_empty());
            number.and_then(|number| number.parse().ok()).is_some_and(|named| (line..=end_line).contains(&named))
        })
    }

    /// Describes a part as it is written.
    pub fn culprit(&self, place: &Place) -> Culprit {
        let (File { path, text, line_starts, .. }, Part { span, name, .. }) = (&self.files[place.0], &place.1);
        let position = |offset: usize| {
            let line = line_starts.partition_point(|&start| start <= offset);
            (line, text[line_starts[line - 1]..offset].chars().count())
        };
        let ((line, before), (end_line, end_column)) = (position(span.start), position(span.end));
        let mut text = self.text(place).split_whitespace().collect::<Vec<_>>().join(" ");
        if let Some((cut, _)) = text.char_indices().nth(EXCERPT) {
            text.replace_range(cut.., "...");
        }
        let file = if Some(path) == self.rest.piped.as_ref() { PIPED_NAME.into() } else { path.display().to_string() };
        let name = name.as_ref().map(|name| name.trim_matches('"').into());
        Culprit { file, line, column: before + 1, end_line, end_column, name, indices: Vec::new(), text }
    }
}

fn copy_name(file: usize) -> String {
    format!("sunlit_part_{file}.mzn")
}

fn read_model(path: &Path) -> Result<String> {
    let bytes = fs::read(path)?;
    if FileKind::of(path) == Some(FileKind::Xcsp) {
        return Ok(sunlit_model::xcsp::convert(&bytes)?.minizinc);
    }
    Ok(sunlit_system::text::decode(&bytes))
}
