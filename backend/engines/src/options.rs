//! The `name=value` options of the built-in solvers.

use std::str::FromStr;

use anyhow::{anyhow, bail};

/// The options that no one has asked for yet.
pub struct Options<'a>(Vec<&'a str>);

impl<'a> Options<'a> {
    /// Takes the options of a solver's description.
    pub fn new(options: &'a [String]) -> Self {
        Self(options.iter().map(String::as_str).collect())
    }

    /// The last value given for `name`, or the default.
    pub fn take<T: FromStr>(&mut self, name: &str, default: T) -> anyhow::Result<T> {
        let value_of = |option: &'a str| {
            option.split_once('=').filter(|(key, _)| key.trim() == name).map(|(_, value)| value.trim())
        };
        let last = self.0.iter().rev().find_map(|option| value_of(option));
        self.0.retain(|option| value_of(option).is_none());
        last.map_or(Ok(default), |value| {
            value.parse().map_err(|_| anyhow!("`{value}` is not a value for the option `{name}`"))
        })
    }

    /// The options that are left, for a solver that reads them itself.
    pub fn rest(self) -> Vec<&'a str> {
        self.0
    }

    /// Fails if an option is left over.
    pub fn finish(self) -> anyhow::Result<()> {
        match self.0.first() {
            Some(option) => bail!("unknown option `{option}`"),
            None => Ok(()),
        }
    }
}
