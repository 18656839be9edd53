//! A chunk's trees, bushes and boulders, each as an instance of its species' mesh.

use bevy::camera::primitives::Aabb;
use bevy::math::Affine3A;
use bevy::prelude::*;

use super::species::Species;
use crate::render::{Draw, FLOOR_CORNERS, Instance, LodMesh};
use crate::rng::Stream;
use crate::view::scene::{ShadowId, materials};
use crate::world::{Chunk, ChunkKey, Thing};

pub struct Plant {
    pub species: Species,
    /// From the chunk's corner.
    pub foot: Vec3,
    pub size: Vec3,
    pub tint: f32,
    pub id: ShadowId,
    pub turn: Quat,
}

pub fn shadow_id(key: ChunkKey, thing: &Thing) -> ShadowId {
    let place = thing.place.iter().fold(0, |bits, steps| bits << 32 | *steps as u64);
    ShadowId::of(Stream::named("shadows").at(key.x, key.z).with(place))
}

impl Plant {
    pub fn all(key: ChunkKey, chunk: &Chunk) -> Vec<Self> {
        let plant = |thing: &Thing| {
            let (species, foot, size) =
                (Species::of(thing.kind)?, chunk.foot(thing), thing.metres());
            // On a slope a boulder reaches down to its lower side, or it would hang in the air.
            let sides = FLOOR_CORNERS.map(|way| chunk.height(foot.xz() + way * size.xz() * 0.35));
            let drop = chunk.height(foot.xz()) - sides.into_iter().fold(f32::MAX, f32::min);
            let drop =
                Vec3::Y * drop.clamp(0.0, 3.0 * size.y) * f32::from(species == Species::Boulder);
            Some(Self {
                species,
                foot: foot - drop,
                size: size + drop,
                tint: 0.82 + f32::from(thing.variant % 16) / 44.0,
                id: shadow_id(key, thing),
                turn: thing.rotation() * Quat::from_rotation_y(thing.variant.into()),
            })
        };
        chunk.things.iter().filter_map(plant).collect()
    }

    pub fn middle(&self) -> Vec3 {
        self.foot + Vec3::Y * self.size.y / 2.0
    }

    /// The radius of a sphere about its middle that holds all of it.
    pub fn radius(&self) -> f32 {
        self.size.length() * if self.species == Species::Boulder { 1.2 } else { 0.6 }
    }

    /// A box that holds its mesh and also its impostor, which stands half its width nearer the eye.
    pub fn bounds(&self) -> Aabb {
        let width = self.size.xz().max_element();
        let half_extents = vec3(0.8 * width, 0.55 * (self.size.y + width), 0.8 * width);
        // A boulder reaches as far under its foot as above it.
        let buried = Vec3::Y * 0.8 * self.size.y * f32::from(self.species == Species::Boulder);
        let half_extents = (half_extents + buried).into();
        Aabb { center: self.middle().into(), half_extents }
    }
}

#[derive(Resource)]
pub struct PlantMeshes([LodMesh; Species::ALL.len()]);

impl FromWorld for PlantMeshes {
    fn from_world(world: &mut World) -> Self {
        Self(Species::ALL.map(|species| species.build().upload(&mut world.resource_mut())))
    }
}

impl PlantMeshes {
    pub fn draw(&self, plant: &Plant, corner: Vec3, tolerance: f32) -> Draw {
        let Plant { species, foot, size, tint, id, turn } = *plant;
        let transform = Affine3A::from_scale_rotation_translation(size, turn, corner + foot);
        let mut instance = Instance::new(transform, id.0);
        instance.tint = tint;
        let (mesh, scale) = (&self.0[species as usize], size.max_element());
        let draw = Draw::with_lod(&materials::PLANTS, mesh, instance, tolerance, scale);
        Draw { batch: species as u8, ..draw }
    }
}
