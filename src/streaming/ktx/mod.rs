//! KTX2, the Khronos container for GPU textures: reading a file a few mip levels at a time, and
//! writing those levels as a file of their own.
//!
//! Bevy's loader reads only whole files. So [`mod@file`] reads the mips that are wanted, and
//! [`mips`] wraps them in a small KTX2 file in memory for Bevy to turn into a texture.

mod file;
mod format;
mod mips;
#[cfg(test)]
mod tests;

pub use self::file::KtxFile;
#[cfg(feature = "gltf")]
pub use self::file::read_at;
pub use self::mips::Mips;
