//! A place to write to, checked before the work that fills it.

use std::io::{self, ErrorKind, Write};
use std::path::Path;

use lp_io::{OutputFile, Warning};

use crate::exit::Failure;
use crate::input::is_standard_stream;
use crate::{terminal, unfinished};

/// A file that is written whole or not at all, or standard output.
pub struct Output {
    /// Safe to print.
    name: String,
    file: Option<OutputFile>,
}

impl Output {
    /// Fails if `path` cannot be written. `-` is standard output.
    pub fn open(path: &Path) -> Result<Self, Failure> {
        if is_standard_stream(path) {
            return Ok(Self { name: "standard output".into(), file: None });
        }
        Ok(Self { name: terminal::shown(path), file: Some(OutputFile::create(path)?) })
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn is_standard_output(&self) -> bool {
        self.file.is_none()
    }

    pub fn write(
        self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        let Some(file) = self.file else { return terminal::write_result(write) };
        let written = file.write_through(|temporary| unfinished::set(Some(temporary)), write);
        unfinished::set(None);
        match written {
            Err(error) if error.io_error().kind() != ErrorKind::BrokenPipe => Err(error.into()),
            _ => Ok(()),
        }
    }

    /// As [`write`](Self::write), and prints the writer's warnings.
    pub fn write_and_warn(
        self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<Vec<Warning>>,
    ) -> Result<(), Failure> {
        let (name, mut warnings) = (self.name.clone(), Vec::new());
        self.write(|out| write(out).map(|found| warnings = found))?;
        warnings.iter().for_each(|warning| terminal::warning(format_args!("{name}: {warning}")));
        Ok(())
    }
}
