//! What stands in a village of the generator's kind: a square with a well and props, and eight
//! blocks of houses round it. Positions are in metres from the corner of each chunk.

use bevy::math::{DVec2, dvec2};

use super::entries::Placement;
use crate::files::toml_file::Within;
use crate::rng::{HashRng, Stream};
use crate::world::ChunkKey;
use crate::world::map::place_of;

struct Builder {
    rng: HashRng,
    corner: DVec2,
    placements: Vec<Placement>,
}

/// The placements on one of a village's nine chunks.
pub(super) fn placements(seed: u64, key: ChunkKey, is_square: bool) -> Vec<Placement> {
    let rng = HashRng::new(seed, Stream::named("things").at(key.x, key.z));
    let mut builder = Builder { rng, corner: place_of(key.cell(0)), placements: Vec::new() };
    if is_square {
        builder.square()
    } else {
        builder.block()
    }
    builder.placements
}

impl Builder {
    fn put(&mut self, kind: &str, centre: DVec2, size: Option<[f64; 3]>) {
        let (size, variant) =
            (size.map(|size| size.map(Within)), Some(Within(self.rng.below(256) as f64)));
        let placement = Placement::new(kind, self.corner + centre);
        self.placements.push(Placement { size, variant, ..placement });
    }

    fn square(&mut self) {
        self.put("well", dvec2(16.0, 12.0), None);
        for at in [dvec2(9.0, 9.0), dvec2(23.0, 9.0), dvec2(9.0, 23.0), dvec2(23.0, 23.0)] {
            self.put("lamp", at, None);
        }
        for n in 0..5u8 {
            let at = dvec2(26.0 + f64::from(n % 2) * 1.25, 4.0 + f64::from(n));
            self.put(if n < 3 { "crate" } else { "barrel" }, at, None);
        }
        self.put("cart", dvec2(10.5, 15.5), None);
        self.put("flag", dvec2(20.0, 9.0), None);
        self.put("washing", dvec2(16.0, 26.5), None);
    }

    /// Twelve houses round a yard. Each overlaps its neighbours and stands a little in front of
    /// them or behind, so that the block has no gap to see through and no two walls in one plane.
    fn block(&mut self) {
        /// The centres of a grid of four by four lots. The four in the middle are the yard.
        const LOTS: [f64; 4] = [5.5, 12.5, 19.5, 26.5];
        for (column, row) in (0..16).map(|n| (n % 4, n / 4)) {
            let mut centre = dvec2(LOTS[column], LOTS[row]);
            let set_back = |lot: usize, along: usize| {
                (if along == 1 { 0.125 } else { -0.25 }) * if lot == 0 { -1.0 } else { 1.0 }
            };
            let (width, depth) = match (column % 3 == 0, row % 3 == 0) {
                (false, false) => continue,
                (true, true) => (7.0, 7.0),
                (true, false) => {
                    centre.x += set_back(column, row);
                    (5.5, 7.75)
                }
                (false, true) => {
                    centre.y += set_back(row, column);
                    (7.75, 5.5)
                }
            };
            let kind = if self.rng.chance(3, 5) { "house" } else { "timber-house" };
            let storeys = if self.rng.chance(1, 2) { 5.0 } else { 3.125 };
            let eaves = storeys + ((column + 2 * row) % 4) as f64 * 0.125;
            self.put(kind, centre, Some([width, eaves, depth]));
        }
        self.put("oak", dvec2(16.0, 16.0), Some([6.0, 9.0, 6.0]));
        self.put("lamp", dvec2(1.75, 9.5), None);
        self.put("lamp", dvec2(22.5, 30.25), None);
        for at in [dvec2(1.75, 20.0), dvec2(30.25, 13.0), dvec2(13.0, 1.75)] {
            match self.rng.below(5) {
                0 => self.put("barrel", at, None),
                1 | 2 => self.put("crate", at, None),
                _ => {}
            }
        }
    }
}
