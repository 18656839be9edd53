//! Exports pictures and GIS rasters, without overwriting any file that the game did not write.
//!
//! A command may replace only what it can prove that it wrote, so each file carries a
//! [seal](seal) made from its own bytes. A command checks its outputs before the long work, so that
//! none is wasted, and again just before it writes them.

mod ascii_grid;
mod checks;
mod geotiff;
mod grid;
mod grid_file;
mod odds_folder;
mod picture;
mod seal;
mod session_grids;

pub(super) use self::checks::{check_distinct, check_not_read};
pub(super) use self::grid_file::GridFile;
pub(super) use self::odds_folder::OddsFolder;
pub(super) use self::picture::{check_gif_path, check_picture_path, save_gif, save_png};
pub(super) use self::session_grids::{NO_FLAME_LENGTHS, arrival_grid, flame_grid};
