//! Rendered pictures, with premultiplied alpha, in place of far plants and far chunks.

mod card;
mod light;
mod trees;
mod woods;

use bevy::prelude::*;

use super::ViewSystems;

pub(super) fn plugin(app: &mut App) {
    let draw = (light::follow, trees::redraw, woods::redraw, trees::draw).chain();
    app.init_resource::<light::Lighting>()
        .init_resource::<trees::TreePictures>()
        .add_systems(Update, woods::choose.in_set(ViewSystems::Effects))
        .add_systems(PostUpdate, draw.in_set(ViewSystems::Impostors));
}
