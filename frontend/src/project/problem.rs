//! Which of a project's files make up the problem to solve.
//!
//! A server takes no folders, and no `include` that climbs out of one. So the problem has each path folded into a
//! plain name, and its includes rewritten to match.

use std::collections::BTreeSet;
use std::ops::Range;

use sunlit_shared::source::outline::{assigned_names, included_names, solve_item};
use sunlit_shared::source::tokens::tokens;
use sunlit_shared::source::{FileKind, SourceFile};

use super::{Project, folder_and_name};

/// A division slash, which reads like the one in a path.
const FOLD: &str = "\u{2215}";

/// The name that a file has in the problem.
pub fn folded(path: &str) -> String {
    path.replace('/', FOLD)
}

/// The text with paths in place of folded names.
pub fn unfolded(text: &str) -> String {
    text.replace(FOLD, "/")
}

/// What a file is to the problem.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Chosen,
    /// It could be chosen.
    LeftOut,
    /// A chosen model includes it.
    Included,
    /// Only models that are left out include it.
    Spare,
}

impl Role {
    pub fn is_used(self) -> bool {
        matches!(self, Self::Chosen | Self::Included)
    }
}

/// What only one of the problem's files may supply.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Claim<'a> {
    SolveItem,
    Value(&'a str),
    /// FlatZinc and XCSP stand alone.
    Everything,
}

impl Project {
    /// The role of each file.
    pub fn roles(&self) -> Vec<Role> {
        let includes: Vec<Vec<usize>> =
            self.files.iter().map(|file| self.includes(file).into_iter().map(|(_, target)| target).collect()).collect();
        let has_solve_item = |at: usize| is_model(&self.files[at]) && solve_item(&self.files[at].text).is_some();
        let mut roles = vec![Role::LeftOut; self.files.len()];
        includes.iter().flatten().filter(|&&at| !has_solve_item(at)).for_each(|&at| roles[at] = Role::Spare);

        let (data, models): (Vec<usize>, Vec<usize>) =
            self.wanted.iter().filter_map(|path| self.position(path)).partition(|&at| is_data(&self.files[at]));
        let has_several_models = (0..self.files.len()).filter(|&at| has_solve_item(at)).count() > 1;
        let mut claimed = BTreeSet::new();
        for &at in models.iter().chain(&data) {
            if roles[at] != Role::LeftOut || claimed.contains(&Claim::Everything) {
                continue;
            }
            let (file, parts) = (&self.files[at], reachable(at, &includes));
            let claims = match file.kind() {
                Some(FileKind::FlatZinc | FileKind::Xcsp) if roles.contains(&Role::Chosen) => continue,
                Some(FileKind::FlatZinc | FileKind::Xcsp) => vec![Claim::Everything],
                // Large data would be read at every key, so it is only where there is a choice.
                Some(FileKind::Data) if data.len() > 1 || has_several_models => {
                    let names = assigned_names(&file.text);
                    if has_several_models && !self.knows_most(&names, &roles) {
                        continue;
                    }
                    names.into_iter().map(Claim::Value).collect()
                }
                _ => Vec::from_iter(parts.iter().copied().any(has_solve_item).then_some(Claim::SolveItem)),
            };
            if claims.iter().all(|claim| !claimed.contains(claim)) {
                claimed.extend(claims);
                parts.into_iter().for_each(|part| roles[part] = Role::Included);
                roles[at] = Role::Chosen;
            }
        }
        roles
    }

    /// Whether the models in use mention at least half of the names. Data for which they do not is another model's.
    fn knows_most(&self, names: &[&str], roles: &[Role]) -> bool {
        let used = self.files.iter().zip(roles).filter(|(file, role)| is_model(file) && role.is_used());
        let words: BTreeSet<&str> =
            used.flat_map(|(file, _)| tokens(&file.text)).map(|word| word.text.trim_matches('\'')).collect();
        2 * names.iter().filter(|name| words.contains(*name)).count() >= names.len()
    }

    /// The chosen files and then those that they include, all in one folder.
    pub fn problem(&self) -> Vec<SourceFile> {
        let roles = &self.roles();
        let having = |role| self.files.iter().zip(roles).filter(move |(_, own)| **own == role);
        let fold = |(file, _): (&SourceFile, _)| {
            let mut text = file.text.clone();
            for (literal, target) in self.includes(file).into_iter().rev() {
                text.replace_range(literal, &format!("\"{}\"", folded(&self.files[target].name)));
            }
            SourceFile { name: folded(&file.name), text }
        };
        having(Role::Chosen).chain(having(Role::Included)).map(fold).collect()
    }

    /// The project of which these files are the [`Project::problem`].
    pub fn of_problem(mut files: Vec<SourceFile>) -> Self {
        let names: BTreeSet<String> = files.iter().map(|file| file.name.clone()).collect();
        for SourceFile { name, text } in &mut files {
            *name = unfolded(name);
            let includes =
                included_names(text).into_iter().map(|literal| (literal.span(), literal.text.trim_matches('"')));
            let own = includes.filter(|(_, target)| names.contains(*target));
            let paths: Vec<_> = own.map(|(literal, target)| (literal, relative(name, &unfolded(target)))).collect();
            paths.into_iter().rev().for_each(|(literal, path)| text.replace_range(literal, &format!("\"{path}\"")));
        }
        Self::of_files(files)
    }

    /// Where the file names others of the project, and their positions. They are beside it, or else at the top.
    fn includes(&self, file: &SourceFile) -> Vec<(Range<usize>, usize)> {
        let literals = if is_data(file) { Vec::new() } else { included_names(&file.text) };
        let find = |name: &str| {
            let mut paths = [folder_and_name(&file.name).0, ""].into_iter().filter_map(|folder| joined(folder, name));
            paths.find_map(|path| self.position(&path)).filter(|&at| self.files[at].name != file.name)
        };
        literals
            .into_iter()
            .filter_map(|literal| Some((literal.span(), find(literal.text.trim_matches('"'))?)))
            .collect()
    }
}

fn is_model(file: &SourceFile) -> bool {
    file.kind() == Some(FileKind::Model)
}

fn is_data(file: &SourceFile) -> bool {
    file.kind() == Some(FileKind::Data)
}

/// The path of `relative` from `folder`, unless it leaves the project.
fn joined(folder: &str, relative: &str) -> Option<String> {
    let mut parts: Vec<&str> = folder.split_terminator('/').collect();
    for part in relative.split('/').filter(|&part| part != ".") {
        match part {
            ".." => drop(parts.pop()?),
            _ => parts.push(part),
        }
    }
    Some(parts.join("/"))
}

/// How the file at `from` names the one at `to`.
fn relative(from: &str, to: &str) -> String {
    let folders = |path| folder_and_name(path).0.split_terminator('/');
    let common = folders(from).zip(folders(to)).take_while(|(a, b)| a == b).count();
    let upwards = folders(from).skip(common).map(|_| "..");
    upwards.chain(to.split('/').skip(common)).collect::<Vec<_>>().join("/")
}

/// The file at `start`, and all that it includes at any depth.
fn reachable(start: usize, includes: &[Vec<usize>]) -> BTreeSet<usize> {
    let (mut found, mut waiting) = (BTreeSet::new(), vec![start]);
    while let Some(at) = waiting.pop() {
        if found.insert(at) {
            waiting.extend(&includes[at]);
        }
    }
    found
}
