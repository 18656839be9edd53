//! The error for a bad file or option, whose message is safe to print in a terminal.

use std::fmt::Display;
use std::io;
use std::path::Path;

/// Something wrong with a file or an option. The message names the place, the cause and, where
/// there is one, the next step.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct BadInput(String);

impl BadInput {
    pub fn new(place: impl Display, cause: impl Display) -> Self {
        Self::plain(format!("{place}: {cause}"))
    }

    pub fn in_file(path: &Path, cause: impl Display) -> Self {
        Self::new(path.display(), cause)
    }

    pub fn unreadable(path: &Path, error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::NotFound => Self::in_file(path, "there is no such file"),
            _ => Self::in_file(path, format!("cannot read it: {error}")),
        }
    }

    /// Wraps a message that already names its place.
    pub fn plain(message: String) -> Self {
        Self(printable(&message))
    }
}

/// Makes text safe to show as one line. Control characters, such as a terminal's escape codes, and
/// marks that change the writing direction are replaced.
pub fn printable(text: &str) -> String {
    let is_hidden = |c: char| {
        c.is_control()
            || matches!(c, '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    text.chars().map(|c| if is_hidden(c) { char::REPLACEMENT_CHARACTER } else { c }).collect()
}
