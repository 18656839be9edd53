//! Paints a frame's fire over a far tile, and finds the flames that stand on it.
//!
//! A frame has the fire in square metres near people and houses. On a landscape it also has all of it in
//! cells of 16 m, whose outline is smoothed here. The fine layer alone counts wherever someone has worked or
//! the level has built, since a coarse cell there would blacken ground that was saved.

use std::collections::BTreeMap;

use bevy::prelude::*;

use super::key::{FarKey, TEXELS};
use super::tile::{FarTile, LandTexel};
use crate::fire::{COARSE_METRES, FireType, TILE_CELLS, TILE_SIDE};
use crate::frame::{ArrivalMap, Burn, Frame, GroundState, PatchMap};
use crate::rng::{HashRng, Stream};
use crate::view::scene::palette;
use crate::world::map::{bilinear, cells, grid_index};
use crate::world::{Blueprint, ChunkKey, cell_corner};

const SIZE: UVec2 = UVec2::splat(TEXELS as u32);
/// Flames are gathered in squares of this many texels.
const FLAME_TEXELS: f32 = 3.0;
/// It is `CHARRED` in `horizon.wgsl`.
const CHARRED: f32 = 200.0;
/// The metres along a patch of arrivals.
const ARRIVAL_PATCH_METRES: i64 = 256;

pub struct PaintedTile {
    /// The land's colour, and how charred it is: up to [`CHARRED`], and beyond that it glows.
    pub texels: Vec<[u8; 4]>,
    /// The foot of each flame from the tile's corner, and its half width.
    pub flames: Vec<(Vec3, f32)>,
}

/// The shares of a texel that are charred and dug.
#[derive(Clone, Copy, Default)]
struct Marks {
    char: f32,
    dug: f32,
}

/// Whether a square of a layer with squares this large is on the tile, or within `margin` metres of it.
fn overlaps(key: FarKey, square: ChunkKey, metres: i64, margin: i64) -> bool {
    let first = key.first_cell();
    [square.x * metres - first.x, square.z * metres - first.z]
        .iter()
        .all(|start| (1 - metres - margin..key.metres() + margin).contains(start))
}

/// Whether the tile would be painted differently for the two frames.
pub fn differs(key: FarKey, a: &Frame, b: &Frame) -> bool {
    let differs = |a: &PatchMap, b: &PatchMap, metres: i64, margin: i64| {
        let mut changes = a.changes_since(b).chain(b.changes_since(a));
        changes.any(|(square, ..)| overlaps(key, square, metres, margin))
    };
    differs(&a.burn, &b.burn, TILE_SIDE as i64, 0)
        || differs(&a.arrivals, &b.arrivals, ARRIVAL_PATCH_METRES, COARSE_METRES)
}

struct Painter {
    key: FarKey,
    marks: Vec<Marks>,
    /// The indices of the texels that have flames on them.
    glowing: Vec<usize>,
    /// For each square with flames: the sum of their places, their number, and the widest.
    flames: BTreeMap<[i32; 2], (Vec2, f32, f32)>,
}

impl Painter {
    fn add_flame(&mut self, at: Vec2, half_width: f32) {
        let square = at / (FLAME_TEXELS * self.key.texel_metres() as f32);
        let (sum, count, widest) = self.flames.entry(square.as_ivec2().into()).or_default();
        (*sum, *count, *widest) = (*sum + at, *count + 1.0, widest.max(half_width));
        self.glowing.push(grid_index(at.as_uvec2() / self.key.texel_metres() as u32, SIZE));
    }

    fn add_arrivals(&mut self, frame: &Frame) {
        let (key, texel) = (self.key, self.key.texel_metres() as f32);
        // The share that has burnt, on a grid that is no finer than the cells and reaches one step past the tile.
        let step = texel.max(COARSE_METRES as f32);
        let size = UVec2::splat((key.metres() as f32 / step) as u32 + 2);
        let mut burnt = Vec::new();
        let near = frame.arrivals.patches();
        let near =
            near.filter(|(square, _)| overlaps(key, *square, ARRIVAL_PATCH_METRES, COARSE_METRES));
        for (cell, arrival) in near.flat_map(|(square, patch)| ArrivalMap::burnt_in(square, patch))
        {
            let Ok(at) = UVec2::try_from((key.offset_of(cell) / step + 1.0).floor().as_ivec2())
            else {
                continue;
            };
            if at.cmplt(size).all() {
                burnt.resize(size.element_product() as usize, 0.0);
                burnt[grid_index(at, size)] += (f64::from(COARSE_METRES as f32 / step)).powi(2);
            }
            if arrival.is_front && FarKey::containing(key.level, cell) == key {
                let share = match arrival.fire_type {
                    Some(FireType::ActiveCrown) => 1.5,
                    Some(FireType::PassiveCrown) => 1.0,
                    Some(FireType::Surface) | None => 0.6,
                };
                self.add_flame(key.offset_of(cell), COARSE_METRES as f32 * share);
            }
        }
        for (at, marks) in cells(SIZE).zip(&mut self.marks).filter(|_| !burnt.is_empty()) {
            let at = (at.as_vec2() + 0.5) * texel / step + 0.5;
            let value = |corner: UVec2| burnt[grid_index(at.as_uvec2() + corner, size)];
            let share = bilinear(at.fract().as_dvec2(), value) as f32;
            marks.char = ((share - 0.5) * step / texel + 0.5).clamp(0.0, 1.0);
        }
    }

    fn add_burn(&mut self, frame: &Frame, blueprint: &Blueprint) {
        let (key, texel) = (self.key, self.key.texel_metres() as usize);
        // A texel is judged by up to sixteen of its cells, and one wider than a chunk by those of one chunk.
        let side = texel.min(TILE_SIDE);
        let stride = (side / 4).max(1);
        let patches = frame.burn.patches();
        for (chunk, patch) in
            patches.filter(|(chunk, _)| overlaps(key, *chunk, TILE_SIDE as i64, 0))
        {
            let corner = key.offset_of(chunk.cell(0));
            // This has every bit that any cell has.
            let any = Burn(patch.iter().fold(0, |any, cell| any | cell));
            let is_exact = any.ground() != GroundState::Dry || blueprint.changes(chunk);
            for at in cells(UVec2::splat((TILE_SIDE / side) as u32)) {
                let mut own = Marks::default();
                for sample in cells(UVec2::splat((side / stride) as u32)) {
                    let cell = at * side as u32 + sample * stride as u32;
                    let burn = Burn(patch[grid_index(cell, UVec2::splat(TILE_SIDE as u32))]);
                    let weight = (stride as f32 / side as f32).powi(2);
                    own.char += weight * f32::from(burn.has_caught());
                    own.dug += weight * f32::from(burn.ground() == GroundState::Dug);
                }
                let marks =
                    &mut self.marks[grid_index((corner / texel as f32).as_uvec2() + at, SIZE)];
                *marks =
                    if is_exact { own } else { Marks { char: own.char.max(marks.char), ..own } };
            }
            for cell in (0..TILE_CELLS).take_while(|_| any.is_burning()) {
                if Burn(patch[cell]).is_burning() {
                    self.add_flame(corner + cell_corner(cell) + 0.5, 1.8);
                }
            }
        }
    }
}

pub fn paint(key: FarKey, tile: &FarTile, frame: &Frame, blueprint: &Blueprint) -> PaintedTile {
    let marks = vec![default(); TEXELS * TEXELS];
    let mut painter = Painter { key, marks, glowing: Vec::new(), flames: default() };
    painter.add_arrivals(frame);
    painter.add_burn(frame, blueprint);
    let texel = |(LandTexel { color, is_fuel }, Marks { char, dug }): (&LandTexel, Marks)| {
        // A dug line is narrower than a large texel, and must still show.
        let [r, g, b] =
            if dug > 0.0 { palette::mix(*color, palette::CLAY, dug.sqrt()) } else { *color };
        [r, g, b, (char * CHARRED) as u8 * u8::from(*is_fuel)]
    };
    let mut texels = Vec::from_iter(tile.land.iter().zip(painter.marks).map(texel));
    painter.glowing.into_iter().for_each(|index| texels[index][3] = u8::MAX);
    // Flames that stood in rows, all of a size, would show the grid that they come from.
    let flame = |([x, z], (sum, count, widest)): ([i32; 2], (Vec2, f32, f32))| {
        let mut rng = HashRng::new(0, Stream::named("far flames").at(x.into(), z.into()));
        let width = widest.max(FLAME_TEXELS * 0.6 * key.texel_metres() as f32);
        let at = sum / count + (vec2(rng.unit_f32(), rng.unit_f32()) - 0.5) * width;
        (at.extend(tile.heights.at(at)).xzy(), width * rng.between(0.55, 1.35))
    };
    PaintedTile { texels, flames: painter.flames.into_iter().map(flame).collect() }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::view::far_land::BuiltFarTile;
    use crate::world::ChunkStore;

    #[test]
    fn a_burn_its_flames_and_a_dug_line_show_at_each_level_and_a_rewind_takes_them_back() {
        const BURNING: u8 = 2;
        const DUG: u8 = (GroundState::Dug as u8) << 5;
        // Open meadow, north of the village. Its first half is ash, then come flames, and then a line.
        let (store, chunk) = (ChunkStore::generated(3), ChunkKey { x: 1, z: -4 });
        let mut frame = Frame::default();
        let cell = |n: usize| match n / TILE_SIDE {
            ..16 => Burn::ASH.0,
            16 => BURNING,
            24..27 => DUG,
            _ => 0,
        };
        frame.burn.set(chunk, std::array::from_fn(cell));
        for key in (0..4).map(|level| FarKey::containing(level, chunk.cell(0))) {
            let tile = BuiltFarTile::new(&store, key).tile;
            let [before, after] =
                [&Frame::default(), &frame].map(|it| paint(key, &tile, it, store.blueprint()));
            let at = |z: i64| {
                let texel = key.offset_of(chunk.cell(0).offset(16, z)) / key.texel_metres() as f32;
                grid_index(texel.as_uvec2(), SIZE)
            };
            assert_eq!([before.texels[at(4)][3], after.texels[at(4)][3]], [0, CHARRED as u8]);
            assert_eq!(after.texels[at(16)][3], u8::MAX);
            assert!(after.texels[at(25)][1] < before.texels[at(25)][1]);
            let row = key.offset_of(chunk.cell(0)).y + 16.5;
            assert!(before.flames.is_empty() && !after.flames.is_empty());
            assert!(
                after
                    .flames
                    .iter()
                    .all(|(foot, _)| (foot.z - row).abs() <= key.texel_metres() as f32)
            );
            assert!(differs(key, &frame, &default()) && differs(key, &default(), &frame));
            assert!(!differs(FarKey { x: key.x + 1, ..key }, &frame, &default()));
        }
    }
}
