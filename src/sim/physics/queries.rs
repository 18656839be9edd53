//! Ray casts, and the character controller that moves the player.

use bevy::prelude::*;
use rapier3d::control::*;
use rapier3d::prelude as rapier;

use super::bodies::{Body, PERSON_HALF_HEIGHT, person};
use super::context::Physics;
use super::conversions::{to_bevy, to_rapier};
use crate::frame::TICK_SECONDS;
use crate::position::WorldPosition;
use crate::rewind::RewindId;
use crate::world::Group;

/// In kilograms.
const PLAYER_MASS: f32 = 75.0;

/// The distance to a thing, and its id, which for the land is zero.
type Hit = Option<(f32, RewindId)>;

impl Physics {
    /// The first thing that `group` meets.
    pub fn cast(&self, group: Group, from: WorldPosition, direction: Vec3, metres: f32) -> Hit {
        let filter = rapier::QueryFilter::new().groups(self.groups(group));
        let ray = rapier::Ray::new(to_rapier(self.local(from)), to_rapier(direction));
        let (collider, distance) = self.rapier.cast_ray(&ray, metres, true, filter)?;
        Some((distance, RewindId(self.rapier.colliders[collider].user_data as u32)))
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
        let pose = rapier::Pose::from_translation(to_rapier(
            self.local(feet) + Vec3::Y * PERSON_HALF_HEIGHT,
        ));
        let (bodies, colliders) = (&mut self.rapier.bodies, &mut self.rapier.colliders);
        let (broad, dispatcher) =
            (&self.rapier.broad_phase, self.rapier.narrow_phase.query_dispatcher());
        let mut queries = broad.as_query_pipeline_mut(dispatcher, bodies, colliders, filter);

        let (shape, dt, mut hits) = (person(), TICK_SECONDS, Vec::new());
        let on_hit = |hit| hits.push(hit);
        let movement =
            controller.move_shape(dt, &queries.as_ref(), &shape, &pose, to_rapier(desired), on_hit);
        hits.retain(|hit| queries.colliders[hit.handle].parent().is_some());
        controller.solve_character_collision_impulses(dt, &mut queries, &shape, PLAYER_MASS, &hits);
        (to_bevy(movement.translation), movement.grounded)
    }
}
