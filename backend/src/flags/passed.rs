//! Reads the flags that have a role, and keeps their order.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};

use super::roles::{FLAGS, Role};

/// Sunlit's flags that promise what only solving gives.
const RESULTS: [&str; 10] = [
    "explain",
    "relax",
    "may_break",
    "save",
    "resume",
    "events",
    "lower_bound",
    "upper_bound",
    "start_from",
    "diverse",
];

#[derive(Clone, Copy)]
struct Flag {
    role: Role,
    entry: &'static str,
}

fn flags() -> impl Iterator<Item = Flag> {
    FLAGS.iter().flat_map(|&(role, entries)| entries.iter().map(move |&entry| Flag { role, entry }))
}

impl Flag {
    fn names(self) -> impl Iterator<Item = &'static str> {
        self.entry.split(' ').filter(|word| word.starts_with('-'))
    }

    fn name(self) -> &'static str {
        self.names().next().expect("every entry begins with a name")
    }

    fn value_name(self) -> Option<&'static str> {
        self.entry.split(' ').find(|word| !word.starts_with('-'))
    }

    fn arg(self) -> Arg {
        let arg = self.names().fold(Arg::new(self.name()).hide(true), |arg, name| {
            match (name.trim_start_matches('-'), arg.get_long()) {
                (letter, _) if name.len() == 2 => arg.short(letter.chars().next()),
                (long, None) => arg.long(long),
                (long, Some(_)) => arg.alias(long),
            }
        });
        let arg = if self.role == Role::Errand { arg.conflicts_with_all(RESULTS) } else { arg };
        let Some(value) = self.value_name() else { return arg.action(ArgAction::SetTrue) };
        let is_free = matches!(value, "WORDS" | "WORD" | "TEXT");
        arg.action(ArgAction::Append)
            .value_name(value)
            .value_parser(value_parser!(OsString))
            .allow_hyphen_values(is_free)
    }
}

/// Whether this is a name such as `-Werror`, which clap reads only after a second hyphen.
pub fn is_long_with_one_hyphen(word: &str) -> bool {
    word.len() > 2 && !word.starts_with("--") && flags().flat_map(Flag::names).any(|name| name == word)
}

/// Whether the value of a flag with this value name is a path. A library is one only if it begins like one.
pub fn is_path(value_name: &str, value: &Path) -> bool {
    matches!(value_name, "FILE" | "FOLDER")
        || (value_name == "LIBRARY" && [".", ".."].iter().any(|start| value.starts_with(start)))
}

/// One flag as it was given.
#[derive(Clone)]
pub struct Given {
    pub role: Role,
    /// The first of its names.
    pub name: &'static str,
    /// A path is absolute, since MiniZinc may work in another folder.
    pub value: Option<OsString>,
}

impl Given {
    pub fn words(&self) -> impl Iterator<Item = OsString> + use<> {
        std::iter::once(self.name.into()).chain(self.value.clone())
    }
}

/// Those that were given, in their order.
#[derive(Clone, Default)]
pub struct Passed(Vec<Given>);

impl Passed {
    pub fn iter(&self) -> impl Iterator<Item = &Given> {
        self.0.iter()
    }

    pub fn of(&self, role: Role) -> impl Iterator<Item = &Given> {
        self.iter().filter(move |given| given.role == role)
    }

    pub fn has(&self, role: Role) -> bool {
        self.of(role).next().is_some()
    }

    /// The flags with these roles, as MiniZinc takes them.
    pub fn words(&self, roles: &[Role]) -> Vec<OsString> {
        self.iter().filter(|given| roles.contains(&given.role)).flat_map(Given::words).collect()
    }
}

impl clap::Args for Passed {
    fn augment_args(command: Command) -> Command {
        command.args(flags().map(Flag::arg))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for Passed {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut placed = Vec::new();
        for flag in flags() {
            let (role, name) = (flag.role, flag.name());
            let absolute = |value: &OsString| match flag.value_name() {
                Some(kind) if is_path(kind, value.as_ref()) => {
                    std::path::absolute(value).map_or(value.clone(), PathBuf::into_os_string)
                }
                _ => value.clone(),
            };
            let values: Vec<_> = match flag.value_name() {
                Some(_) => matches.get_many(name).into_iter().flatten().map(absolute).map(Some).collect(),
                None => matches.get_flag(name).then_some(None).into_iter().collect(),
            };
            let places = matches.indices_of(name).into_iter().flatten();
            placed.extend(places.zip(values).map(|(place, value)| (place, Given { role, name, value })));
        }
        placed.sort_by_key(|(place, _)| *place);
        Ok(Self(placed.into_iter().map(|(_, given)| given).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}
