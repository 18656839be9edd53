//! Smoke: columns and a drifting pall over every fire in the world, and the ash and steam near the eye.

mod drawing;
mod far;
mod hearths;
mod plumes;
mod wisps;

use bevy::prelude::*;

use super::ViewSystems;

pub(super) fn plugin(app: &mut App) {
    let wisps = (wisps::emit_ash, wisps::emit_steam, wisps::emit_stump_smoke);
    app.init_resource::<hearths::Hearths>()
        .init_resource::<far::FarHearths>()
        .init_resource::<drawing::Smoke>()
        .add_systems(
            Update,
            (hearths::survey, far::survey, drawing::rise).chain().in_set(ViewSystems::Place),
        )
        .add_systems(Update, wisps.in_set(ViewSystems::Effects))
        .add_systems(PostUpdate, drawing::draw.in_set(ViewSystems::Draws));
}
