//! KTX2: reading a file a few mip levels at a time, and writing those levels as a file of their own.

mod chain;
mod file;
mod format;
#[cfg(test)]
mod tests;

pub use chain::Mips;
#[cfg(feature = "gltf")]
pub(super) use file::read_at;
pub(super) use file::{Texture, saved_at};
