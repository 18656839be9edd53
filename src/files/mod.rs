//! Reading and writing files for the rest of the game.
//!
//! Most files that the game reads were typed by a person or came from a stranger. So `reading`
//! limits their size, `text` accepts any common encoding, `toml_file` reports errors by line, and a
//! [`LevelFolder`] keeps a level from reading outside its own folder. Every failure becomes a
//! [`BadInput`], whose message is ready to show. `folders` says where the user's data is kept, and
//! `assets` serves the files that are built into the program. The bytes themselves come and go through
//! `platform::storage`.

pub mod assets;
mod error;
pub mod folders;
mod level_folder;
mod reading;
mod shell;
mod stamp;
pub mod text;
pub mod toml_file;
pub mod toml_parts;
pub mod toml_patch;

pub use self::error::{BadInput, printable};
pub use self::level_folder::{LevelFolder, ModelFiles};
pub use self::reading::{check_size, open_file, read_bytes};
pub use self::shell::shell_word;
pub use self::stamp::FileStamp;
