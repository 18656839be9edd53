//! Moving a villager along a route, from one turning point to the next.

use bevy::prelude::*;
use serde::Serialize;

use crate::fire::Cell;
use crate::frame::TICK_SECONDS;
use crate::position::WorldPosition;
use crate::rewind::RewindId;
use crate::sim::{Body, Level, Physics, sorted};
use crate::world::ground_position;

/// Follows a route over the ground.
#[derive(Component, Clone, Default, Serialize)]
pub struct Walker {
    /// The turning points still to reach, last first.
    pub route: Vec<Cell>,
    pub metres_per_second: f32,
    /// The share of that which mud takes.
    pub hindrance: f32,
    /// A unit vector along x and z.
    pub heading: Vec2,
    /// Whether it reached the end of its route in this tick.
    pub has_arrived: bool,
}

pub(super) fn follow_routes(
    level: Res<Level>,
    mut physics: ResMut<Physics>,
    mut walkers: Query<(&RewindId, &mut WorldPosition, &mut Walker, &Body)>,
) {
    for (_, mut feet, mut walker, body) in sorted(&mut walkers, |row| *row.0) {
        walker.reborrow().map_unchanged(|walker| &mut walker.has_arrived).set_if_neq(false);
        let Some(&corner) = walker.route.last() else { continue };
        // A climb of one in two takes a third off the pace.
        let rise = (level.store.ground(*feet + walker.heading.extend(0.0).xzy()) - *feet).y as f32;
        let share = (1.0 - walker.hindrance) / (1.0 + rise.max(0.0));
        let stride = TICK_SECONDS * walker.metres_per_second * share;
        let ahead = (ground_position(corner) - *feet).as_vec3().xz() + 0.5;
        if ahead.length() <= stride {
            walker.route.pop();
            walker.has_arrived = walker.route.is_empty();
        }
        walker.heading = ahead.normalize_or(walker.heading);
        *feet = level.store.ground(*feet + ahead.clamp_length_max(stride).extend(0.0).xzy());
        physics.lead(body, *feet);
    }
}
