//! Wood floats on ponds, and drifts with the wind.
//!
//! A pond is level ground to people. What floats leaves that ground out while it is clear of the bank.

use bevy::prelude::*;

use super::flammable::Flammable;
use super::wells::is_in_pond;
use super::{Body, Carried, GRAVITY, Level, Physics, TickSystems, sorted};
use crate::fire::Weather;
use crate::frame::TICK_SECONDS;
use crate::position::WorldPosition;
use crate::rewind::RewindId;

/// Wood is this much as heavy as water.
const DENSITY: f32 = 0.55;
/// The share of its velocity through the water that it loses in a second.
const DRAG: f32 = 4.0;
/// The water's surface moves at this share of the wind.
const DRIFT: f32 = 0.06;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(FixedUpdate, float.in_set(TickSystems::Float));
}

fn float(
    level: Res<Level>,
    weather: Res<Weather>,
    mut physics: ResMut<Physics>,
    bodies: Query<(&RewindId, &WorldPosition, &Body, Has<Carried>), With<Flammable>>,
) {
    for (_, at, body, is_carried) in
        sorted(bodies.iter().filter(|row| physics.is_awake(row.2)), |row| *row.0)
    {
        let half = body.half_size().min_element();
        let mut around = [Vec3::ZERO, Vec3::X, Vec3::Z, Vec3::NEG_X, Vec3::NEG_Z].into_iter();
        let is_afloat =
            !is_carried && around.all(|way| is_in_pond(&level.store, *at + way * (half + 0.3)));
        physics.set_afloat(body, is_afloat);
        if is_afloat {
            let under =
                (0.5 + (level.store.ground(*at) - *at).y as f32 / (2.0 * half)).clamp(0.0, 1.0);
            let current = weather.wind.velocity().extend(0.0).xzy() * DRIFT;
            let push =
                (Vec3::Y * GRAVITY / DENSITY + (current - body.velocity) * DRAG / DENSITY) * under;
            // The face that is nearest to level turns to be so.
            let up = Vec3::AXES
                .map(|axis| body.rotation * axis)
                .into_iter()
                .max_by(|a, b| a.y.abs().total_cmp(&b.y.abs()));
            let righting = up.map_or(Vec3::ZERO, |up| (up * up.y.signum()).cross(Vec3::Y)) * 12.0
                - body.spin * DRAG;
            physics.accelerate(body, push * TICK_SECONDS, righting * under * TICK_SECONDS);
        }
    }
}
