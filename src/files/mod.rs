//! Reading what people write, writing safely, and knowing where files live.

pub mod assets;
mod error;
pub mod folders;
mod level_folder;
mod shell;
pub mod text;
pub mod toml_file;
pub mod toml_parts;
mod writing;

pub use self::error::{BadInput, printable};
pub use self::level_folder::{LevelFolder, ModelFiles};
pub use self::shell::shell_word;
pub use self::writing::{check_writable, destination, is_stream, write_atomically, write_together};
