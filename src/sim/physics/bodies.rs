//! Adding, moving and reading bodies.

use bevy::prelude::*;

use super::{Group, Physics, rapier};
use crate::position::WorldPosition;
use crate::sim::Id;

pub(super) const PERSON_RADIUS: f32 = 0.32;
pub(in crate::sim) const PERSON_HALF_HEIGHT: f32 = 0.88;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::sim) struct BodyHandle(pub(super) rapier::RigidBodyHandle);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::sim) enum Shape {
    Player,
    Villager,
    Crate,
    Barrel,
    Pallet,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(in crate::sim) struct Motion {
    pub rotation: Quat,
    pub velocity: Vec3,
    pub spin: Vec3,
}

pub(super) fn person() -> rapier::Capsule {
    rapier::Capsule::new_y(PERSON_HALF_HEIGHT - PERSON_RADIUS, PERSON_RADIUS)
}

impl Physics {
    pub fn add(
        &mut self,
        id: Id,
        shape: Shape,
        centre: WorldPosition,
        motion: Motion,
    ) -> BodyHandle {
        use rapier::{ColliderBuilder, RigidBodyBuilder};
        let walker = || {
            (
                RigidBodyBuilder::kinematic_position_based(),
                ColliderBuilder::new(rapier::SharedShape::new(person())),
            )
        };
        let loose = || {
            RigidBodyBuilder::dynamic()
                .linvel(motion.velocity)
                .angvel(motion.spin)
                .angular_damping(0.8)
                .ccd_enabled(true)
        };
        let ((body, collider), group) = match shape {
            Shape::Player => (walker(), Group::Player),
            Shape::Villager => (walker(), Group::Villager),
            Shape::Crate => {
                ((loose(), ColliderBuilder::cuboid(0.4, 0.4, 0.4).mass(18.0)), Group::Prop)
            }
            Shape::Barrel => {
                ((loose(), ColliderBuilder::cylinder(0.5, 0.36).mass(35.0)), Group::Prop)
            }
            Shape::Pallet => (
                (RigidBodyBuilder::fixed(), ColliderBuilder::cuboid(1.4, 0.6, 0.7)),
                Group::Building,
            ),
        };
        let pose = rapier::Pose::from_parts(self.local(centre), motion.rotation);
        let collider =
            collider.friction(0.8).collision_groups(self.groups(group)).user_data(id.0.into());
        let handle = self.bodies.bodies.insert(body.pose(pose));
        self.colliders.colliders.insert_with_parent(collider, handle, &mut self.bodies.bodies);
        BodyHandle(handle)
    }

    pub fn remove(&mut self, body: BodyHandle) {
        let Self { simulation, colliders, joints, bodies, .. } = self;
        let (impulse, multibody) = (&mut joints.impulse_joints, &mut joints.multibody_joints);
        bodies.bodies.remove(
            body.0,
            &mut simulation.islands,
            &mut colliders.colliders,
            impulse,
            multibody,
            true,
        );
    }

    /// Where a body is and how it moves, unless it is asleep or fixed.
    pub fn read(&self, body: BodyHandle) -> Option<(WorldPosition, Motion)> {
        let body = self
            .bodies
            .bodies
            .get(body.0)
            .filter(|body| body.is_dynamic() && !body.is_sleeping())?;
        Some((
            self.world(body.translation()),
            Motion { rotation: *body.rotation(), velocity: body.linvel(), spin: body.angvel() },
        ))
    }

    /// Has a person's body reach `feet` by the end of the step, pushing props aside.
    pub fn lead(&mut self, body: BodyHandle, feet: WorldPosition) {
        let centre = self.local(feet) + Vec3::Y * PERSON_HALF_HEIGHT;
        if self.bodies.bodies.get(body.0).is_some_and(|body| body.translation() != centre) {
            self.bodies.bodies[body.0].set_next_kinematic_translation(centre);
        }
    }

    pub fn set_velocity(&mut self, body: BodyHandle, velocity: Vec3, spin: Vec3) {
        if let Some(body) = self.bodies.bodies.get_mut(body.0) {
            body.set_linvel(velocity, true);
            body.set_angvel(spin, true);
        }
    }
}
