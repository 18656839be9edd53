//! Makes one tile of the far land, on any thread: its mesh, the colour of each texel, and its buildings.

use bevy::prelude::*;

use super::key::{FarKey, TEXELS};
use super::mesh::{self, FarPlant, Heights, MAX_PLANTS, MeshParts, QUADS};
use super::revisions::revision;
use super::survey::{EXACT_LEVEL, TileSurvey};
use crate::render::Rgb;
use crate::rng::{HashRng, Stream};
use crate::view::scene::palette;
use crate::view::scenery::{Plant, Species};
use crate::view::terrain::GroundColors;
use crate::world::map::{cells, place_of};
use crate::world::{ChunkKey, ChunkStore, Cover, Thing};

/// Above this level a tree would be smaller than a pixel, and woods are only painted.
const PLANTED_LEVEL: u8 = 3;
/// On a tile that is not made from chunks, woods have a tree for each square of this many texels.
const TREE_TEXELS: u32 = 3;
/// The colour of all that is past a landscape's edge.
const UNSURVEYED: Rgb = [122, 118, 104];

/// One texel, before any fire.
#[derive(Clone, Copy)]
pub struct LandTexel {
    pub color: Rgb,
    pub is_fuel: bool,
}

pub struct FarBuilding {
    pub chunk: ChunkKey,
    pub thing: Thing,
    /// From the tile's corner.
    pub foot: Vec3,
}

/// What is kept of a tile outside the GPU.
pub struct FarTile {
    pub heights: Heights,
    pub land: Vec<LandTexel>,
    pub buildings: Vec<FarBuilding>,
    pub parts: MeshParts,
    /// That of the level's entries which it was made from.
    pub revision: u64,
}

pub struct BuiltFarTile {
    pub(super) tile: FarTile,
    pub(super) mesh: Mesh,
    pub bytes: u64,
}

impl BuiltFarTile {
    /// No tile takes more. Nearly all of it is for the most plants that one may have.
    pub const MAX_BYTES: u64 = 580 << 10;
    const MAX_BUILDINGS: usize = 1024;

    pub fn new(store: &ChunkStore, key: FarKey) -> Self {
        let (mut survey, first) = (TileSurvey::new(store, key), key.first_cell());
        let height = |at: IVec2| survey.height(first.offset(at.x.into(), at.y.into()));
        let heights = Heights::new((key.metres() / i64::from(QUADS)) as i32, height);
        let (colors, mut plants) = (GroundColors::default(), Vec::new());
        let edge = store.blueprint().landscape.as_ref().map(|land| land.survey.metres() / 2.0);
        let texel = |at: UVec2| {
            let middle = at.as_i64vec2() * key.texel_metres() + key.texel_metres() / 2;
            let place = first.offset(middle.x, middle.y);
            if edge.is_some_and(|edge| place_of(place).abs().cmpgt(edge).any()) {
                return LandTexel { color: UNSURVEYED, is_fuel: false };
            }
            let slope = heights.slope((at * QUADS / TEXELS as u32).as_ivec2()).length();
            let (cover, mut color) = survey.cover(place, slope);
            let mut rng = HashRng::new(0, Stream::named("far land").at(place.x, place.z));
            let is_planted = (EXACT_LEVEL + 1..=PLANTED_LEVEL).contains(&key.level);
            if cover == Cover::Forest && is_planted && at % TREE_TEXELS == UVec2::ZERO {
                plants.push(scattered_tree(key, &heights, middle.as_vec2(), &mut rng));
            }
            color = match cover {
                Cover::Forest if key.level > 0 => {
                    palette::shade(palette::far_ground(cover), rng.between(0.82, 1.12))
                }
                Cover::Scrub if key.level > 0 => palette::mix(color, palette::BUSH, rng.unit_f32()),
                _ => color,
            };
            // On the largest tiles the swathes would be mere speckle.
            if GroundColors::is_wild(cover) && key.level <= PLANTED_LEVEL + 1 {
                color = colors.varied(color, place);
            }
            LandTexel { color, is_fuel: GroundColors::is_wild(cover) || cover == Cover::Wheat }
        };
        let land: Vec<LandTexel> = cells(UVec2::splat(TEXELS as u32)).map(texel).collect();

        let building = |chunk: ChunkKey, thing: Thing| {
            let at = key.offset_of(chunk.cell(0)) + thing.centre();
            FarBuilding {
                chunk,
                thing,
                foot: at.extend(heights.at(at) + thing.lift_metres()).xzy(),
            }
        };
        let placed = store.blueprint().placed.iter().filter(|placed| {
            placed.thing.is_building() && FarKey::containing(key.level, placed.key.cell(0)) == key
        });
        let mut buildings = Vec::from_iter(placed.map(|placed| building(placed.key, placed.thing)));
        let mut chunks = Vec::from_iter(&survey.chunks);
        chunks.retain(|(chunk, _)| FarKey::containing(key.level, chunk.cell(0)) == key);
        chunks.sort_by_key(|(key, _)| **key);
        for (&chunk, own) in chunks {
            let corner = key.offset_of(chunk.cell(0)).extend(0.0).xzy();
            // The generator's other villages are not among the level's entries.
            let things = own
                .things
                .iter()
                .filter(|it| it.is_building() && !store.blueprint().changes(chunk));
            buildings.extend(things.map(|thing| building(chunk, *thing)));
            let is_shown = |plant: &Plant| {
                key.level <= EXACT_LEVEL && plant.size.y > 1.3 * f32::from(key.level)
            };
            plants.extend(Plant::all(chunk, own).into_iter().filter(is_shown).map(|plant| {
                let Plant { species, foot, size, tint, .. } = plant;
                let color = palette::shade(species.color(), tint);
                FarPlant { species, foot: corner + foot, size: size.xy(), color }
            }));
        }
        plants.truncate(MAX_PLANTS);
        buildings.truncate(Self::MAX_BUILDINGS);
        let (mesh, parts) = mesh::build(&heights, &plants);
        let on_gpu = mesh.get_vertex_buffer_size() + 2 * parts.plants.end as usize + 4 * land.len();
        let bytes = (on_gpu + size_of_val(&*land) + size_of_val(&*buildings)) as u64;
        let revision = revision(store.blueprint(), key);
        Self { tile: FarTile { heights, land, buildings, parts, revision }, mesh, bytes }
    }
}

/// A tree near these metres from the tile's corner. It stands for several, and is larger than they are.
fn scattered_tree(key: FarKey, heights: &Heights, near: Vec2, rng: &mut HashRng) -> FarPlant {
    let spacing = (key.texel_metres() * i64::from(TREE_TEXELS)) as f32;
    let at = near + (vec2(rng.unit_f32(), rng.unit_f32()) - 0.5) * spacing * 0.8;
    let (species, size) = if rng.chance(1, 6) {
        (Species::Oak, vec2(1.2, 1.2))
    } else {
        (Species::Pine, vec2(1.0, 1.8))
    };
    FarPlant {
        species,
        foot: at.extend(heights.at(at)).xzy(),
        size: size * (2.5 + 0.45 * spacing) * rng.between(0.8, 1.2),
        color: palette::shade(species.color(), rng.between(0.82, 1.15)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fire::Cell;

    #[test]
    fn every_level_has_the_grounds_own_heights_and_the_whole_village() {
        let (store, square) = (ChunkStore::generated(3), Cell::new(0, 0));
        for level in 0..=FarKey::TOP_LEVEL {
            let key = FarKey::containing(level, square);
            let BuiltFarTile { tile, bytes, .. } = BuiltFarTile::new(&store, key);
            let (chunk, _) = ChunkKey::locate(square);
            assert_eq!(tile.heights.at(Vec2::ZERO), store.load(chunk).vertex_height(0, 0));
            assert!(bytes <= BuiltFarTile::MAX_BYTES, "{bytes}");
            let houses = store.blueprint().houses();
            let here = houses.filter(|house| FarKey::containing(level, house.key.cell(0)) == key);
            assert!(tile.buildings.len() >= here.count().max(1), "level {level}");
        }
    }
}
