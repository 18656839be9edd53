//! A cube map of the eye's surroundings, for windows, ponds and wet ground to reflect.

mod faces;
mod room;

use bevy::prelude::*;

use super::ViewSystems;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(PostUpdate, faces::draw.in_set(ViewSystems::Impostors));
}
