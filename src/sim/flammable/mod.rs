//! Loose things that catch fire, burn away, or burst. The fire plugin burns only the ground, so this
//! feature passes heat between it and the entities that stand on it.

mod burning;
mod explosive;

use bevy::prelude::*;

pub(super) use self::burning::{Burning, BurnsAway, Flammable};
use self::burning::{burn_away, count_ticks, exchange_heat};
pub(super) use self::explosive::Explosive;
use self::explosive::{Burst, Bursts, explode};
use super::{HurriedStep, PublishApp, RollbackApp, StatePart, TICKS_PER_STEP, TickSystems};
use crate::fire::{FireSettings, fire_step_is_due};

pub(super) fn plugin(app: &mut App) {
    let burn =
        (count_ticks::<1>, exchange_heat.run_if(fire_step_is_due), burn_away, explode).chain();
    let burn_hurriedly = (count_ticks::<TICKS_PER_STEP>, exchange_heat, burn_away, explode).chain();
    let is_fire_on = |fire: Res<FireSettings>| fire.enabled;
    app.rollback_component::<Flammable>()
        .rollback_component::<Burning>()
        .rollback_component::<BurnsAway>()
        .rollback_component::<Explosive>()
        .rollback_component::<Burst>()
        .init_rollback_resource::<Bursts>(StatePart::Physics)
        .add_systems(FixedUpdate, burn.run_if(is_fire_on).in_set(TickSystems::Burn))
        .add_systems(HurriedStep, burn_hurriedly.in_set(TickSystems::Burn))
        .publish(explosive::publish);
}
