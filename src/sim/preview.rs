//! A frame of a level that is not being played, for the editor and the briefing.

use bevy::prelude::*;

use super::Scenario;
use super::props::placed_props;
use crate::frame::{Actor, ActorId, ActorKind, Frame};
use crate::position::WorldPosition;
use crate::world::{ChunkStore, ThingKind, cell_middle};

/// The hour and the first wind, the player at the start, and the people and props that are placed
/// within `metres` of `near`. Nothing has fallen or moved.
pub fn preview(scenario: &Scenario, store: &ChunkStore, near: WorldPosition, metres: f64) -> Frame {
    let actors = store.blueprint().placed.iter().zip(1..).filter_map(|(placed, id)| {
        let thing = &placed.thing;
        let (kind, height) = match thing.kind {
            ThingKind::Villager => (ActorKind::Villager(default()), 0.0),
            kind => placed_props(kind).next().map(|(kind, spec)| (kind, spec.centre_metres))?,
        };
        let rise = Vec3::Y * (height * thing.factor() + thing.lift_metres());
        ((placed.position() - near).xz().length() < metres).then(|| Actor {
            rotation: thing.rotation(),
            scale: thing.factor(),
            ..Actor::new(ActorId(id), kind, store.ground(placed.position()) + rise)
        })
    });
    let mut frame = Frame { actors: actors.collect(), ..default() };
    let (start, settings) = (scenario.player.start, &scenario.weather);
    frame.player.feet = store.ground(cell_middle(start.cell()));
    frame.player.look.x = start.facing.0.to_radians() as f32;
    let (wind, weather) = (settings.wind.first().copied().unwrap_or_default(), &mut frame.weather);
    weather.mean_wind_metres_per_second = wind.speed.0 as f32;
    weather.mean_wind_degrees = (wind.toward.0 + store.blueprint().north_degrees()) as f32;
    weather.dryness_percent = settings.dryness.0 as u8;
    weather.minute_of_day = (settings.hour.0 * 60.0).round() as u16 % (24 * 60);
    frame
}
