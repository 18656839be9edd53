//! A landscape and its fire as they look from the air. It makes pictures and lines, and draws nothing.

mod isochrones;
mod relief;

pub use self::isochrones::{Isochrone, isochrones};
pub use self::relief::{BEYOND, Lattice, Relief};
