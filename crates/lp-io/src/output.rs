//! Files that are written whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::write::GzEncoder;
use tempfile::NamedTempFile;

use crate::format::names_gzip;
use crate::text::printable;

/// Why a file could not be written. Its text names the path and the cause.
#[derive(Debug, thiserror::Error)]
#[error("{}: cannot be written: {}", printable(&path.to_string_lossy()), printable(&cause.to_string()))]
pub struct WriteError {
    path: PathBuf,
    cause: io::Error,
}

impl WriteError {
    /// What the system reported.
    pub fn io_error(&self) -> &io::Error {
        &self.cause
    }
}

/// A path that was found writable, and that will get its content whole or not at all.
///
/// The content goes to a temporary file beside the path, which then takes its place. A device or a
/// pipe is written directly.
#[derive(Debug)]
pub struct OutputFile {
    path: PathBuf,
}

impl OutputFile {
    /// Checks that `path` can be written, and leaves nothing on the disk. Call it before long work.
    ///
    /// # Errors
    /// If the path is a directory or a protected file, or no file can be made beside it.
    pub fn create(path: impl AsRef<Path>) -> Result<Self, WriteError> {
        let file = Self { path: path.as_ref().to_owned() };
        file.stage().map_err(|cause| file.error(cause))?;
        Ok(file)
    }

    /// Gives the file what `content` writes, through gzip if its name ends in `.gz`.
    ///
    /// # Errors
    /// If `content` or the system fails. A file that was at the path is then unchanged.
    pub fn write<T>(
        self,
        content: impl FnOnce(&mut dyn Write) -> io::Result<T>,
    ) -> Result<T, WriteError> {
        self.write_through(|_| (), content)
    }

    /// As [`write`](Self::write), and first gives `note` the path of the temporary file, if there is one.
    /// A program that may exit meanwhile can then remove it.
    ///
    /// # Errors
    /// As [`write`](Self::write).
    pub fn write_through<T>(
        self,
        note: impl FnOnce(&Path),
        content: impl FnOnce(&mut dyn Write) -> io::Result<T>,
    ) -> Result<T, WriteError> {
        let written = self.stage().and_then(|staged| match staged {
            None => self.fill(&File::options().append(true).open(&self.path)?, content),
            Some((temporary, target)) => {
                note(temporary.path());
                let value = self.fill(temporary.as_file(), content)?;
                temporary.as_file().sync_all()?;
                temporary.persist(target)?;
                Ok(value)
            }
        });
        written.map_err(|cause| self.error(cause))
    }

    fn error(&self, cause: io::Error) -> WriteError {
        WriteError { path: self.path.clone(), cause }
    }

    fn fill<T>(
        &self,
        file: &File,
        content: impl FnOnce(&mut dyn Write) -> io::Result<T>,
    ) -> io::Result<T> {
        if !names_gzip(&self.path) {
            return buffered(file, |out| content(out));
        }
        let mut encoder = GzEncoder::new(file, Compression::default());
        let value = buffered(&mut encoder, |out| content(out))?;
        encoder.finish().map(|_| value)
    }

    /// A temporary file and the path that it is to replace; none for a device or a pipe.
    fn stage(&self) -> io::Result<Option<(NamedTempFile, PathBuf)>> {
        let existing = match fs::metadata(&self.path) {
            Ok(metadata) => Some(metadata),
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        let ends_in_separator = self.path.to_string_lossy().ends_with(std::path::is_separator);
        if ends_in_separator || existing.as_ref().is_some_and(fs::Metadata::is_dir) {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        // `/dev/stdout` may lead to an ordinary file, which the shell holds open.
        let is_descriptor = ["/dev/stdout", "/dev/stderr", "/dev/fd"]
            .iter()
            .any(|name| self.path.starts_with(name));
        if existing.as_ref().is_some_and(|metadata| is_descriptor || !metadata.is_file()) {
            return Ok(None);
        }
        let target = match existing {
            // Renaming would replace a protected file, and a link rather than what it points to.
            Some(_) => File::options()
                .write(true)
                .open(&self.path)
                .and_then(|_| self.path.canonicalize())?,
            None => std::path::absolute(&self.path)?,
        };
        let directory = target.parent().ok_or(io::ErrorKind::IsADirectory)?;
        let create = |path: &Path| File::create_new(path);
        let temporary = tempfile::Builder::new().suffix(".part").make_in(directory, create)?;
        if let Some(metadata) = existing {
            temporary.as_file().set_permissions(metadata.permissions())?;
        }
        Ok(Some((temporary, target)))
    }
}

/// Runs `content` on a buffer over `out`, and flushes it.
pub(crate) fn buffered<W: Write, T>(
    out: W,
    content: impl FnOnce(&mut BufWriter<W>) -> io::Result<T>,
) -> io::Result<T> {
    let mut out = BufWriter::with_capacity(1 << 16, out);
    let value = content(&mut out)?;
    out.flush().map(|()| value)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn put(path: &Path, text: &str) {
        OutputFile::create(path).unwrap().write(|out| out.write_all(text.as_bytes())).unwrap();
    }

    #[test]
    fn a_failed_write_leaves_the_old_file_and_nothing_else() {
        let directory = tempfile::tempdir().unwrap();
        let path = directory.path().join("out.txt");
        let unused = OutputFile::create(&path).unwrap();
        assert_eq!(fs::read_dir(&directory).unwrap().count(), 0);
        put(&path, "old");
        let failing = |out: &mut dyn Write| {
            out.write_all(&vec![b'x'; 1 << 20])?;
            Err::<(), _>(io::ErrorKind::StorageFull.into())
        };
        assert_eq!(
            unused.write(failing).unwrap_err().io_error().kind(),
            io::ErrorKind::StorageFull
        );
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
        assert_eq!(fs::read_dir(&directory).unwrap().count(), 1);
    }

    #[test]
    fn an_unwritable_path_is_refused_by_name() {
        let directory = tempfile::tempdir().unwrap();
        for name in ["absent/out.txt", "", "new/"] {
            let path = directory.path().join(name);
            let message = OutputFile::create(&path).unwrap_err().to_string();
            assert!(
                message.starts_with(&format!("{}: cannot be written", path.display())),
                "{message}"
            );
        }
    }

    #[cfg(unix)]
    #[test]
    fn a_link_and_the_permissions_survive() {
        use std::os::unix::fs::{PermissionsExt, symlink};
        let directory = tempfile::tempdir().unwrap();
        let [file, link] = ["file", "link"].map(|name| directory.path().join(name));
        put(&file, "old");
        fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
        symlink(&file, &link).unwrap();
        put(&link, "new");
        assert_eq!(fs::read_to_string(&file).unwrap(), "new");
        assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o640);
    }
}
