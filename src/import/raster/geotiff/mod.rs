//! Reads GeoTIFF, which is a TIFF image with extra tags that place it on the Earth.
//!
//! `tags` reads the tags through the `tiff` crate, and `opening` interprets them. The cells are
//! decoded here, a row at a time, because that crate decodes only whole strips and one strip may be
//! the whole survey. `blocks` finds the strips or tiles of a window, `compression` unpacks each as
//! a stream, and `samples` turns a row's bytes into numbers.

mod blocks;
mod compression;
mod opening;
mod samples;
mod tags;

pub(super) use self::opening::{is_tiff, mask_beside, open};
