//! Ctrl-C. Until there is a result to keep or a file to clear away, it ends the process as usual.

use std::io::{self, Write};
use std::sync::{LazyLock, Once};
use std::time::{Duration, Instant};

use ipm::Cancel;

use crate::exit::Exit;
use crate::terminal;

/// Signals closer together than this are one request: `timeout` and some shells send two.
const SAME_REQUEST: Duration = Duration::from_millis(500);

static REQUEST: LazyLock<Cancel> = LazyLock::new(Cancel::new);

/// From now on the first Ctrl-C sets the returned flag, and only a later one ends the process.
pub fn catch() -> &'static Cancel {
    static HANDLER: Once = Once::new();
    HANDLER.call_once(|| {
        let mut first = None;
        let caught = ctrlc::try_set_handler(move || match first {
            None => {
                first = Some(Instant::now());
                REQUEST.cancel();
                terminal::log("\nStopping. Press Ctrl-C again to quit without a result.\n");
            }
            Some(time) if time.elapsed() < SAME_REQUEST => {}
            Some(_) => std::process::exit(Exit::NoVerdict.code().into()),
        });
        match caught {
            // A shell starts its background jobs with the signal ignored, and so it stays.
            Ok(()) | Err(ctrlc::Error::MultipleHandlers) => {}
            Err(error) => {
                terminal::warning(format_args!("Ctrl-C will end the program at once: {error}"))
            }
        }
    });
    &REQUEST
}

/// Whether a Ctrl-C was caught.
pub fn has_come() -> bool {
    REQUEST.is_cancelled()
}

/// A writer that fails after Ctrl-C, so that an unfinished file is cleared away.
pub struct Interruptible<W>(pub W);

impl<W: Write> Write for Interruptible<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if has_come() { Err(io::Error::other("stopped by Ctrl-C")) } else { self.0.write(bytes) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
