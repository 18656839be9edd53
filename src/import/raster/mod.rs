//! Reads the raster formats that surveys publish: GeoTIFF, Esri's ASCII grid and FARSITE's LCP.
//!
//! A raster is a grid of cells with one or more bands, each of which has a number for every cell.
//! [`open`] reads only its description, from the file and from the sidecar files that GIS programs
//! put beside it. The [`Raster`] then reads cells one band and one window at a time, so that a
//! small part of a huge file takes little memory.

mod ascii;
mod band;
mod dataset;
mod geotiff;
mod grid;
mod lcp;
mod metadata;
mod opening;
mod roles;
mod sidecars;

pub(super) use self::dataset::Raster;
pub(super) use self::grid::Grid;
pub(super) use self::opening::open;
pub(super) use self::roles::{Role, Roles};
