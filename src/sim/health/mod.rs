//! The health of the player, echoes and villagers. The heat of the ground under them takes it, and rest gives it back.

use bevy::prelude::*;
use serde::Serialize;

use super::wildfire::kelvin_around;
use super::{HurriedStep, TICKS_PER_STEP, TickSystems};
use crate::fire::{FireField, FireSettings};
use crate::position::WorldPosition;
use crate::rewind::RewindApp;

/// At zero its owner is dead, and stays so.
#[derive(Component, Clone, Serialize)]
pub(super) struct Health(pub u16);

/// How heat changes [`Health`], in each tick.
#[derive(Component, Clone, Serialize)]
pub(super) struct HeatTolerance {
    pub bearable_kelvin: u16,
    /// A point is lost for each so many kelvin above that, up to `max_harm`.
    pub kelvin_per_point: u16,
    pub max_harm: u16,
    /// Gained when none is lost.
    pub recovery: u16,
    /// One whose least is above zero cannot die.
    pub least_health: u16,
    pub most_health: u16,
}

pub(super) fn plugin(app: &mut App) {
    app.rewind_component::<Health>()
        .rewind_component::<HeatTolerance>()
        .add_systems(FixedUpdate, apply_heat::<1>.in_set(TickSystems::Harm))
        .add_systems(
            HurriedStep,
            apply_heat::<{ TICKS_PER_STEP as u16 }>.in_set(TickSystems::Harm),
        );
}

/// Does what the heat would in so many ticks.
fn apply_heat<const TICKS: u16>(
    field: Res<FireField>,
    fire: Res<FireSettings>,
    mut living: Query<(&WorldPosition, &HeatTolerance, &mut Health)>,
) {
    for (feet, tolerance, mut health) in living.iter_mut().filter(|(.., health)| health.0 > 0) {
        let kelvin = if fire.enabled { kelvin_around(&field, *feet) } else { 0 };
        let excess = kelvin.saturating_sub(tolerance.bearable_kelvin);
        let points = match excess / tolerance.kelvin_per_point {
            0 => health.0 + tolerance.recovery * TICKS,
            harm => health.0.saturating_sub(harm.min(tolerance.max_harm).saturating_mul(TICKS)),
        };
        health.0 = points.clamp(tolerance.least_health, tolerance.most_health);
    }
}
