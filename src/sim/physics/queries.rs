//! Rays, and the character controller.

use bevy::prelude::*;
use bevy_rapier3d::rapier::control::{
    CharacterAutostep, CharacterLength, KinematicCharacterController,
};

use super::bodies::person;
use super::{BodyHandle, Group, PERSON_HALF_HEIGHT, Physics, rapier};
use crate::position::WorldPosition;
use crate::sim::{Id, TICK_SECONDS};

const PLAYER_KILOGRAMS: f32 = 75.0;

impl Physics {
    /// The distance to the first thing that `group` meets, and its id if it has one.
    pub fn cast(
        &self,
        group: Group,
        from: WorldPosition,
        direction: Vec3,
        metres: f32,
    ) -> Option<(f32, Option<Id>)> {
        let Self { simulation, colliders, bodies, .. } = self;
        let filter = rapier::QueryFilter::new().groups(self.groups(group));
        let dispatcher = simulation.narrow_phase.query_dispatcher();
        let queries = simulation.broad_phase.as_query_pipeline(
            dispatcher,
            &bodies.bodies,
            &colliders.colliders,
            filter,
        );
        let (collider, distance) =
            queries.cast_ray(&rapier::Ray::new(self.local(from), direction), metres, true)?;
        Some((
            distance,
            Some(Id(colliders.colliders[collider].user_data as u32)).filter(|id| id.0 != 0),
        ))
    }

    /// Tries to move the player by `desired`, and pushes what is in the way. Gives the movement
    /// made and whether they end on the ground.
    pub fn walk(
        &mut self,
        feet: WorldPosition,
        desired: Vec3,
        ignored: [Option<BodyHandle>; 2],
    ) -> (Vec3, bool) {
        let controller = KinematicCharacterController {
            offset: CharacterLength::Absolute(0.02),
            autostep: Some(CharacterAutostep {
                max_height: CharacterLength::Absolute(0.35),
                min_width: CharacterLength::Absolute(0.1),
                include_dynamic_bodies: false,
            }),
            max_slope_climb_angle: 1.0,
            min_slope_slide_angle: 0.9,
            snap_to_ground: Some(CharacterLength::Absolute(0.3)),
            ..default()
        };
        let counts = |_, collider: &rapier::Collider| {
            collider.parent().is_none_or(|body| !ignored.contains(&Some(BodyHandle(body))))
        };
        let filter =
            rapier::QueryFilter::new().groups(self.groups(Group::Player)).predicate(&counts);
        let pose = rapier::Pose::from_translation(self.local(feet) + Vec3::Y * PERSON_HALF_HEIGHT);
        let Self { simulation, colliders, bodies, .. } = self;
        let dispatcher = simulation.narrow_phase.query_dispatcher();
        let mut queries = simulation.broad_phase.as_query_pipeline_mut(
            dispatcher,
            &mut bodies.bodies,
            &mut colliders.colliders,
            filter,
        );

        let mut hits = Vec::new();
        let movement = controller.move_shape(
            TICK_SECONDS,
            &queries.as_ref(),
            &person(),
            &pose,
            desired,
            |hit| hits.push(hit),
        );
        hits.retain(|hit| queries.colliders[hit.handle].parent().is_some());
        controller.solve_character_collision_impulses(
            TICK_SECONDS,
            &mut queries,
            &person(),
            PLAYER_KILOGRAMS,
            &hits,
        );
        (movement.translation, movement.grounded)
    }
}
