//! Standard output and standard error. `println!` panics on a closed pipe, so commands use this.

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use anstream::{AutoStream, ColorChoice};
use clap::builder::styling::{AnsiColor, Style};

use super::failure::{CommandResult, Failure};
use crate::diagnostics::printable;

pub const ERROR: Style = AnsiColor::BrightRed.on_default().bold();

#[derive(Clone, Copy)]
pub enum Stream {
    Out,
    Err,
}

impl Stream {
    /// Whether text for this stream may hold ANSI colours. Follows `--color` and `NO_COLOR`.
    pub fn is_coloured(self) -> bool {
        let choice = match self {
            Self::Out => AutoStream::choice(&io::stdout()),
            Self::Err => AutoStream::choice(&io::stderr()),
        };
        choice != ColorChoice::Never
    }

    pub fn paint(self, style: Style, text: &str) -> String {
        if self.is_coloured() { format!("{style}{text}{style:#}") } else { text.to_owned() }
    }
}

pub fn choose_colour(choice: clap::ColorChoice) {
    match choice {
        clap::ColorChoice::Auto => {}
        clap::ColorChoice::Always => ColorChoice::Always.write_global(),
        clap::ColorChoice::Never => ColorChoice::Never.write_global(),
    }
}

/// Writes to standard output. A reader that has gone away is no failure: it has seen enough.
pub fn print(text: &str) -> CommandResult {
    print_while_read(text).map(drop)
}

/// Like [`print`], and tells whether anyone still reads.
pub fn print_while_read(text: &str) -> CommandResult<bool> {
    let mut stream = AutoStream::always(io::stdout().lock());
    match stream.write_all(text.as_bytes()).and_then(|()| stream.flush()) {
        Ok(()) => Ok(true),
        Err(cause) if cause.kind() == io::ErrorKind::BrokenPipe => Ok(false),
        Err(cause) => Err(Failure::io("write to", Path::new("standard output"))(cause)),
    }
}

/// Writes to standard error, where a failure has nowhere to be reported.
pub fn eprint(text: &str) {
    let _ = AutoStream::always(io::stderr().lock()).write_all(text.as_bytes());
}

/// Says why the command failed, unless diagnostics have, and gives its exit status.
pub fn report(failure: &Failure) -> ExitCode {
    if !matches!(failure, Failure::Reported) {
        let message = failure.to_string();
        let lines: Vec<_> = message.lines().map(printable).collect();
        eprint(&format!("{}: {}\n", Stream::Err.paint(ERROR, "error"), lines.join("\n")));
    }
    failure.status()
}
