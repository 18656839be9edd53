//! The procedural world, which is used wherever a level has no real landscape.
//!
//! Everything follows from the seed and the position, through noise and hashes, so chunks can be
//! made in any order and still meet. `village` decides where villages and their roads lie,
//! `terrain` shapes and covers the ground around them, and `vegetation` scatters trees, bushes and
//! boulders on it. A village's houses are placed as a level's are, in `level/village_blocks.rs`.

mod terrain;
mod vegetation;
mod village;

pub(super) use self::terrain::Generator;
pub(super) use self::vegetation::scatter_vegetation;
pub use self::village::HOME;
