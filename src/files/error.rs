/// Something wrong with a file or an option. The message names the place, the cause and, where
/// there is one, the next step.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct BadInput(String);

impl BadInput {
    pub fn new(place: impl std::fmt::Display, cause: impl std::fmt::Display) -> Self {
        Self::plain(format!("{place}: {cause}"))
    }

    /// For a message that names its own place.
    pub fn plain(message: String) -> Self {
        Self(printable(&message))
    }
}

/// One line that a terminal shows as it is: no escapes, and no changes of writing direction.
pub fn printable(text: &str) -> String {
    let is_hidden = |c: char| {
        c.is_control()
            || matches!(c, '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    text.chars().map(|c| if is_hidden(c) { char::REPLACEMENT_CHARACTER } else { c }).collect()
}
