//! Where output goes.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// A file is made only when it is written or flushed, so that a model with an error costs no earlier output.
pub enum Destination {
    Standard,
    File(PathBuf, Option<File>),
}

impl Destination {
    pub fn of(file: Option<&Path>) -> Self {
        file.map_or(Self::Standard, |file| Self::File(file.into(), None))
    }

    fn with_writer<T>(&mut self, act: impl FnOnce(&mut dyn Write) -> io::Result<T>) -> io::Result<T> {
        let Self::File(path, opened) = self else { return act(&mut io::stdout()) };
        let acted = match opened {
            Some(file) => act(file),
            None => File::create(&path).and_then(|file| act(opened.insert(file))),
        };
        acted.map_err(|error| io::Error::new(error.kind(), format!("{}: {error}", path.display())))
    }
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.with_writer(|writer| writer.write(bytes))
    }

    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.with_writer(|writer| writer.write_all(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.with_writer(|writer| writer.flush())
    }
}
