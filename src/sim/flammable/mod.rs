//! Things that catch fire, burn away, or burst.

mod burning;
mod explosive;

use bevy::prelude::*;

pub(super) use self::burning::{Burning, BurnsAway, Flammable};
use self::burning::{burn_away, count_ticks, exchange_heat};
use self::explosive::explode;
pub(super) use self::explosive::{Bursts, Explosive};
use super::wildfire::TICKS_PER_STEP;
use super::{HurriedStep, Part, RollbackApp, TickSystems};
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
        .init_rollback_resource::<Bursts>(Part::Physics)
        .add_systems(FixedUpdate, burn.run_if(is_fire_on).in_set(TickSystems::Burn))
        .add_systems(HurriedStep, burn_hurriedly.in_set(TickSystems::Burn));
}
