//! The flags that switch learning on and off.

#[derive(clap::Args)]
#[command(next_help_heading = "Portfolio")]
pub struct Learning {
    /// Start from what earlier runs of this model have taught; a solve adds to that, in the data folder
    #[arg(long, overrides_with = "no_learn")]
    learn: bool,
    /// Do neither, although the settings say so
    #[arg(long)]
    no_learn: bool,
}

impl Learning {
    /// `None` leaves it to the settings.
    pub fn choice(&self) -> Option<bool> {
        (self.learn || self.no_learn).then_some(self.learn)
    }
}
