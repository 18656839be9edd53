//! The files that hold a survey: GeoTIFF, Esri's ASCII grid and FARSITE's LCP.
//!
//! Opening one reads only what describes it, from the file and from the small files that GIS programs put
//! beside it. Its cells are read afterwards, one band and one window at a time, so that a small part of a
//! huge file takes little memory.

mod ascii;
mod band;
mod geotiff;
mod grid;
mod lcp;
mod metadata;
mod opening;
mod roles;
mod sidecars;
mod source;

pub(super) use self::grid::Grid;
pub(super) use self::opening::open;
pub(super) use self::roles::{Role, Roles};
pub(super) use self::source::Raster;
