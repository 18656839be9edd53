//! Gathers the burning cells that are in range, once for all that needs them. They become sheets to
//! draw, and clusters from which light, sparks and sound come. It is redone only when the burn or the
//! terrain has changed.

use std::collections::BTreeMap;
use std::sync::Arc;

use bevy::prelude::*;

use super::fronts::{Heights, NODE_CELLS, NODES};
use super::sheets::{Edge, Sheet, Sheets};
use super::{fronts, sheets};
use crate::fire::{Cell, FireType, TILE_CELLS, TILE_SIDE};
use crate::frame::{Burn, BurnMap, Frame, GroundState, Patch};
use crate::position::WorldPosition;
use crate::rng::Stream;
use crate::view::scene::{Eye, ViewState};
use crate::view::terrain::Terrain;
use crate::world::{Chunk, ChunkKey, Cover, cell_corner, chunks_around, corner};

/// Cells are clustered in squares of this side. The squares are fixed, so lights never jump between them.
const CLUSTER_CELLS: usize = 8;
const CLUSTERS: usize = TILE_SIDE / CLUSTER_CELLS;
/// One burning cell in this many has a small flame of its own, which fills in between the fronts.
const CELLS_PER_SMALL_FLAME: u64 = 6;
/// Quenched ground steams while a cell at any of these offsets from it is still hot.
const AROUND: [(i64, i64); 8] =
    [(-2, -2), (2, -2), (-2, 2), (2, 2), (-5, 0), (5, 0), (0, -5), (0, 5)];

pub struct Steam {
    pub foot: WorldPosition,
    pub stream: Stream,
}

/// The burning cells of one square, taken together.
pub struct FireCluster {
    /// The mean position of its flames, weighted by their heights.
    pub centre: WorldPosition,
    /// The ground at the middle of its square, which never moves.
    pub middle: WorldPosition,
    /// The sum of the heights of its flames, in metres.
    pub strength: f32,
    pub stream: Stream,
}

#[derive(Resource, Default)]
pub struct VisibleFires {
    pub sheets: Sheets,
    pub clusters: Vec<FireCluster>,
    /// Where water has met hot ground.
    pub steam: Vec<Steam>,
    /// The chunks that have any flames.
    pub burning_chunks: Vec<ChunkKey>,
    gathered_from: BurnMap,
}

/// Flames are tallest at the front, and die down as the fuel goes.
fn flame_metres(burn: Burn, cover: Cover, is_house: bool, fire_type: Option<FireType>) -> f32 {
    let vigour = 1.15 - f32::from(burn.used()) * 0.13;
    let metres = match cover {
        _ if burn.ground() == GroundState::Oily => 2.6,
        _ if is_house => 2.8,
        // The wall of an active crown fire stands well over the trees, and is gone behind the front.
        _ if burn.is_fierce() && fire_type == Some(FireType::ActiveCrown) => 11.0 * vigour * vigour,
        _ if burn.is_fierce() => 3.8 * vigour,
        Cover::Forest | Cover::Scrub => 2.3 * vigour,
        _ => 1.5 * vigour,
    };
    metres * [0.0, 0.0, 0.6, 1.0][usize::from(burn.heat())]
}

impl FireCluster {
    /// From 0 toward 1. It saturates, so one cell more or less in a large fire changes next to nothing.
    pub fn brightness(&self) -> f32 {
        self.strength / (self.strength + 30.0)
    }
}

impl VisibleFires {
    /// How fiercely the flames nearby beat on someone, from 0 toward 1.
    pub fn heat_at(&self, eye: Eye) -> f32 {
        const REACH_METRES: f32 = 14.0;
        let nearness =
            |fire: &FireCluster| (1.0 - eye.to(fire.centre).length() / REACH_METRES).max(0.0);
        let sum: f32 =
            self.clusters.iter().map(|fire| fire.strength * nearness(fire).powi(2)).sum();
        sum / (sum + 14.0)
    }

    /// Adds a chunk's clusters, steam, trees and small flames. It returns the heights that fronts are traced from.
    fn add(&mut self, frame: &Frame, key: ChunkKey, chunk: &Chunk) -> Heights {
        const HALF: usize = TILE_SIDE / 2;
        // A chunk holds two rows of two coarse cells.
        let types = [0, HALF]
            .map(|z| [0, HALF].map(|x| frame.arrivals.fire_type_near(key.cell(z * TILE_SIDE + x))));
        let type_at = |cell: usize| types[cell / TILE_SIDE / HALF][cell % TILE_SIDE / HALF];
        let map = &frame.burn;
        let (patch, stream) = (map.cells(key), Stream::named("flames").at(key.x, key.z));
        // For each cell under a house, whether that still stands.
        let mut houses = [None; TILE_CELLS];
        for house in chunk.all_things().filter(|thing| thing.is_building()) {
            let is_standing = map.is_standing(key, house);
            house.cells().for_each(|cell| houses[cell] = Some(is_standing));
        }
        let trees = chunk.things.iter().filter(|thing| thing.kind.is_tree());
        self.sheets.extend(trees.filter_map(|tree| {
            Some((key, sheets::on_tree(chunk, patch, tree, type_at(tree.root_cell()))?))
        }));
        let (mut heights, mut clusters) =
            ([[0.0; NODES]; NODES], [Vec4::ZERO; CLUSTERS * CLUSTERS]);
        let ground = |at: Vec2| at.extend(chunk.height(at)).xzy();
        for cell in (0..TILE_CELLS).filter(|cell| Burn(patch[*cell]).heat() > 0) {
            let (x, z, burn) = (cell % TILE_SIDE, cell / TILE_SIDE, Burn(patch[cell]));
            let (foot, stream) = (ground(cell_corner(cell) + 0.5), stream.with(cell as u64));
            let metres =
                flame_metres(burn, chunk.cover_of(cell), houses[cell].is_some(), type_at(cell));
            clusters[z / CLUSTER_CELLS * CLUSTERS + x / CLUSTER_CELLS] += foot.extend(1.0) * metres;
            if metres > 0.0 && houses[cell] != Some(true) {
                heights[z / NODE_CELLS][x / NODE_CELLS] += metres / NODE_CELLS.pow(2) as f32;
                let flame = Sheet::Single(Edge { foot, metres: 1.5 * metres }, 0.4 + 0.4 * metres);
                self.sheets.extend(
                    stream.to_bits().is_multiple_of(CELLS_PER_SMALL_FLAME).then_some((key, flame)),
                );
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
        let clusters = (0..).zip(clusters).filter(|(_, sum)| sum.w > 0.0);
        self.clusters.extend(clusters.map(|(n, sum): (usize, Vec4)| {
            let square = vec2((n % CLUSTERS) as f32, (n / CLUSTERS) as f32);
            FireCluster {
                centre: corner(key) + sum.xyz() / sum.w,
                middle: corner(key) + ground((square + 0.5) * CLUSTER_CELLS as f32),
                strength: sum.w,
                stream: stream.at(n as i64, 0),
            }
        }));
        heights
    }
}

pub fn gather(view: Res<ViewState>, terrain: Res<Terrain>, mut fires: ResMut<VisibleFires>) {
    let map = &view.frame.burn;
    if fires.gathered_from.is(map) && !terrain.is_changed() {
        return;
    }
    *fires = VisibleFires { gathered_from: map.clone(), ..default() };
    let mut fields = BTreeMap::new();
    let is_warm = |patch: &Arc<Patch>| patch.iter().any(|cell| Burn(*cell).heat() > 0);
    for (key, loaded) in terrain.in_range().filter(|(key, _)| map.patch(*key).is_some_and(is_warm))
    {
        let clusters = fires.clusters.len();
        let heights = fires.add(&view.frame, key, &loaded.chunk);
        if fires.clusters.len() > clusters {
            fires.burning_chunks.push(key);
            fields.insert(key, heights);
        }
    }
    // A house may be alight only where it reaches onto another chunk.
    let is_near_fire = |key: ChunkKey| chunks_around(key, 1).any(|key| fields.contains_key(&key));
    for (key, loaded) in terrain.in_range().filter(|(key, _)| is_near_fire(*key)) {
        let houses = loaded.chunk.things.iter().filter(|thing| thing.is_building());
        for house in houses.filter(|house| house.burns() && map.is_standing(key, house)) {
            let sheets = sheets::on_house(map, key, &loaded.chunk, house);
            fires.sheets.extend(sheets.into_iter().map(|sheet| (key, sheet)));
        }
    }
    let ground = |key: ChunkKey, at: Vec2| {
        let under = terrain.under(corner(key) + at.extend(0.0).xzy());
        under.map_or(f32::NAN, |(chunk, within)| chunk.height(within.xz()))
    };
    fronts::trace(&fields, ground, &mut fires.sheets);
    // A front's edge may lie on a chunk that is out of range.
    let is_lost =
        |sheet: &Sheet| matches!(sheet, Sheet::Between(a, b) if (a.foot + b.foot).is_nan());
    fires.sheets.retain(|(_, sheet)| !is_lost(sheet));
}
