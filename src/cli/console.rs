//! Standard output and standard error. Nothing here panics on a closed pipe or a full disk.

use std::fs::File;
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::os::fd::AsFd;
use std::sync::OnceLock;

use crate::{Diagnostic, Error};

/// The real standard output, once [`reserve_output`] has taken it.
static OUTPUT: OnceLock<File> = OnceLock::new();

/// Keeps standard output for [`print`]. Whatever a back end prints goes to standard error from now on.
pub(super) fn reserve_output() {
    let Ok(real) = io::stdout().as_fd().try_clone_to_owned() else { return };
    if OUTPUT.set(real.into()).is_ok() {
        // SAFETY: this touches no memory, and the descriptor that it replaces stays open for its other users.
        unsafe { libc::dup2(libc::STDERR_FILENO, libc::STDOUT_FILENO) };
    }
}

/// Writes `text` to standard output. If its reader has gone, as `head` does, the process ends quietly.
pub(super) fn print(text: &str) -> Result<(), Error> {
    let written = match OUTPUT.get() {
        Some(mut output) => output.write_all(text.as_bytes()),
        None => io::stdout().write_all(text.as_bytes()).and_then(|()| io::stdout().flush()),
    };
    match written {
        Err(cause) if cause.kind() == ErrorKind::BrokenPipe => exit(0),
        other => other.map_err(|cause| Error::input(format!("cannot write to standard output: {cause}"))),
    }
}

/// Writes a line to standard error. If that fails, there is nowhere left to say so.
pub(super) fn say(line: &str) {
    let _ = io::stderr().write_all(format!("{}\n", line.trim_end()).as_bytes());
}

pub(super) fn show(diagnostic: &Diagnostic) {
    say(&diagnostic.render(colour()));
}

/// Whether standard error is a terminal that can redraw a line.
pub(super) fn is_live() -> bool {
    io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
}

/// Whether standard error takes colour.
pub(super) fn colour() -> bool {
    is_live() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// Ends the process at once. It frees nothing, and runs no destructor under a back end that is still at work.
pub(super) fn exit(status: u8) -> ! {
    signal_hook::low_level::exit(status.into())
}

/// Reports `error`, and ends the process with its status.
pub(super) fn fail(error: &Error) -> ! {
    match error {
        Error::Input(diagnostic) => show(diagnostic),
        Error::Usage(message) => say(&format!("error: {message}\n\nFor more information, try '--help'.")),
        Error::Fault(message) => say(&format!("internal error: {message}")),
        Error::Stopped => say(&error.to_string()),
    }
    exit(error.exit_status())
}
