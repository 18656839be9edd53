//! The burning cells in sight, gathered once for the flames, the lights and the sound.

use std::collections::BTreeMap;
use std::sync::Arc;

use bevy::prelude::*;

use super::fronts::{self, Heights, NODE_CELLS, NODES};
use super::sheets::{self, Edge, Sheet, Sheets};
use crate::fire::{Cell, TILE_CELLS, TILE_SIDE};
use crate::frame::{Burn, BurnMap, GroundState, Patch};
use crate::position::WorldPosition;
use crate::rng::Stream;
use crate::view::ViewState;
use crate::view::scenery::Scenery;
use crate::world::{Chunk, ChunkKey, Cover, cell_corner, chunks_around, corner};

/// Cells merge in squares of this side. The squares are fixed, so lights never jump between them.
const BLOCK_CELLS: usize = 8;
const BLOCKS: usize = TILE_SIDE / BLOCK_CELLS;
/// One burning cell in this many has a small flame of its own, which fills in between the fronts.
const TORCH_CELLS: u64 = 6;
/// Quenched ground steams while any of these cells from it is still hot.
const AROUND: [(i64, i64); 8] =
    [(-2, -2), (2, -2), (-2, 2), (2, 2), (-5, 0), (5, 0), (0, -5), (0, 5)];

pub struct Steam {
    pub foot: WorldPosition,
    pub stream: Stream,
}

pub struct Block {
    /// Where its flames are, on the whole.
    pub centre: WorldPosition,
    /// The ground at the middle of its square, which never moves.
    pub middle: WorldPosition,
    /// The heights of its flames, added up.
    pub strength: f32,
    pub stream: Stream,
}

#[derive(Resource, Default)]
pub struct VisibleFires {
    pub(super) sheets: Sheets,
    pub blocks: Vec<Block>,
    /// Where water has met hot ground.
    pub steam: Vec<Steam>,
    /// The chunks that have any flames.
    pub threatened: Vec<ChunkKey>,
    surveyed: BurnMap,
}

/// Flames are tallest at the front, and die down as the fuel goes.
fn flame_metres(burn: Burn, cover: Cover, is_house: bool) -> f32 {
    let vigour = 1.15 - f32::from(burn.used()) * 0.13;
    let metres = match cover {
        _ if burn.ground() == GroundState::Oily => 2.6,
        _ if is_house => 2.8,
        _ if burn.is_fierce() => 3.8 * vigour,
        Cover::Forest | Cover::Scrub => 2.3 * vigour,
        _ => 1.5 * vigour,
    };
    metres * [0.0, 0.0, 0.6, 1.0][usize::from(burn.heat())]
}

impl Block {
    /// From 0 toward 1. It saturates, so one cell more or less in a large fire changes next to nothing.
    pub fn brightness(&self) -> f32 {
        self.strength / (self.strength + 30.0)
    }
}

impl VisibleFires {
    /// Adds all but its fronts and its houses, and gives the heights that those are traced from.
    fn add(&mut self, map: &BurnMap, key: ChunkKey, chunk: &Chunk) -> Heights {
        let (patch, stream) = (map.cells(key), Stream::named("flames").at(key.x, key.z));
        // For each cell under a house, whether that still stands.
        let mut houses = [None; TILE_CELLS];
        for house in chunk.all_things().filter(|thing| thing.is_building()) {
            let is_standing = map.is_standing(key, house);
            house.cells().for_each(|cell| houses[cell] = Some(is_standing));
        }
        let trees = chunk.things.iter().filter(|thing| thing.kind.is_tree());
        self.sheets
            .extend(trees.filter_map(|tree| Some((key, sheets::on_tree(chunk, patch, tree)?))));
        let (mut heights, mut blocks) = ([[0.0; NODES]; NODES], [Vec4::ZERO; BLOCKS * BLOCKS]);
        let ground = |at: Vec2| at.extend(chunk.height(at)).xzy();
        for cell in (0..TILE_CELLS).filter(|cell| Burn(patch[*cell]).heat() > 0) {
            let (x, z, burn) = (cell % TILE_SIDE, cell / TILE_SIDE, Burn(patch[cell]));
            let (foot, stream) = (ground(cell_corner(cell) + 0.5), stream.with(cell as u64));
            let metres = flame_metres(burn, chunk.cover_of(cell), houses[cell].is_some());
            blocks[z / BLOCK_CELLS * BLOCKS + x / BLOCK_CELLS] += foot.extend(1.0) * metres;
            if metres > 0.0 && houses[cell] != Some(true) {
                heights[z / NODE_CELLS][x / NODE_CELLS] += metres / NODE_CELLS.pow(2) as f32;
                let torch = Sheet::Torch(Edge { foot, metres: 1.5 * metres }, 0.4 + 0.4 * metres);
                self.sheets
                    .extend(stream.to_bits().is_multiple_of(TORCH_CELLS).then_some((key, torch)));
            }
        }
        let is_hot =
            |cell: Cell| AROUND.iter().any(|(x, z)| map.at(cell.offset(*x, *z)).heat() > 0);
        for cell in (0..TILE_CELLS).filter(|cell| Burn(patch[*cell]).ground() == GroundState::Wet) {
            if Burn(patch[cell]).used() > 0 && is_hot(key.cell(cell)) {
                let foot = corner(key) + ground(cell_corner(cell) + 0.5);
                self.steam.push(Steam { foot, stream: stream.with(cell as u64) });
            }
        }
        let blocks = (0..).zip(blocks).filter(|(_, sum)| sum.w > 0.0);
        self.blocks.extend(blocks.map(|(n, sum): (usize, Vec4)| {
            let square = vec2((n % BLOCKS) as f32, (n / BLOCKS) as f32);
            Block {
                centre: corner(key) + sum.xyz() / sum.w,
                middle: corner(key) + ground((square + 0.5) * BLOCK_CELLS as f32),
                strength: sum.w,
                stream: stream.at(n as i64, 0),
            }
        }));
        heights
    }
}

pub(super) fn survey(view: Res<ViewState>, scenery: Res<Scenery>, mut fires: ResMut<VisibleFires>) {
    let map = &view.frame.burn;
    if fires.surveyed.is(map) && !scenery.is_changed() {
        return;
    }
    *fires = VisibleFires { surveyed: map.clone(), ..default() };
    let mut fields = BTreeMap::new();
    let is_warm = |patch: &Arc<Patch>| patch.iter().any(|cell| Burn(*cell).heat() > 0);
    for (key, loaded) in scenery.in_sight().filter(|(key, _)| map.patch(*key).is_some_and(is_warm))
    {
        let blocks = fires.blocks.len();
        let heights = fires.add(map, key, &loaded.chunk);
        if fires.blocks.len() > blocks {
            fires.threatened.push(key);
            fields.insert(key, heights);
        }
    }
    for (key, loaded) in scenery.in_sight() {
        // A house may be alight only where it reaches onto another chunk.
        let is_near_fire = chunks_around(key, 1).any(|key| fields.contains_key(&key));
        let houses = loaded
            .chunk
            .things
            .iter()
            .take_while(|_| is_near_fire)
            .filter(|thing| thing.is_building());
        let sheets = houses
            .filter(|house| house.burns() && map.is_standing(key, house))
            .flat_map(|house| sheets::on_house(map, (key, &loaded.chunk), house));
        fires.sheets.extend(sheets.map(|sheet| (key, sheet)));
    }
    let ground = |key: ChunkKey, at: Vec2| {
        let under = scenery.under(corner(key) + at.extend(0.0).xzy());
        under.map_or(f32::NAN, |(loaded, within)| loaded.chunk.height(within.xz()))
    };
    fronts::trace(&fields, ground, &mut fires.sheets);
    // A front's edge may lie on a chunk that is out of sight.
    fires
        .sheets
        .retain(|(_, sheet)| !matches!(sheet, Sheet::Between(a, b) if (a.foot + b.foot).is_nan()));
}
