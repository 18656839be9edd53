//! The look of a rewind. It fills an effects buffer, so its stage runs only while time runs backward.

use bevy::prelude::*;

use super::draws::{DrawList, screen_quad};
use super::materials::GameMaterial;
use super::{Graphics, ViewState, ViewSystems};

pub(super) fn plugin(app: &mut App) {
    app.add_systems(PostUpdate, draw.in_set(ViewSystems::Draws));
}

fn draw(view: Res<ViewState>, graphics: Res<Graphics>, mut list: ResMut<DrawList>) {
    let strength = view.rewind_strength();
    // The rings keep their own pace on the screen, however fast the world goes back.
    let phase = (view.seconds() / f64::from(view.rewind_speed.max(0.25))).fract() as f32;
    // With no strength there are no rings, and the world only turns cold.
    let quad = screen_quad(vec2(if graphics.is_calm { 0.0 } else { strength }, phase));
    let draw = list.add_quads(GameMaterial::Rewind, (strength > 0.0).then_some(quad));
    list.eye.draws.push(draw);
}
