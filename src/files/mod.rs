//! Reading what people write, and knowing where files live.

pub mod assets;
mod error;
pub mod folders;
pub mod text;
pub mod toml_file;

pub use self::error::{BadInput, printable};
