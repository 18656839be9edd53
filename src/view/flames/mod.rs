//! Sheets of flame, and the embers, sparks and bursts that fly from them.

mod drawing;
mod embers;
mod fronts;
mod sheets;
mod survey;
mod tongues;

use bevy::prelude::*;

pub(super) use self::survey::{Block, VisibleFires};
pub(super) use self::tongues::tongue;
use super::{Effect, Graphics, ViewSystems};

pub(super) fn plugin(app: &mut App) {
    let is_on = |graphics: Res<Graphics>| graphics.has(Effect::Embers);
    let embers = (embers::emit_embers, embers::emit_sparks).run_if(is_on);
    let emit = (embers, tongues::emit_heat, tongues::emit_actor_flames);
    app.init_resource::<VisibleFires>()
        .add_systems(Update, survey::survey.in_set(ViewSystems::Derive))
        .add_systems(Update, emit.in_set(ViewSystems::Effects))
        .add_systems(PostUpdate, drawing::draw.in_set(ViewSystems::Draws));
}
