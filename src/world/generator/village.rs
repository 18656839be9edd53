//! Where the generator's villages lie, and the plan of their lanes and yards.
//!
//! The world is divided into square regions, of which two in three have a village near the centre.
//! The villages of one row of regions line up along a road. A village is three by three chunks. The
//! middle one is a cobbled square, and each of the others is a block of houses round a yard, with
//! lanes between the blocks.

use crate::fire::Cell;
use crate::rng::{HashRng, Stream};
use crate::world::{ChunkKey, Cover, chunks_around};

/// The side of a region, which has at most one village.
const REGION_CHUNKS: i64 = 16;
/// The side of a block of houses, which fills one chunk.
const BLOCK_METRES: i64 = 32;
/// From a village's centre to the road that passes north of it.
const ROAD_OFFSET_METRES: i64 = 72;

/// The home village. It has the same place for every seed.
pub const HOME: Village = Village { square: ChunkKey { x: 0, z: 0 } };

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Village {
    /// The chunk of its central square.
    pub square: ChunkKey,
}

/// Converts a chunk's column or row to that of its region.
fn region(chunk: i64) -> i64 {
    (chunk + REGION_CHUNKS / 2).div_euclid(REGION_CHUNKS)
}

/// The row of chunks that holds the squares of all the villages along one road.
fn village_row(seed: u64, key: ChunkKey) -> i64 {
    let row = region(key.z);
    let jitter = HashRng::new(seed, Stream::named("village rows").with(row as u64)).range(-2..3);
    row * REGION_CHUNKS + if row == 0 { 0 } else { jitter }
}

/// The z of the west-to-east road through a chunk's region, before bends are added.
pub(super) fn road_line(seed: u64, key: ChunkKey) -> i64 {
    village_row(seed, key) * BLOCK_METRES + BLOCK_METRES / 2 - ROAD_OFFSET_METRES
}

impl Village {
    /// The village of the region that holds a chunk.
    pub(super) fn near(seed: u64, key: ChunkKey) -> Option<Self> {
        let (x, z) = (region(key.x), region(key.z));
        if (x, z) == (0, 0) {
            return Some(HOME);
        }
        let mut rng = HashRng::new(seed, Stream::named("villages").at(x, z));
        let square =
            ChunkKey { x: x * REGION_CHUNKS + rng.range(-2..3), z: village_row(seed, key) };
        rng.chance(2, 3).then_some(Self { square })
    }

    pub fn centre(self) -> Cell {
        self.square.cell(0).offset(BLOCK_METRES / 2, BLOCK_METRES / 2)
    }

    /// The chunks of the square and of the eight blocks.
    pub fn chunks(self) -> impl Iterator<Item = ChunkKey> {
        chunks_around(self.square, 1)
    }

    /// The cover that the village lays down at the centre of a quad, if any.
    pub(super) fn cover(self, place: Cell) -> Option<Cover> {
        let (x, z) = (place.x - self.centre().x, place.z - self.centre().z);
        let (half, edge) = (BLOCK_METRES / 2, 3 * BLOCK_METRES / 2);
        let on_lane = |metres: i64| (metres.abs() - half).abs() < 2;
        let in_block =
            |metres: i64| ((metres + half).rem_euclid(BLOCK_METRES) - half).abs() < half - 4;
        if x.abs().max(z.abs()) >= edge {
            let to_the_road = (x + half).abs() < 2 && (-ROAD_OFFSET_METRES..0).contains(&z);
            return to_the_road.then_some(Cover::Road);
        }
        let is_square = x.abs().max(z.abs()) < half + 2;
        Some(match (is_square, on_lane(x) || on_lane(z), in_block(x) && in_block(z)) {
            (true, ..) => Cover::Cobbles,
            (_, true, _) => Cover::Road,
            (.., true) => Cover::Yard,
            _ => Cover::Grass,
        })
    }
}
