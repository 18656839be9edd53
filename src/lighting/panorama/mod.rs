//! Reads a photograph of the light all round a place, so that it can light a scene as its sky.
//!
//! `radiance` reads the usual file format for these, `.hdr`, and `primaries` converts its colours
//! to sRGB's. [`Panorama::harmonics`] then reduces the picture to nine coefficients.

mod primaries;
mod radiance;

pub use self::radiance::{Panorama, PanoramaError};
