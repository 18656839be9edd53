//! How a prop or a piece of rubble catches fire from the ground, heats the ground in turn, and burns away.

use bevy::prelude::*;
use serde::Serialize;

use super::thrown::Thrown;
use crate::fire::{Cell, FireField};
use crate::position::WorldPosition;
use crate::rewind::RewindId;
use crate::sim::wildfire::kelvin_around;
use crate::sim::{Body, Level, Physics};
use crate::world::ground_position;

const CATCH_KELVIN: u16 = 150;
const HEAT_PER_STEP: u16 = 6000;
/// Higher above the ground than this, a thing neither feels the fire nor feeds it.
const FLAME_METRES: f64 = 2.0;

/// Heat or the torch sets it [`Burning`], and water puts it out.
#[derive(Component, Clone, Serialize)]
pub struct Flammable;

/// The ticks since it caught fire.
#[derive(Component, Clone, Serialize)]
pub struct Burning(pub u32);

/// It is gone after burning for this many ticks.
#[derive(Component, Clone, Serialize)]
pub struct BurnsAway(pub u32);

/// The cell that it trades heat with, wherever the physics takes it.
#[derive(Component, Clone, Serialize)]
pub struct HeatedCell(pub Cell);

pub(super) fn count_ticks<const TICKS: u32>(mut alight: Query<&mut Burning>) {
    alight.iter_mut().for_each(|mut burning| burning.0 += TICKS);
}

pub(super) fn exchange_heat(
    mut commands: Commands,
    level: Res<Level>,
    mut field: ResMut<FireField>,
    things: Query<
        (Entity, &RewindId, &WorldPosition, Option<&HeatedCell>, Has<Burning>),
        (With<Flammable>, Without<Thrown>),
    >,
) {
    for (entity, _, position, fixed, is_burning) in things.iter().sort::<&RewindId>() {
        let position = &fixed.map_or(*position, |fixed| ground_position(fixed.0));
        let is_low =
            || fixed.is_some() || (*position - level.store.ground(*position)).y < FLAME_METRES;
        if is_burning && is_low() {
            field.add_heat(Cell::containing(*position), HEAT_PER_STEP);
        } else if kelvin_around(&field, *position) > CATCH_KELVIN && is_low() {
            commands.entity(entity).insert(Burning(1));
        }
    }
}

pub(super) fn burn_away(
    mut commands: Commands,
    mut physics: ResMut<Physics>,
    mut things: Populated<(Entity, &RewindId, &Burning, &BurnsAway, &mut Body)>,
) {
    for (entity, _, burning, limit, mut body) in things.iter_mut().sort::<&RewindId>() {
        if burning.0 >= limit.0 {
            physics.remove(&mut body);
            commands.entity(entity).despawn();
        }
    }
}
