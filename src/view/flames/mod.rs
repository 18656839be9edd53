//! Flames, embers and bursts.

mod survey;
mod tongues;

use bevy::prelude::*;

pub(super) use self::survey::VisibleFires;
pub(super) use self::tongues::{ORANGE, tongue};
use super::{Effect, Graphics, ViewSystems};

pub(super) fn plugin(app: &mut App) {
    let is_on = |graphics: Res<Graphics>| graphics.has(Effect::Flames);
    let emit = (tongues::emit_ground_flames, tongues::emit_actor_flames).run_if(is_on);
    app.init_resource::<VisibleFires>()
        .add_systems(Update, survey::survey.in_set(ViewSystems::Derive))
        .add_systems(Update, emit.in_set(ViewSystems::Effects));
}
