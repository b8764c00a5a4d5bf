//! The constraints that a run found to conflict, followed through the edits that should mend them.

use leptos::prelude::*;
use sunlit_shared::conflict::Culprit;
use sunlit_shared::source::SourceFile;

use super::{Watch, Workspace};
use crate::host::{Location, Remark, RemarkKind};

/// The conflict of the run on show, for as long as the project that it was found in is open.
pub fn follow(watch: Watch, workspace: Workspace) -> Memo<Vec<Remark>> {
    let culprits = Memo::new(move |_| watch.timeline.read().conflict.clone().map(|conflict| conflict.constraints));
    let ran = Memo::new(move |_| watch.files.get());
    Memo::new(move |_| {
        let (Some(culprits), then, now) = (culprits.get(), ran.read(), workspace.files.read()) else {
            return Vec::new();
        };
        let is_same_project = *then == *now || *watch.project.read() == *workspace.projects.id.read();
        if !is_same_project || now.iter().all(|file| file.text.trim().is_empty()) {
            return Vec::new();
        }
        culprits.into_iter().map(|culprit| remark(culprit, &then, &now)).collect()
    })
}

fn remark(culprit: Culprit, then: &[SourceFile], now: &[SourceFile]) -> Remark {
    let Culprit { file, line, column, end_line, end_column, name, indices, text } = culprit;
    let lines = |files| lines_of(files, &file);
    let moved_to = |old: &[&str]| {
        let new = lines(now);
        let places = new.windows(old.len()).zip(1..).filter(|(lines, _)| *lines == old).map(|(_, first)| first);
        places.min_by_key(|first: &usize| first.abs_diff(line))
    };
    let first_line = (line > 0).then(|| moved_to(lines(then).get(line - 1..end_line.max(line))?)).flatten();
    let when = if indices.is_empty() { String::new() } else { format!(" ({})", indices.join(", ")) };
    let edited = if line > 0 && first_line.is_none() { " – edited since the run" } else { "" };
    let location = first_line.map(|first_line| Location {
        filename: file.clone(),
        first_line,
        first_column: column,
        last_line: first_line + end_line.saturating_sub(line),
        last_column: end_column,
    });
    Remark { kind: RemarkKind::Conflict, message: name.unwrap_or(text) + &when + edited, location }
}

fn lines_of<'a>(files: &'a [SourceFile], name: &str) -> Vec<&'a str> {
    files.iter().filter(|file| file.name == name).flat_map(|file| file.text.lines()).collect()
}
