//! Names each mesh of the scenery other than plants, and says how it is built and streamed.

use bevy::prelude::*;

use super::{fixtures, houses, imported};
use crate::occlusion::OccluderMesh;
use crate::render::{BuiltMesh, Material, MeshBuilder};
use crate::view::scene::{MAX_LOD_ERROR_METRES, Model, SMALL_MODEL_BYTES, materials};
use crate::world::models::Models;
use crate::world::{SCALE_STEPS, Thing, ThingKind, Traits};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Structure {
    House(Thing),
    /// The timbers, sills and shutters of one of a house's four walls.
    Trim(Thing, u8),
    Ruin(Thing),
    /// A wall, a fence, safe ground, a pump, or the poles of a flag or of washing.
    Fixture(Thing),
    Imported(Thing),
    Well,
    Lantern,
}

/// The first streaming level of a building has only the levels of detail with more error than this.
const FAR_ERROR_METRES: f32 = 0.17;

/// The sizes at which these two meshes are built, in metres.
const WELL: Vec3 = vec3(2.0, 1.0, 2.0);
const LANTERN: Vec3 = vec3(0.25, 3.0, 0.25);

/// A thing without its place, facing and scale, so that all which look alike share a mesh.
fn unplaced(thing: &Thing) -> Thing {
    let Traits { material, occludes, gives_light, .. } = thing.traits;
    let traits = Traits { material, occludes, gives_light, ..default() };
    Thing { place: [0; 2], scale: SCALE_STEPS as u32, facing: 0, lift: 0, traits, ..*thing }
}

impl Model for Structure {
    fn material(self) -> &'static Material {
        if self == Self::Well { &materials::LOOSE } else { &materials::HOUSES }
    }

    fn is_trim(self) -> bool {
        matches!(self, Self::Trim(..))
    }

    /// A house stands until its ruin is ready.
    fn placeholder(self) -> Option<Self> {
        self.counterpart().filter(|_| matches!(self, Self::Ruin(_)))
    }
}

impl Structure {
    /// The model of a thing before any fire. Plants and actors have none.
    pub fn standing(thing: &Thing) -> Option<Self> {
        Some(match thing.kind {
            kind if kind.is_house() => Self::House(unplaced(thing)),
            ThingKind::Model => Self::Imported(unplaced(thing)),
            ThingKind::Wall
            | ThingKind::Fence
            | ThingKind::SafeGround
            | ThingKind::Pump
            | ThingKind::Flag
            | ThingKind::Washing => Self::Fixture(unplaced(thing)),
            ThingKind::Well => Self::Well,
            ThingKind::Lantern => Self::Lantern,
            _ => return None,
        })
    }

    pub fn trim(thing: &Thing) -> impl Iterator<Item = Self> {
        (0..4).filter(|_| thing.kind.is_house()).map(|side| Self::Trim(unplaced(thing), side))
    }

    /// The ruin of a building, or the building that a ruin was.
    pub fn counterpart(self) -> Option<Self> {
        match self {
            Self::House(thing) | Self::Imported(thing) if thing.is_building() => {
                Some(Self::Ruin(thing))
            }
            Self::Ruin(thing) => Self::standing(&thing),
            _ => None,
        }
    }

    /// The factors by which its mesh is enlarged to be that thing.
    pub fn scale(self, thing: &Thing) -> Vec3 {
        match self {
            Self::Well => thing.metres() / WELL,
            Self::Lantern => thing.metres() / LANTERN,
            _ => Vec3::splat(thing.factor()),
        }
    }

    /// The most bytes that each of its streaming levels takes.
    pub fn level_bytes(self, models: &Models) -> Vec<u64> {
        match self {
            Self::House(_) => vec![16 << 10, 24 << 10],
            Self::Imported(thing) => imported::level_bytes(models.get(thing.model)),
            _ => vec![SMALL_MODEL_BYTES],
        }
    }

    pub fn occluder(self, models: &Models) -> Option<OccluderMesh> {
        match self {
            Self::House(thing) if thing.traits.occludes => houses::occluder(&thing),
            Self::Fixture(thing) if thing.traits.occludes => fixtures::occluder(&thing),
            Self::Imported(thing) if thing.traits.occludes => {
                imported::occluder(&thing, models.get(thing.model)?)
            }
            _ => None,
        }
    }

    pub fn add_to(self, builder: &mut MeshBuilder, models: &Models) {
        match self {
            Self::House(house) => houses::house(builder, &house),
            Self::Trim(house, quarter) => houses::trim(builder, &house, quarter),
            Self::Ruin(house) => houses::ruin(builder, &house),
            Self::Fixture(thing) => fixtures::build(builder, &thing),
            Self::Imported(thing) => imported::build(builder, &thing, models.get(thing.model)),
            Self::Well => fixtures::well(builder),
            Self::Lantern => fixtures::lantern(builder),
        }
    }

    pub fn build(self, level: u8, models: &Models) -> Option<BuiltMesh> {
        let mut builder = MeshBuilder::default();
        self.add_to(&mut builder, models);
        let is_whole = usize::from(level) + 1 >= self.level_bytes(models).len();
        builder.finish(if is_whole { 0.0 } else { FAR_ERROR_METRES }..=MAX_LOD_ERROR_METRES)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::view::scene::shading;
    use crate::world::{ChunkKey, ChunkStore, chunks_around};

    fn houses() -> Vec<Thing> {
        let store = ChunkStore::generated(3);
        let things =
            chunks_around(ChunkKey::default(), 2).flat_map(|k| store.load(k).things.clone());
        things.filter(|thing| thing.kind.is_house()).collect()
    }

    #[test]
    fn the_walls_that_occlude_are_whole_in_the_coarsest_level_of_detail() {
        assert!(houses().len() > 20);
        for house in houses() {
            let built = Structure::House(house).build(1, &default()).unwrap();
            let (coarsest, half) = (built.drawn(f32::MAX).0, house.metres() / 2.0);
            let corners = [(-1.0, -1.0), (-1.0, 1.0), (1.0, -1.0), (1.0, 1.0)];
            for (x, z) in corners {
                for corner in [-0.5, 2.0 * half.y].map(|y| vec3(x * half.x, y, z * half.z)) {
                    assert!(coarsest.iter().any(|point| point.distance(corner) < 1e-3));
                }
            }
        }
    }

    #[test]
    fn a_house_that_cannot_burn_has_no_wall_or_door_that_chars() {
        let chars = |house: &Thing| {
            let mut builder = MeshBuilder::default();
            houses::house(&mut builder, house);
            builder.has_shading(shading::BURNS)
        };
        let mut house = houses()[0];
        assert!(chars(&house));
        house.traits.material = None;
        assert!(!chars(&house));
    }

    #[test]
    fn sharing_and_sliding_both_save_vertices() {
        let parts =
            |house| [Structure::House(house), Structure::Trim(house, 0), Structure::Trim(house, 1)];
        let built: Vec<_> =
            houses().into_iter().flat_map(parts).flat_map(|m| m.build(1, &default())).collect();
        let [(corners, near), (_, far)] = [0.0, 0.15].map(|tolerance| {
            let drawn = built.iter().map(|built| built.drawn(tolerance));
            drawn.fold((0, 0), |sum, (corners, used)| (sum.0 + corners.len(), sum.1 + used))
        });
        // Nearly all the faces are quads, which have four vertices for six corners unshared.
        let unshared = corners * 4 / 6;
        println!("{unshared} vertices unshared, {near} shared, {far} at 0.15 m of error");
        assert!(near * 3 < unshared * 2 && far * 3 < near * 2);
    }
}
