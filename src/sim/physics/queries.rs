//! Ray casts, and the character controller that moves the player.

use bevy::prelude::*;
use bevy_rapier3d::rapier::control::*;
use bevy_rapier3d::rapier::prelude as rapier;

use super::bodies::{Body, PERSON_HALF_HEIGHT, person};
use super::context::Physics;
use crate::frame::TICK_SECONDS;
use crate::position::WorldPosition;
use crate::sim::Id;
use crate::world::Group;

/// In kilograms.
const PLAYER_MASS: f32 = 75.0;

/// The distance to a thing, and its id, which for the land is zero.
type Hit = Option<(f32, Id)>;

impl Physics {
    /// The first thing that `group` meets.
    pub fn cast(&self, group: Group, from: WorldPosition, direction: Vec3, metres: f32) -> Hit {
        let (bodies, colliders) = (&self.bodies.bodies, &self.colliders.colliders);
        let filter = rapier::QueryFilter::new().groups(self.groups(group));
        let (broad, narrow) = (&self.simulation.broad_phase, &self.simulation.narrow_phase);
        let queries = broad.as_query_pipeline(narrow.query_dispatcher(), bodies, colliders, filter);
        let ray = rapier::Ray::new(self.local(from), direction);
        let (collider, distance) = queries.cast_ray(&ray, metres, true)?;
        Some((distance, Id(colliders[collider].user_data as u32)))
    }

    /// Tries to move the player by `desired`, and pushes what is in the way. Gives the movement
    /// made and whether they end on the ground.
    pub fn walk(
        &mut self,
        feet: WorldPosition,
        desired: Vec3,
        ignored: [Option<&Body>; 2],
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
        let ignored = ignored.map(|body| body?.handle);
        let counts = |_, collider: &rapier::Collider| {
            collider.parent().is_none_or(|body| !ignored.contains(&Some(body)))
        };
        let filter =
            rapier::QueryFilter::new().groups(self.groups(Group::Player)).predicate(&counts);
        let pose = rapier::Pose::from_translation(self.local(feet) + Vec3::Y * PERSON_HALF_HEIGHT);
        let (bodies, colliders) = (&mut self.bodies.bodies, &mut self.colliders.colliders);
        let (broad, dispatcher) =
            (&self.simulation.broad_phase, self.simulation.narrow_phase.query_dispatcher());
        let mut queries = broad.as_query_pipeline_mut(dispatcher, bodies, colliders, filter);

        let (shape, dt, mut hits) = (person(), TICK_SECONDS, Vec::new());
        let on_hit = |hit| hits.push(hit);
        let movement = controller.move_shape(dt, &queries.as_ref(), &shape, &pose, desired, on_hit);
        hits.retain(|hit| queries.colliders[hit.handle].parent().is_some());
        controller.solve_character_collision_impulses(dt, &mut queries, &shape, PLAYER_MASS, &hits);
        (movement.translation, movement.grounded)
    }
}
