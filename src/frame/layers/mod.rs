//! The parts of a frame that lie over the ground, with a value for each cell.
//!
//! A layer can cover many square kilometres, and little of it changes in a tick. So it is cut into
//! square patches of bytes that successive frames share. Each layer wraps its bytes in a type of its own.

mod arrival_map;
mod burn_map;
mod patch_map;
mod soil_map;

pub use self::arrival_map::{Arrival, ArrivalMap};
pub use self::burn_map::{Burn, BurnMap, GroundState};
pub use self::patch_map::{Patch, PatchMap};
pub use self::soil_map::{Imprint, SoilMap, Wetness};
