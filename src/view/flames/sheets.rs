//! A sheet of flame, which is an upright quad, and the sheets that climb burning houses and trees.

use bevy::prelude::*;

use crate::fire::FireType;
use crate::frame::{Burn, BurnMap, Patch};
use crate::render::QUAD_CORNERS;
use crate::view::scenery::roof_height;
use crate::world::{Chunk, ChunkKey, Thing};

/// Flames stand this far off a wall, clear of its timbers.
const OFF_WALL_METRES: f32 = 0.25;
/// Each wall has this many sheets.
const BAYS: u8 = 4;

/// One upright edge of a sheet.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Edge {
    /// From its chunk's corner.
    pub foot: Vec3,
    pub metres: f32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sheet {
    /// A piece of the fire's front. Sheets that share an edge join without a seam.
    Between(Edge, Edge),
    /// The same, along a wall or a roof.
    OnBuilding(Edge, Edge),
    /// It stands alone, turns to face the eye, and tapers over this half width in metres.
    Single(Edge, f32),
}

pub type Sheets = Vec<(ChunkKey, Sheet)>;

/// From 0 when a cell catches, to 1 once the flames have reached the top of what stands on it.
fn climbed(burn: Burn) -> f32 {
    (f32::from(burn.used()) / 3.0).min(1.0)
}

/// The flame on a tree, if it is burning. Fire runs up the trunk, and then takes the crown.
///
/// On a landscape the type of the fire decides. A surface fire stays at the foot of the trunk, and a
/// passive crown fire takes only some of the trees.
pub fn on_tree(
    chunk: &Chunk,
    patch: &Patch,
    tree: &Thing,
    fire_type: Option<FireType>,
) -> Option<Sheet> {
    const TREES_PER_TORCH: usize = 3;
    let torches = match fire_type {
        Some(FireType::Surface) => false,
        Some(FireType::PassiveCrown) => tree.root_cell().is_multiple_of(TREES_PER_TORCH),
        Some(FireType::ActiveCrown) | None => true,
    };
    let (burn, size) = (Burn(patch[tree.root_cell()]), tree.metres());
    // By the fuel used: where the flames start, their height and their half width, in shares of the tree's.
    let stages = [
        (0.0, 0.4, 0.25),
        (0.0, 0.8, 0.35),
        (0.05, 1.7, 0.7),
        (0.1, 1.9, 0.75),
        (0.1, 1.4, 0.6),
        (0.05, 0.8, 0.35),
        (0.0, 0.35, 0.2),
    ];
    let (lift, height, width) =
        stages.get(usize::from(burn.used())).filter(|_| burn.is_burning())?;
    let (lift, height, width) = if torches { (lift, height, width) } else { (&0.0, &0.2, &0.15) };
    let edge = Edge { foot: chunk.foot(tree) + Vec3::Y * size.y * *lift, metres: size.y * height };
    Some(Sheet::Single(edge, size.x * width))
}

/// The flames up each wall of a standing house, and along its roof.
pub fn on_house(map: &BurnMap, key: ChunkKey, chunk: &Chunk, house: &Thing) -> Vec<Sheet> {
    // Only a small part of an imported model, such as its spire, may be as high as its box.
    let height = if house.kind.is_house() { 1.0 } else { 0.5 };
    let (foot, size) = (chunk.foot(house), house.metres() * vec3(1.0, height, 1.0));
    let (half, axis) = (size.xz() / 2.0, house.axis());
    let burn_near = |at: Vec2| {
        let inner = (half - 0.75).max(Vec2::ZERO);
        let cell = (house.centre() + axis.rotate(at.clamp(-inner, inner))).floor().as_i64vec2();
        Some(map.at(key.cell(0).offset(cell.x, cell.y))).filter(|burn| burn.is_burning())
    };
    let on_wall = |at: Vec2| {
        let metres = burn_near(at).map_or(0.0, |burn| 2.0 + 1.5 * size.y * climbed(burn));
        Edge { foot: foot + axis.rotate(at).extend(0.0).xzy(), metres }
    };
    let on_roof = |at: Vec2| {
        let metres = burn_near(at).map_or(0.0, |burn| 8.0 * climbed(burn).powi(2));
        let roof = roof_height(house, at) * height - 0.4;
        Edge { foot: foot + axis.rotate(at).extend(roof).xzy(), metres }
    };

    let walls =
        (0..4).map(|n| [n, (n + 1) % 4].map(|n| QUAD_CORNERS[n] * (half + OFF_WALL_METRES)));
    let mut sheets = Vec::new();
    // Each line of sheets is lower at its ends, by a factor.
    let mut line = |[from, to]: [Vec2; 2], edge: &dyn Fn(Vec2) -> Edge, ends: f32| {
        let edge = |n: u8| {
            let Edge { foot, metres } = edge(from.lerp(to, f32::from(n) / f32::from(BAYS)));
            Edge { foot, metres: metres * if n.is_multiple_of(BAYS) { ends } else { 1.0 } }
        };
        let pairs = (0..BAYS).map(|n| (edge(n), edge(n + 1)));
        let alight = pairs.filter(|(a, b)| a.metres + b.metres > 0.0);
        sheets.extend(alight.map(|(a, b)| Sheet::OnBuilding(a, b)));
    };
    walls.for_each(|wall| line(wall, &on_wall, 0.25));
    for along in Vec2::AXES {
        line([-half * along, half * along], &on_roof, 0.1);
    }
    sheets
}
