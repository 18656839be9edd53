//! Names each mesh of the scenery other than plants, and says how it is built and streamed.

use bevy::prelude::*;

use super::{fixtures, houses, imported, surfaces};
use crate::occlusion::OccluderMesh;
use crate::render::{BuiltMesh, Material, MeshBuilder};
use crate::view::scene::{MAX_LOD_ERROR_METRES, Model, SMALL_MODEL_BYTES, TextureKey, materials};
use crate::world::models::{BakedModel, Finish, Models, Surface};
use crate::world::{SCALE_STEPS, Thing, ThingKind, Traits};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Structure {
    House(Thing),
    /// The timbers, sills and shutters of one of a house's four walls.
    Trim(Thing, u8),
    Ruin(Thing),
    /// A wall, a fence, safe ground, a pump, or the poles of a flag or of washing.
    Fixture(Thing),
    /// One of the level's models. If that has surfaces, it is only their root, and has no mesh.
    Imported(Thing),
    /// With its index among the model's surfaces.
    Surface(Thing, u16, Finish),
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
        match self {
            Self::Well => &materials::LOOSE,
            Self::Surface(.., Finish { alpha_cutoff: 0, .. }) => &materials::MODELS,
            Self::Surface(..) => &materials::CUT_OUT_MODELS,
            _ => &materials::HOUSES,
        }
    }

    fn texture(self) -> Option<TextureKey> {
        let Self::Surface(thing, _, Finish { picture, alpha_cutoff, .. }) = self else {
            return None;
        };
        Some(TextureKey { model: thing.model, picture: picture?, alpha_cutoff })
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

    pub fn surfaces(thing: &Thing, models: &Models) -> impl Iterator<Item = Self> {
        let model = models.get(thing.model).filter(|_| thing.kind == ThingKind::Model);
        let all = (0..).zip(model.into_iter().flat_map(|model| &model.surfaces));
        all.map(|(index, surface)| Self::Surface(unplaced(thing), index, surface.finish))
    }

    /// What a surface is made from.
    pub fn source(self, models: &Models) -> Option<(&BakedModel, &Surface, Thing)> {
        let Self::Surface(thing, index, _) = self else { return None };
        let model = models.get(thing.model)?;
        Some((model, model.surfaces.get(usize::from(index))?, thing))
    }

    fn is_only_a_root(self, models: &Models) -> bool {
        matches!(self, Self::Imported(thing) if Self::surfaces(&thing, models).next().is_some())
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

    /// The size of the box that it fills, if it is a house or a wall.
    pub fn solid_size(self) -> Option<Vec3> {
        match self {
            // A roof stops about as much light as a metre more of wall would.
            Self::House(thing) => Some(thing.metres() + Vec3::Y),
            Self::Fixture(thing) if thing.kind == ThingKind::Wall => Some(thing.metres()),
            _ => None,
        }
    }

    /// The most bytes that each of its streaming levels takes.
    pub fn level_bytes(self, models: &Models) -> Vec<u64> {
        match self {
            Self::House(_) => vec![16 << 10, 24 << 10],
            _ if self.is_only_a_root(models) => vec![1],
            Self::Surface(..) => {
                let bytes = self.source(models).map_or(0, |(_, own, _)| surfaces::max_bytes(own));
                vec![bytes + 1, bytes + 2]
            }
            Self::Imported(thing) => imported::level_bytes(models.get(thing.model)),
            _ => vec![SMALL_MODEL_BYTES],
        }
    }

    pub fn occluder(self, models: &Models) -> Option<OccluderMesh> {
        match self {
            Self::House(thing) if thing.traits.occludes => houses::occluder(&thing),
            Self::Fixture(thing) if thing.traits.occludes => fixtures::occluder(&thing),
            Self::Surface(thing, ..) if thing.traits.occludes => self
                .source(models)
                .and_then(|(model, own, _)| surfaces::occluder(model, own, &thing)),
            Self::Imported(thing) if thing.traits.occludes && !self.is_only_a_root(models) => {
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
            // A builder has no textures.
            Self::Surface(..) => {}
            Self::Well => fixtures::well(builder),
            Self::Lantern => fixtures::lantern(builder),
        }
    }

    pub fn build(self, level: u8, models: &Models) -> Option<BuiltMesh> {
        let is_whole = usize::from(level) + 1 >= self.level_bytes(models).len();
        let errors = if is_whole { 0.0 } else { FAR_ERROR_METRES }..=MAX_LOD_ERROR_METRES;
        if let Some((model, surface, thing)) = self.source(models) {
            return surfaces::mesh(model, surface, &thing, errors);
        }
        let mut builder = MeshBuilder::default();
        if !self.is_only_a_root(models) {
            self.add_to(&mut builder, models);
        }
        builder.finish(errors)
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
