//! Loose things that catch fire, burn away, or burst. The fire plugin burns only the ground, so this
//! feature passes heat between it and the entities that stand on it.
//!
//! A burst throws props along a computed arc, outside the physics, so that they light the same ground whoever
//! is near.

mod burning;
mod explosive;
mod thrown;

use bevy::prelude::*;

pub(super) use self::burning::{Burning, BurnsAway, Flammable, HeatedCell};
use self::burning::{burn_away, count_ticks, exchange_heat};
pub(super) use self::explosive::Explosive;
use self::explosive::{Burst, Bursts, explode};
use self::thrown::{Thrown, fly};
use super::{HurriedStep, InitState, PublishApp, StatePart, TICKS_PER_STEP, TickSystems};
use crate::fire::{FireSettings, fire_step_is_due};
use crate::rewind::RewindApp;

pub(super) fn plugin(app: &mut App) {
    let burn =
        (count_ticks::<1>, exchange_heat.run_if(fire_step_is_due), burn_away, explode).chain();
    let burn_hurriedly =
        (fly::<TICKS_PER_STEP>, count_ticks::<TICKS_PER_STEP>, exchange_heat, burn_away, explode)
            .chain();
    let is_fire_on = |fire: Res<FireSettings>| fire.enabled;
    app.rewind_component::<Flammable>()
        .rewind_component::<Burning>()
        .rewind_component::<BurnsAway>()
        .rewind_component::<Explosive>()
        .rewind_component::<Burst>()
        .rewind_component::<HeatedCell>()
        .rewind_component::<Thrown>()
        .init_rewound_resource::<Bursts>(StatePart::Physics)
        .add_systems(
            FixedUpdate,
            (fly::<1>, burn.run_if(is_fire_on)).chain().in_set(TickSystems::Burn),
        )
        .add_systems(HurriedStep, burn_hurriedly.in_set(TickSystems::Burn))
        .publish(explosive::publish);
}
