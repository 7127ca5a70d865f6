//! Ctrl-C, SIGTERM and SIGUSR1. Until there is a result to keep or a file to clear away, they end the process as usual.

use std::io::{self, Write};
use std::sync::{LazyLock, Once, OnceLock};
use std::time::{Duration, Instant};

use ipm::Cancel;

use crate::exit::Exit;
use crate::{terminal, unfinished};

/// Signals closer together than this are one request: `timeout` and some shells send two.
const SAME_REQUEST: Duration = Duration::from_millis(500);

static REQUEST: LazyLock<Cancel> = LazyLock::new(Cancel::new);

/// From now on the first signal sets the returned flag, and only a later one ends the process.
pub fn catch() -> &'static Cancel {
    static HANDLERS: Once = Once::new();
    HANDLERS.call_once(|| {
        match ctrlc::try_set_handler(|| request_stop("Press Ctrl-C again")) {
            // A shell starts its background jobs with the signal ignored, and so it stays.
            Ok(()) | Err(ctrlc::Error::MultipleHandlers) => {}
            Err(error) => {
                terminal::warning(format_args!("Ctrl-C will end the program at once: {error}"))
            }
        }
        #[cfg(unix)]
        if let Err(error) = catch_termination() {
            terminal::warning(format_args!("SIGTERM will end the program at once: {error}"));
        }
    });
    &REQUEST
}

/// A scheduler sends SIGTERM some time before it kills a job. `ctrlc` could catch that too, but not
/// where Ctrl-C is ignored. SIGUSR1 is the one such signal that `mpirun` passes on without ending the job.
#[cfg(unix)]
fn catch_termination() -> io::Result<()> {
    use signal_hook::consts::{SIGTERM, SIGUSR1};
    let mut signals = signal_hook::iterator::Signals::new([SIGTERM, SIGUSR1])?;
    let wait = move || signals.forever().for_each(|_| request_stop("Send the signal again"));
    std::thread::Builder::new().spawn(wait).map(drop)
}

/// Past `ulimit -f`, SIGXFSZ would end the process in mid-file. Once it is caught, the write fails instead.
pub fn survive_file_size_limit() {
    // If it cannot be caught, the signal keeps its usual effect.
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Default::default());
}

fn request_stop(repeat: &str) {
    static FIRST: OnceLock<Instant> = OnceLock::new();
    if FIRST.set(Instant::now()).is_ok() {
        REQUEST.cancel();
        terminal::log(&format!("\nStopping. {repeat} to quit without a result.\n"));
    } else if FIRST.get().is_some_and(|first| first.elapsed() >= SAME_REQUEST) {
        unfinished::remove();
        std::process::exit(Exit::NoVerdict.code().into());
    }
}

/// Whether a signal was caught.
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
