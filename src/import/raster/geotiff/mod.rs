//! GeoTIFF. The `tiff` crate reads the tags, and the cells are unpacked here a row at a time: the crate
//! unpacks only whole strips, and one strip may be the whole survey.

mod blocks;
mod opening;
mod samples;
mod streams;
mod tags;

pub(super) use self::opening::{is_tiff, mask_beside, open};
