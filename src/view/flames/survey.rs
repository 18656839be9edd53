//! The burning cells in sight, gathered once for the flames, the smoke and the lights.

use std::sync::Arc;

use bevy::prelude::*;

use crate::fire::{TILE_CELLS, TILE_SIDE};
use crate::position::WorldPosition;
use crate::rng::Stream;
use crate::sim::{Burn, BurnMap, Patch, Surface};
use crate::view::ViewState;
use crate::view::meshes::roof_height;
use crate::view::scenery::Scenery;
use crate::world::{Chunk, ChunkKey, Cover, ThingKind, cell_corner, corner};

/// Cells merge in squares of this side. The squares are fixed, so lights never jump between them.
const BLOCK_CELLS: usize = 8;

pub struct Flame {
    pub foot: WorldPosition,
    pub metres: f32,
    pub stream: Stream,
}

pub struct Block {
    pub centre: WorldPosition,
    /// The heights of its flames, added up.
    pub strength: f32,
    pub stream: Stream,
}

#[derive(Resource, Default)]
pub struct VisibleFires {
    pub flames: Vec<Flame>,
    pub blocks: Vec<Block>,
    /// The chunks that have any.
    pub threatened: Vec<ChunkKey>,
    surveyed: BurnMap,
}

pub(super) fn survey(view: Res<ViewState>, scenery: Res<Scenery>, mut fires: ResMut<VisibleFires>) {
    let map = &view.frame.burn;
    if fires.surveyed.is(map) && !scenery.is_changed() {
        return;
    }
    *fires = VisibleFires { surveyed: map.clone(), ..default() };
    for (key, loaded) in scenery.in_sight() {
        let is_alight = |patch: &&Arc<Patch>| patch.iter().any(|cell| Burn(*cell).is_burning());
        let Some(patch) = map.patch(key).filter(is_alight) else { continue };
        fires.threatened.push(key);
        let shapes = flame_shapes(map, key, &loaded.chunk);
        let stream = Stream::named("flames").at(key.x, key.z);
        let mut blocks = [Vec4::ZERO; TILE_CELLS / BLOCK_CELLS / BLOCK_CELLS];
        for cell in (0..TILE_CELLS).filter(|cell| Burn(patch[*cell]).is_burning()) {
            let ((x, z), (lift, metres)) = ((cell % TILE_SIDE, cell / TILE_SIDE), shapes[cell]);
            let at = cell_corner(cell) + 0.5;
            let foot = at.extend(loaded.chunk.height(at) + lift).xzy();
            let metres = metres * if Burn(patch[cell]).heat() == 3 { 1.0 } else { 0.6 };
            let stream = stream.with(cell as u64);
            fires.flames.push(Flame { foot: corner(key) + foot, metres, stream });
            blocks[z / BLOCK_CELLS * (TILE_SIDE / BLOCK_CELLS) + x / BLOCK_CELLS] +=
                foot.extend(1.0) * metres;
        }
        let blocks = (0..).zip(blocks).filter(|(_, sum)| sum.w > 0.0);
        fires.blocks.extend(blocks.map(|(n, sum)| Block {
            centre: corner(key) + sum.xyz() / sum.w,
            strength: sum.w,
            stream: stream.at(n, 0),
        }));
    }
}

/// For each cell, how far above the ground its flame starts, and how tall it is.
fn flame_shapes(map: &BurnMap, key: ChunkKey, chunk: &Chunk) -> [(f32, f32); TILE_CELLS] {
    let patch = map.cells(key);
    // Flames are tallest at the front, and die down as the fuel goes.
    let vigour = |cell: usize| 1.15 - f32::from(Burn(patch[cell]).used()) * 0.13;
    let mut shapes = std::array::from_fn(|cell| match chunk.cover_of(cell) {
        _ if Burn(patch[cell]).surface() == Surface::Oily => (0.0, 2.6),
        Cover::Forest | Cover::Scrub => (0.0, 2.3 * vigour(cell)),
        _ => (0.0, 1.5 * vigour(cell)),
    });
    for thing in &chunk.things {
        let climbed =
            |cell: usize| (f32::from(Burn(patch[cell]).used()) / 2.0 - 0.3).clamp(0.0, 1.0);
        if matches!(thing.kind, ThingKind::Pine | ThingKind::Oak) {
            shapes[thing.root_cell()] = (thing.metres().y * 0.45 * climbed(thing.root_cell()), 5.5);
        } else if thing.kind.is_house() {
            let is_standing = map.damage(key, thing) < 1.0;
            for cell in thing.cells() {
                let at = cell_corner(cell) + 0.5 - thing.centre();
                shapes[cell] =
                    (if is_standing { roof_height(thing, at) * climbed(cell) } else { 0.5 }, 2.8);
            }
        }
    }
    shapes
}
