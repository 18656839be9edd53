//! Baking textures. [`usage`] finds how each is used. [`source_image`] converts the artist's
//! picture with [`mip_chain`], and with [`luminance`] if it is to be compressed. [`baked`] loads
//! the result a level at a time.

mod baked;
mod luminance;
mod mip_chain;
mod source_image;
mod usage;

pub use self::baked::{BakedTexture, TextureLevel, placeholder_file};
pub use self::luminance::LuminanceMips;
pub use self::source_image::SourceImage;
pub use self::usage::{Usage, slots, uv_scale};
