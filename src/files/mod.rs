//! Reading what people write, and knowing where files live.

pub mod assets;
pub mod folders;
pub mod text;
pub mod toml_file;
pub mod watch;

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
        Self(text::printable(&message))
    }
}
