//! Things that catch fire, burn away, or burst.

mod burning;
mod explosive;

use bevy::prelude::*;

pub(super) use self::burning::{Burning, BurnsAway, Flammable};
pub(super) use self::explosive::{Bursts, Explosive};
use super::{Part, RollbackApp, TickSystems};
use crate::fire::{FireSettings, fire_step_is_due};

pub(super) fn plugin(app: &mut App) {
    let exchange_heat = burning::exchange_heat.run_if(fire_step_is_due);
    let burn =
        (burning::count_ticks, exchange_heat, burning::burn_away, explosive::explode).chain();
    let is_fire_on = |fire: Res<FireSettings>| fire.enabled;
    app.rollback_component::<Flammable>()
        .rollback_component::<Burning>()
        .rollback_component::<BurnsAway>()
        .rollback_component::<Explosive>()
        .init_rollback_resource::<Bursts>(Part::Physics)
        .add_systems(FixedUpdate, burn.run_if(is_fire_on).in_set(TickSystems::Burn));
}
