//! A frame of a level that is not being played.

use bevy::prelude::*;

use crate::position::WorldPosition;
use crate::sim::frame::{pack_position, pack_rotation};
use crate::sim::props::{BARREL_HALF_METRES, CRATE_HALF_METRES};
use crate::sim::{Actor, ActorKind, Frame, Gauges, Scenario, TURN_STEPS, WHEEL_METRES};
use crate::world::{ChunkStore, SCALE_STEPS, ThingKind, cell_middle};

/// The hour and the first wind, the player at the start, and the people and props that are placed
/// within `metres` of `near`. Nothing has fallen or moved.
pub fn preview(scenario: &Scenario, store: &ChunkStore, near: WorldPosition, metres: f64) -> Frame {
    let placed = store.blueprint().placed.iter().zip(1..).filter_map(|(placed, id)| {
        let (kind, height) = match placed.thing.kind {
            ThingKind::Crate => (ActorKind::Crate, CRATE_HALF_METRES),
            ThingKind::Barrel => (ActorKind::Barrel, BARREL_HALF_METRES),
            ThingKind::Cart => (ActorKind::Cart, WHEEL_METRES),
            ThingKind::Villager => (ActorKind::Villager, 0.0),
            _ => return None,
        };
        let rise = Vec3::Y * (height * placed.thing.factor() + placed.thing.lift_metres());
        ((placed.position() - near).xz().length() < metres).then(|| Actor {
            id,
            kind: kind as i64,
            position: pack_position(store.ground(placed.position()) + rise),
            pose: pack_rotation(placed.thing.rotation()),
            growth: i64::from(placed.thing.scale) - SCALE_STEPS as i64,
            ..default()
        })
    });
    let wind = scenario.wind.first().copied().unwrap_or_default();
    let north = scenario.ground.as_ref().map_or(0.0, |ground| ground.survey.north_degrees);
    let gauges = Gauges {
        feet: pack_position(store.ground(cell_middle(scenario.start_cell()))),
        yaw: (scenario.start.facing.0 / 360.0 * f64::from(TURN_STEPS)) as i64,
        mean_wind: (wind.speed.0 * 100.0) as i64,
        mean_wind_toward: (wind.toward.0 + north).rem_euclid(360.0) as i64,
        dryness: scenario.dryness.0 as i64,
        minute_of_day: (scenario.hour.0 * 60.0).round() as i64 % (24 * 60),
        ..default()
    };
    Frame { gauges, actors: placed.collect(), ..default() }
}
