//! The `Body` component, and adding, moving and reading its rigid body in Rapier.

use bevy::prelude::*;
use rapier3d::prelude::{self as rapier, ColliderBuilder, RigidBodyBuilder};
use serde::Serialize;

use super::context::Physics;
use super::conversions::{pose, to_bevy, to_rapier};
use crate::frame::TICK_SECONDS;
use crate::position::WorldPosition;
use crate::rewind::RewindId;
use crate::sim::Rotation;
use crate::world::{Group, SCALE_STEPS};

const PERSON_RADIUS: f32 = 0.32;
pub(super) const PERSON_HALF_HEIGHT: f32 = 0.88;

/// In metres and kilograms. A person's position is that of their feet, and any other its centre.
/// `Fixed` is a cuboid of that half size that never moves. A `Slab` is too large and slow to pass through anything in a tick.
#[derive(Clone, Copy, Serialize)]
pub enum Shape {
    Person(Group),
    Cuboid { half_size: Vec3, mass: f32 },
    Cylinder { half_height: f32, radius: f32, mass: f32 },
    Fixed(Vec3),
    Slab { half_size: Vec3, mass: f32 },
}

impl Shape {
    /// Of the same stuff. People collide alike at any size.
    pub fn scaled(self, factor: f32) -> Self {
        let volume = factor * factor * factor;
        match self {
            Self::Person(_) | Self::Slab { .. } => self,
            Self::Cuboid { half_size, mass } => {
                Self::Cuboid { half_size: half_size * factor, mass: mass * volume }
            }
            Self::Cylinder { half_height, radius, mass } => Self::Cylinder {
                half_height: half_height * factor,
                radius: radius * factor,
                mass: mass * volume,
            },
            Self::Fixed(half_size) => Self::Fixed(half_size * factor),
        }
    }
}

/// The size that a level placed it at, in the steps of a thing's scale.
#[derive(Component, Clone, Serialize)]
pub struct Scale(pub u32);

impl Scale {
    /// A thing of the usual size has none.
    pub fn factor(scale: Option<&Self>) -> f32 {
        scale.map_or(1.0, |scale| scale.0 as f32 / SCALE_STEPS)
    }
}

#[derive(Component, Clone, Default, Serialize)]
pub struct Body {
    /// With none, it leaves the physics in the next tick.
    pub shape: Option<Shape>,
    pub rotation: Rotation,
    pub velocity: Vec3,
    pub spin: Vec3,
    /// `None` while it is parked, away from everyone.
    #[serde(skip)]
    pub(super) handle: Option<rapier::RigidBodyHandle>,
}

impl Body {
    pub fn new(shape: Shape, rotation: Rotation) -> Self {
        Self { shape: Some(shape), rotation, ..default() }
    }

    /// One that has no shape yet, and will move like this when it has.
    pub fn thrown(rotation: Rotation, velocity: Vec3, spin: Vec3) -> Self {
        Self { rotation, velocity, spin, ..default() }
    }

    /// Of a box round it, along its own axes.
    pub fn half_size(&self) -> Vec3 {
        match self.shape {
            Some(
                Shape::Cuboid { half_size, .. }
                | Shape::Slab { half_size, .. }
                | Shape::Fixed(half_size),
            ) => half_size,
            Some(Shape::Cylinder { half_height, radius, .. }) => vec3(radius, half_height, radius),
            Some(Shape::Person(_)) => vec3(PERSON_RADIUS, PERSON_HALF_HEIGHT, PERSON_RADIUS),
            None => Vec3::ZERO,
        }
    }

    pub fn is_dynamic(&self) -> bool {
        self.handle.is_some()
            && matches!(
                self.shape,
                Some(Shape::Cuboid { .. } | Shape::Cylinder { .. } | Shape::Slab { .. })
            )
    }
}

pub(super) fn person() -> rapier::Capsule {
    rapier::Capsule::new_y(PERSON_HALF_HEIGHT - PERSON_RADIUS, PERSON_RADIUS)
}

impl Physics {
    /// Puts a parked body into the physics, or parks one that is there.
    pub(super) fn toggle(&mut self, id: RewindId, mut at: WorldPosition, body: &mut Body) {
        let (Some(shape), None) = (body.shape, body.handle) else { return self.remove(body) };
        let cuboid = |half: Vec3| ColliderBuilder::cuboid(half.x, half.y, half.z);
        let moving = RigidBodyBuilder::dynamic()
            .linvel(to_rapier(body.velocity))
            .angvel(to_rapier(body.spin));
        let loose = moving.angular_damping(0.8).ccd_enabled(true);
        let (builder, collider, group) = match shape {
            Shape::Person(group) => {
                at += Vec3::Y * PERSON_HALF_HEIGHT;
                let capsule = ColliderBuilder::new(rapier::SharedShape::new(person()));
                (RigidBodyBuilder::kinematic_position_based(), capsule, group)
            }
            Shape::Cuboid { half_size, mass } => (loose, cuboid(half_size).mass(mass), Group::Prop),
            Shape::Cylinder { half_height, radius, mass } => {
                (loose, ColliderBuilder::cylinder(half_height, radius).mass(mass), Group::Prop)
            }
            Shape::Slab { half_size, mass } => (
                loose.ccd_enabled(false).angular_damping(0.2),
                cuboid(half_size).mass(mass),
                Group::Prop,
            ),
            Shape::Fixed(half) => (RigidBodyBuilder::fixed(), cuboid(half), Group::Building),
        };
        let pose = pose(self.local(at), body.rotation);
        let collider = collider.friction(0.8).collision_groups(self.groups(group));
        let (bodies, colliders) = (&mut self.rapier.bodies, &mut self.rapier.colliders);
        let handle = *body.handle.insert(bodies.insert(builder.pose(pose)));
        colliders.insert_with_parent(collider.user_data(id.0.into()), handle, bodies);
    }

    /// Call this before despawning an entity with a body.
    pub fn remove(&mut self, body: &mut Body) {
        body.handle.take().into_iter().for_each(|handle| _ = self.rapier.remove_body(handle));
    }

    /// Has a person's body reach `feet` by the end of the step, pushing props aside.
    pub fn lead(&mut self, body: &Body, feet: WorldPosition) {
        let centre = to_rapier(self.local(feet) + Vec3::Y * PERSON_HALF_HEIGHT);
        let bodies = &mut self.rapier.bodies;
        if let Some(handle) = body.handle.filter(|handle| bodies[*handle].translation() != centre) {
            bodies[handle].set_next_kinematic_translation(centre);
        }
    }

    fn dynamic(&mut self, body: &Body) -> Option<&mut rapier::RigidBody> {
        self.rapier.bodies.get_mut(body.handle.filter(|_| body.is_dynamic())?)
    }

    pub fn is_awake(&self, body: &Body) -> bool {
        body.is_dynamic()
            && body.handle.is_some_and(|handle| !self.rapier.bodies[handle].is_sleeping())
    }

    /// By so many newton-seconds.
    pub fn push(&mut self, body: &Body, impulse: Vec3) {
        self.dynamic(body)
            .into_iter()
            .for_each(|body| body.apply_impulse(to_rapier(impulse), true));
    }

    /// Adds to its velocity and its spin.
    pub fn accelerate(&mut self, body: &Body, velocity: Vec3, spin: Vec3) {
        if let Some(body) = self.dynamic(body) {
            body.set_linvel(body.linvel() + to_rapier(velocity), true);
            body.set_angvel(body.angvel() + to_rapier(spin), true);
        }
    }

    /// A prop that is afloat does not meet the terrain.
    pub fn set_afloat(&mut self, body: &Body, is_afloat: bool) {
        let mut groups = self.groups(Group::Prop);
        if is_afloat {
            groups.filter.remove(self.groups(Group::Terrain).memberships);
        }
        for collider in
            body.handle.iter().flat_map(|handle| self.rapier.bodies[*handle].colliders())
        {
            if self.rapier.colliders[*collider].collision_groups() != groups {
                self.rapier.colliders[*collider].set_collision_groups(groups);
            }
        }
    }

    pub fn set_velocity(&mut self, body: &Body, velocity: Vec3, spin: Vec3) {
        if let Some(body) = body.handle.and_then(|handle| self.rapier.bodies.get_mut(handle)) {
            body.set_linvel(to_rapier(velocity), true);
            body.set_angvel(to_rapier(spin), true);
        }
    }
}

pub fn step(mut physics: ResMut<Physics>, mut bodies: Query<(&mut WorldPosition, &mut Body)>) {
    physics.advance(TICK_SECONDS);
    for (mut position, mut body) in &mut bodies {
        let rigid = body.handle.map(|handle| &physics.rapier.bodies[handle]);
        if let Some(rigid) = rigid.filter(|rigid| rigid.is_dynamic() && !rigid.is_sleeping()) {
            *position = physics.world(to_bevy(rigid.translation()));
            (body.rotation, body.velocity, body.spin) = (
                Rotation::from_array(rigid.rotation().to_array()),
                to_bevy(rigid.linvel()),
                to_bevy(rigid.angvel()),
            );
        }
    }
}
