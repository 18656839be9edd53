//! A [`Thing`] is an object that stands on the ground, such as a tree, a house or a fence. This
//! file has its data, and its geometry: its size, its orientation, and the cells that it covers.
//!
//! A thing that overlaps several chunks is listed in each, and is owned by the chunk that holds its
//! centre. Each copy gives its position relative to the chunk that lists it.

use std::f32::consts::TAU;

use bevy::math::{IVec2, Quat, Vec2, Vec3, Vec3Swizzles, ivec2, vec2, vec3};
use serde::{Deserialize, Serialize};
use strum::VariantArray;

use crate::fire::{MaterialId, TILE_SIDE, TileKey};

/// The fixed-point units of a [`Thing`]'s position, size and scale, and of one turn of its facing.
pub const PLACE_STEPS_PER_METRE: f32 = 1024.0;
pub const SIZE_STEPS_PER_METRE: f32 = 64.0;
pub const SCALE_STEPS: f32 = 4096.0;
pub const FACING_STEPS: f32 = 65_536.0;
/// The longest that any side of a thing may be.
pub const MAX_THING_METRES: f32 = 200.0;
/// A roof's rise for each metre of run.
pub const ROOF_PITCH: f32 = 0.9;
/// How far a person's centre stays from an obstacle.
const CLEARANCE_METRES: f32 = 0.45;

/// The shape that a thing is drawn with. Sessions store these by number, so new ones go at the end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, VariantArray)]
#[serde(rename_all = "kebab-case")]
pub enum ThingKind {
    Pine,
    Oak,
    Bush,
    Boulder,
    ThatchedHouse,
    TimberHouse,
    Well,
    Lantern,
    Crate,
    Barrel,
    Barn,
    Wall,
    Fence,
    /// A glTF model that comes with the level.
    Model,
    SafeGround,
    Villager,
    Pump,
    Flag,
    Washing,
    Cart,
}

impl ThingKind {
    pub fn is_house(self) -> bool {
        matches!(self, Self::ThatchedHouse | Self::TimberHouse | Self::Barn)
    }

    pub fn is_tree(self) -> bool {
        matches!(self, Self::Pine | Self::Oak)
    }

    /// Whether the thing only marks where the simulation spawns something that moves.
    pub fn is_actor(self) -> bool {
        matches!(self, Self::Crate | Self::Barrel | Self::Villager | Self::Cart)
    }
}

/// The shape that blocks movement. Sessions store these by number, so new ones go at the end.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, VariantArray,
)]
#[serde(rename_all = "lowercase")]
pub enum Collider {
    #[default]
    None,
    Box,
    /// A thin post at the centre, like a tree's trunk.
    Trunk,
    /// A box that is smaller than the thing, which suits a rounded one.
    Core,
    /// A model's own triangles.
    Mesh,
}

/// How a thing behaves, as set by its kind and its placement.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Traits {
    /// What the cells under it burn as. With `None`, they burn as the ground does.
    pub material: Option<MaterialId>,
    pub collider: Collider,
    /// The index of its collision group.
    pub group: u8,
    /// Whether occlusion culling may hide what is behind it.
    pub occludes: bool,
    /// Whether it counts as a house for the goal.
    pub counts: bool,
    pub gives_light: bool,
    pub gives_water: bool,
    /// Whether the ground under it is flattened.
    pub levels_ground: bool,
}

/// An object on the ground. All its fields are integers, so that a session stores it exactly.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Thing {
    pub kind: ThingKind,
    /// The x and z of its centre, from the corner of the chunk that lists it.
    pub place: [i32; 2],
    /// Its size along its own x, y and z, before `scale`. A house's height is to its eaves.
    pub size: [u16; 3],
    pub scale: u32,
    /// The direction of its front, which is its own -z, clockwise from north.
    pub facing: u16,
    /// Its height above the ground, in the unit of `size`.
    pub lift: i16,
    /// Selects one of the looks that its shape has.
    pub variant: u8,
    /// For a model, its index among the level's models.
    pub model: u8,
    pub traits: Traits,
}

impl Thing {
    /// A thing that faces north, with its position and size given in eighths of a metre.
    pub fn in_eighths(kind: ThingKind, place: [u8; 2], size: [u8; 3], variant: u8) -> Self {
        let place = place.map(|n| i32::from(n) * (PLACE_STEPS_PER_METRE as i32 / 8));
        let size = size.map(|n| u16::from(n) * (SIZE_STEPS_PER_METRE as u16 / 8));
        let (scale, traits) = (SCALE_STEPS as u32, Traits::default());
        Self { kind, place, size, scale, facing: 0, lift: 0, variant, model: 0, traits }
    }

    /// In metres from the corner of the chunk that lists it.
    pub fn centre(&self) -> Vec2 {
        IVec2::from(self.place).as_vec2() / PLACE_STEPS_PER_METRE
    }

    /// Its scale, where 1 is unchanged.
    pub fn factor(&self) -> f32 {
        self.scale as f32 / SCALE_STEPS
    }

    /// Its size along its own axes, after scaling.
    pub fn metres(&self) -> Vec3 {
        Vec3::from(self.size.map(f32::from)) / SIZE_STEPS_PER_METRE * self.factor()
    }

    pub fn lift_metres(&self) -> f32 {
        f32::from(self.lift) / SIZE_STEPS_PER_METRE
    }

    fn radians(&self) -> f32 {
        f32::from(self.facing) * (TAU / FACING_STEPS)
    }

    pub fn rotation(&self) -> Quat {
        // Not `-radians`: the sign of a zero decides which corner of a box the physics picks.
        Quat::from_rotation_y(0.0 - self.radians())
    }

    /// The direction of its own x axis on the ground. `axis().rotate(v)` takes `v` from the thing's
    /// axes to the world's.
    pub fn axis(&self) -> Vec2 {
        Vec2::from_angle(self.radians())
    }

    /// Converts a point from the chunk's coordinates to the thing's own.
    pub fn local(&self, at: Vec2) -> Vec2 {
        (self.axis() * vec2(1.0, -1.0)).rotate(at - self.centre())
    }

    /// The horizontal distance from its footprint to a point, which is zero inside the footprint.
    pub fn metres_to(&self, at: Vec2) -> f32 {
        (self.local(at).abs() - self.metres().xz() / 2.0).max(Vec2::ZERO).length()
    }

    /// The half size of the axis-aligned bounding box of a rectangle that turns with the thing.
    pub fn reach(&self, half: Vec2) -> Vec2 {
        let axis = self.axis().abs();
        vec2(axis.dot(half), vec2(axis.y, axis.x).dot(half))
    }

    /// The offset from the chunk that lists it to the chunk that owns it.
    pub fn owner_offset(&self) -> IVec2 {
        IVec2::from(self.place).div_euclid(IVec2::splat(Self::CHUNK_STEPS))
    }

    /// The chunk that owns a thing which is listed in the chunk `key`.
    pub fn owner(&self, key: TileKey) -> TileKey {
        TileKey {
            x: key.x + i64::from(self.owner_offset().x),
            z: key.z + i64::from(self.owner_offset().y),
        }
    }

    /// The chunk that owns it, and the thing as that chunk lists it.
    pub fn at_owner(&self, key: TileKey) -> (TileKey, Self) {
        (self.owner(key), self.relative_to(self.owner_offset()))
    }

    /// For a house: half its length along the roof's ridge and half its width, and the rotation
    /// that lays x along the ridge.
    pub fn ridge_plan(&self) -> (Vec2, Quat) {
        let size = self.metres();
        let is_turned = size.z > size.x || (size.z == size.x && self.variant & 1 == 1);
        let (plan, radians) = if is_turned { (size.zx(), TAU / 4.0) } else { (size.xz(), 0.0) };
        (plan / 2.0, Quat::from_rotation_y(radians))
    }

    /// The side of a chunk, in the unit of `place`.
    pub(super) const CHUNK_STEPS: i32 = TILE_SIDE as i32 * PLACE_STEPS_PER_METRE as i32;

    /// The same thing, relative to the chunk at this offset from the one that lists it.
    pub fn relative_to(self, chunks: IVec2) -> Self {
        Self { place: (IVec2::from(self.place) - chunks * Self::CHUNK_STEPS).into(), ..self }
    }

    /// Whether it is made of anything that burns.
    pub fn burns(&self) -> bool {
        self.traits.material.is_some_and(|material| material != MaterialId::BARE)
    }

    /// Whether it burns as a house does, and leaves a ruin.
    pub fn is_building(&self) -> bool {
        let is_built = self.traits.material.is_some_and(is_house_material);
        self.kind.is_house() || (self.kind == ThingKind::Model && is_built)
    }

    /// The size of its collision box, if it has one.
    pub fn obstacle(&self) -> Option<Vec3> {
        match self.traits.collider {
            Collider::None => None,
            Collider::Trunk => Some(vec3(0.5, 3.0, 0.5) * self.factor()),
            Collider::Core => Some(self.metres() * 0.7),
            Collider::Box | Collider::Mesh => Some(self.metres()),
        }
    }

    /// Whether a person has no room to stand at a point of the chunk.
    pub fn blocks(&self, at: Vec2) -> bool {
        self.blocked_half_size().is_some_and(|half| self.local(at).abs().cmplt(half).all())
    }

    /// The half size of the area that it [`blocks`](Self::blocks). A thing that is lifted high
    /// enough to walk under blocks nothing.
    pub(super) fn blocked_half_size(&self) -> Option<Vec2> {
        const HEADROOM_METRES: f32 = 1.9;
        let size = self.obstacle().filter(|_| self.lift_metres() < HEADROOM_METRES)?;
        Some(size.xz() / 2.0 + CLEARANCE_METRES)
    }

    /// The cells that a rectangle of this half size may touch, as offsets from the chunk's corner.
    /// With `is_clipped`, those outside the chunk are left out.
    pub(super) fn cells_near(
        &self,
        half: Vec2,
        is_clipped: bool,
    ) -> impl Iterator<Item = IVec2> + use<> {
        let (centre, reach) = (self.centre(), self.reach(half));
        let [first, end] =
            [(centre - reach).floor(), (centre + reach).ceil()].map(|at| match is_clipped {
                true => at.as_ivec2().clamp(IVec2::ZERO, IVec2::splat(TILE_SIDE as i32)),
                false => at.as_ivec2(),
            });
        (first.y..end.y).flat_map(move |z| (first.x..end.x).map(move |x| ivec2(x, z)))
    }

    fn cells_under(&self, is_clipped: bool) -> impl Iterator<Item = IVec2> + use<> {
        // A fence is thinner than a cell, and must still be an unbroken line of them.
        let half = (self.metres().xz() / 2.0).max(Vec2::splat(0.5));
        let (centre, inverse) = (self.centre(), self.axis() * vec2(1.0, -1.0));
        let is_single_cell = self.traits.collider == Collider::Trunk || self.kind.is_tree();
        self.cells_near(half + 0.5, is_clipped).filter(move |cell| {
            let local = inverse.rotate(cell.as_vec2() + 0.5 - centre);
            *cell == centre.floor().as_ivec2()
                || (!is_single_cell && local.cmpgt(-half).all() && local.cmple(half).all())
        })
    }

    /// The cells that burn with it, as offsets from the chunk's corner. Some may be outside it.
    pub fn footprint(&self) -> impl Iterator<Item = IVec2> + use<> {
        self.cells_under(false)
    }

    /// The indices of the cells of its footprint that are on the chunk that lists it.
    pub fn cells(&self) -> impl Iterator<Item = usize> + use<> {
        self.cells_under(true).map(|cell| cell.y as usize * TILE_SIDE + cell.x as usize)
    }

    /// The index of the cell under its centre. The chunk that lists it must be its owner.
    pub fn root_cell(&self) -> usize {
        self.centre().y as usize * TILE_SIDE + self.centre().x as usize
    }
}

/// Whether houses are made of this material, which can be neither dug away nor covered in oil.
pub fn is_house_material(material: MaterialId) -> bool {
    [MaterialId::THATCH, MaterialId::TIMBER].contains(&material)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::seeded(300))]
        #[test]
        fn a_footprint_has_the_things_area_at_any_facing(facing: u16, x: u8, z: u8) {
            let house = Thing { facing, ..Thing::in_eighths(ThingKind::Barn, [x, z], [160, 32, 80], 0) };
            prop_assert!(house.footprint().count().abs_diff(200) <= 16);
            let chunks = (-1..=1).flat_map(|x| (-1..=1).map(move |z| ivec2(x, z)));
            let shares = chunks.map(|chunk| house.relative_to(chunk).cells().count());
            prop_assert_eq!(shares.sum::<usize>(), house.footprint().count());
        }
    }

    #[test]
    fn a_thing_that_faces_east_has_its_front_at_plus_x() {
        let thing =
            Thing { facing: 16_384, ..Thing::in_eighths(ThingKind::Barn, [0; 2], [8; 3], 0) };
        assert!((thing.rotation() * Vec3::NEG_Z).distance(Vec3::X) < 1e-6);
        assert!(thing.local(Vec2::X).distance(Vec2::NEG_Y) < 1e-6);
    }
}
