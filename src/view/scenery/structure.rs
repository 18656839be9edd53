//! The meshes that entities share.

use bevy::prelude::*;

use super::builder::{BuiltMesh, MeshBuilder};
use super::people::{self, BodyPart};
use super::plants::Species;
use super::{fixtures, houses, imported, pieces, props, tools};
use crate::frame::{PieceKind, PropKind, Tool};
use crate::occlusion::OccluderMesh;
use crate::view::palette;
use crate::world::models::Models;
use crate::world::{SCALE_STEPS, Thing, ThingKind, Traits};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Model {
    House(Thing),
    /// The detail on one of its four walls.
    Trim(Thing, u8),
    Ruin(Thing),
    /// A wall, a fence, safe ground, a pump, or the poles of a flag or of washing.
    Fixture(Thing),
    Imported(Thing),
    Well,
    Lantern,
    Prop(PropKind),
    Cart,
    Stump,
    /// Each in one of the outfits.
    Person(u8),
    BodyPart(BodyPart, u8),
    /// With the hand that holds it, and without.
    Tool(Tool),
    BareTool(Tool),
    Piece(PieceKind),
    Felled(Species),
    Wheel,
}

/// A house's first level holds only the windows whose error is over this many metres.
const FAR_ERROR: f32 = 0.17;
/// No window is coarser. It is a pixel at the edge of sight, and less than the side of any wall.
const MAX_ERROR: f32 = 0.65;

/// The size that the meshes of these two are built at.
const WELL: Vec3 = vec3(2.0, 1.0, 2.0);
const LANTERN: Vec3 = vec3(0.25, 3.0, 0.25);

/// What a thing's mesh depends on, which is the same wherever and however it stands.
fn unplaced(thing: &Thing) -> Thing {
    let Traits { material, occludes, gives_light, .. } = thing.traits;
    let traits = Traits { material, occludes, gives_light, ..default() };
    Thing { place: [0; 2], scale: SCALE_STEPS as u32, facing: 0, lift: 0, traits, ..*thing }
}

impl Model {
    /// That of a thing before any fire. Plants and what moves have none.
    pub(in crate::view) fn standing(thing: &Thing) -> Option<Self> {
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

    pub(in crate::view) fn trim(thing: &Thing) -> impl Iterator<Item = Self> {
        (0..4).filter(|_| thing.kind.is_house()).map(|side| Self::Trim(unplaced(thing), side))
    }

    /// Whether it is small and has light of its own. The rest are lit by the probes, and char.
    pub(in crate::view) fn is_loose(self) -> bool {
        use Model::*;
        matches!(
            self,
            Well | Prop(_)
                | Cart
                | Stump
                | Person(_)
                | BodyPart(..)
                | Tool(_)
                | BareTool(_)
                | Wheel
        )
    }

    /// What a building leaves, or what stood before a ruin.
    pub(in crate::view) fn counterpart(self) -> Option<Self> {
        match self {
            Self::House(thing) | Self::Imported(thing) if thing.is_building() => {
                Some(Self::Ruin(thing))
            }
            Self::Ruin(thing) => Self::standing(&thing),
            _ => None,
        }
    }

    /// How much its mesh is enlarged to be that thing.
    pub(in crate::view) fn scale(self, thing: &Thing) -> Vec3 {
        match self {
            Self::Well => thing.metres() / WELL,
            Self::Lantern => thing.metres() / LANTERN,
            _ => Vec3::splat(thing.factor()),
        }
    }

    /// The most bytes that each level takes.
    pub(in crate::view) fn level_bytes(self, models: &Models) -> Vec<u64> {
        match self {
            Self::House(_) => vec![16 << 10, 24 << 10],
            Self::Imported(thing) => imported::level_bytes(models.get(thing.model)),
            _ => vec![40 << 10],
        }
    }

    pub(in crate::view) fn occluder(self, models: &Models) -> Option<OccluderMesh> {
        match self {
            Self::House(thing) if thing.traits.occludes => houses::occluder(&thing),
            Self::Fixture(thing) if thing.traits.occludes => fixtures::occluder(&thing),
            Self::Imported(thing) if thing.traits.occludes => {
                imported::occluder(&thing, models.get(thing.model)?)
            }
            _ => None,
        }
    }

    pub(super) fn add_to(self, builder: &mut MeshBuilder, models: &Models) {
        match self {
            Self::House(house) => houses::house(builder, &house),
            Self::Trim(house, quarter) => houses::trim(builder, &house, quarter),
            Self::Ruin(house) => houses::ruin(builder, &house),
            Self::Fixture(thing) => fixtures::build(builder, &thing),
            Self::Imported(thing) => imported::build(builder, &thing, models.get(thing.model)),
            Self::Well => well(builder),
            Self::Lantern => lantern(builder),
            Self::Prop(kind) => props::prop(builder, kind),
            Self::Cart => props::cart(builder),
            Self::Stump => props::stump(builder),
            Self::Person(outfit) => people::whole(builder, outfit),
            Self::BodyPart(part, outfit) => people::part(builder, part, outfit),
            Self::Piece(kind) => pieces::piece(builder, kind),
            Self::Felled(species) => species.add_to(builder),
            Self::Wheel => props::wheel(builder),
            Self::BareTool(tool) => tools::bare_tool(builder, tool),
            Self::Tool(held) => tools::held_tool(builder, held),
        }
    }

    pub(in crate::view) fn build(self, level: u8, models: &Models) -> Option<BuiltMesh> {
        let mut builder = MeshBuilder::default();
        self.add_to(&mut builder, models);
        let is_whole = usize::from(level) + 1 >= self.level_bytes(models).len();
        if matches!(self, Self::Piece(_) | Self::Felled(_) | Self::BodyPart(..)) {
            return builder.finish(0.0..=0.0);
        }
        builder.finish(if is_whole { 0.0 } else { FAR_ERROR }..=MAX_ERROR)
    }
}

fn well(builder: &mut MeshBuilder) {
    let wall = [(1.1, -0.2), (1.1, 0.95), (0.85, 0.95), (0.85, 0.7)];
    builder.lathe(Vec3::ZERO, &wall, 8, palette::STONE);
    builder.lathe(Vec3::ZERO, &[(0.85, 0.75), (0.0, 0.75)], 8, [60, 130, 210]);
    builder.lathe(Vec3::ZERO, &[(0.0, 2.45), (1.6, 2.4), (0.0, 3.3)], 4, palette::SHUTTERS[3]);
    for x in [-0.95, 0.95] {
        builder.cuboid(vec3(x, 1.7, 0.0), vec3(0.14, 1.6, 0.14), palette::BEAM);
    }
    builder.cuboid(vec3(0.0, 1.9, 0.0), vec3(1.9, 0.1, 0.1), palette::BEAM);
    let bucket = [(0.0, 0.0), (0.14, 0.0), (0.18, 0.32), (0.0, 0.3)];
    builder.lathe(Vec3::Y * 1.45, &bucket, 6, palette::PLANK);
}

fn lantern(builder: &mut MeshBuilder) {
    builder.lathe(Vec3::ZERO, &[(0.1, 0.0), (0.05, 2.6)], 4, palette::IRON);
    builder.lathe(Vec3::ZERO, &[(0.0, 3.0), (0.3, 3.0), (0.0, 3.25)], 4, palette::IRON);
    builder.shines = true;
    builder.lathe(Vec3::ZERO, &[(0.0, 2.58), (0.13, 2.6), (0.21, 3.0)], 4, palette::LAMPLIGHT);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::view::meshes::builder::BurnEffect;
    use crate::world::{ChunkKey, ChunkStore, chunks_around};

    fn houses() -> Vec<Thing> {
        let store = ChunkStore::generated(3);
        let things =
            chunks_around(ChunkKey::default(), 2).flat_map(|k| store.load(k).things.clone());
        things.filter(|thing| thing.kind.is_house()).collect()
    }

    #[test]
    fn the_walls_that_occlude_are_whole_in_the_coarsest_window() {
        assert!(houses().len() > 20);
        for house in houses() {
            let built = Model::House(house).build(1, &default()).unwrap();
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
            builder.has_role(BurnEffect::Burns)
        };
        let mut house = houses()[0];
        assert!(chars(&house));
        house.traits.material = None;
        assert!(!chars(&house));
    }

    #[test]
    fn sharing_and_sliding_both_save_vertices() {
        let parts = |house| [Model::House(house), Model::Trim(house, 0), Model::Trim(house, 1)];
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
