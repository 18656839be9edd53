//! Finds the fire's front, and stands sheets of flame along it.
//!
//! The height of the flames is averaged on a grid of 2 m, and marching squares traces two contours of
//! it. Each piece of a contour becomes one sheet. Neighbouring pieces share an edge, even across chunks,
//! so a front has no seams.

use std::collections::{BTreeMap, BTreeSet};

use bevy::prelude::*;

use super::sheets::{Edge, Sheet, Sheets};
use crate::fire::TILE_SIDE;
use crate::world::ChunkKey;

/// A node of the grid is the mean of a square of cells of this side.
pub const NODE_CELLS: usize = 2;
pub const NODES: usize = TILE_SIDE / NODE_CELLS;
/// The heights of the contours, in metres. The first is the fire's outline, and the second goes round its
/// fiercest part.
const LEVELS: [f32; 2] = [0.3, 1.05];
/// The tips of a sheet's tongues reach this many times as high as the body of its flames.
const TIP_FACTOR: f32 = 2.1;

/// The height of the flames at each node of a chunk, in rows of rising x.
pub type Heights = [[f32; NODES]; NODES];

/// Where a contour crosses the sides of a square, whose corners' values are in order round it. Each
/// crossing comes with the greater value of its side.
fn crossings(values: [f32; 4], level: f32) -> impl Iterator<Item = (Vec2, f32)> {
    const CORNERS: [Vec2; 4] = [Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y];
    [(0, 1), (1, 2), (3, 2), (0, 3)].into_iter().filter_map(move |(a, b)| {
        let share = (level - values[a]) / (values[b] - values[a]);
        let crosses = (values[a] > level) != (values[b] > level);
        crosses.then(|| (CORNERS[a].lerp(CORNERS[b], share), values[a].max(values[b])))
    })
}

/// `ground` gives the height at metres from a chunk's corner, which may be just past its border.
pub fn trace(
    fields: &BTreeMap<ChunkKey, Heights>,
    ground: impl Fn(ChunkKey, Vec2) -> f32,
    sheets: &mut Sheets,
) {
    // A square belongs to the chunk of its least corner, which need not be burning itself.
    let near = |key: ChunkKey, sign: i64| {
        [(0, 0), (1, 0), (0, 1), (1, 1)]
            .map(|(x, z)| ChunkKey { x: key.x + sign * x, z: key.z + sign * z })
    };
    let owners: BTreeSet<ChunkKey> = fields.keys().flat_map(|key| near(*key, -1)).collect();
    for key in owners {
        let near = near(key, 1).map(|key| fields.get(&key));
        let node = |x: usize, z: usize| {
            near[x / NODES + 2 * (z / NODES)].map_or(0.0, |field| field[z % NODES][x % NODES])
        };
        for (x, z) in (0..NODES * NODES).map(|n| (n % NODES, n / NODES)) {
            let values = [node(x, z), node(x + 1, z), node(x + 1, z + 1), node(x, z + 1)];
            let edge = |(within, metres): (Vec2, f32)| {
                let at = (vec2(x as f32, z as f32) + within + 0.5) * NODE_CELLS as f32;
                Edge { foot: at.extend(ground(key, at)).xzy(), metres: 0.5 + metres * TIP_FACTOR }
            };
            for level in LEVELS.into_iter().take_while(|_| values != [0.0; 4]) {
                let mut edges = crossings(values, level).map(edge);
                while let Some((a, b)) = edges.next().zip(edges.next()) {
                    sheets.push((key, Sheet::Between(a, b)));
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::world::corner;

    #[test]
    fn a_front_is_one_closed_sheet_across_chunks_and_as_tall_as_it_is_fierce() {
        // A line along the first row of two chunks, which is fiercer in the second.
        let field =
            |metres: f32| std::array::from_fn(|z| [if z == 0 { metres } else { 0.0 }; NODES]);
        let fields = [(0, 0.5), (1, 1.0)].map(|(x, metres)| (ChunkKey { x, z: 0 }, field(metres)));
        let mut sheets = Sheets::new();
        trace(&fields.into(), |_, _| 0.0, &mut sheets);
        let mut edges = BTreeMap::<[i64; 3], u8>::new();
        for (key, sheet) in &sheets {
            let Sheet::Between(a, b) = sheet else { panic!("{sheet:?}") };
            for edge in [a, b] {
                let at = (corner(*key) - corner(ChunkKey::default())).as_vec3() + edge.foot;
                assert_eq!(edge.metres, 0.5 + TIP_FACTOR * if at.x < 32.0 { 0.5 } else { 1.0 });
                *edges
                    .entry([at.x, at.z, edge.metres].map(|m| (m * 64.0).round() as i64))
                    .or_default() += 1;
            }
        }
        assert!(
            sheets.len() == 4 * NODES + 2 && edges.values().all(|uses| *uses == 2),
            "{edges:?}"
        );
    }
}
