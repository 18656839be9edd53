//! The look of a rewind: rings that close in on the middle of the screen. They are drawn into a small
//! target that a full-screen stage reads, so that stage runs only while time goes backward.

use bevy::prelude::*;

use crate::render::{DrawList, screen_quad};
use crate::view::scene::{Graphics, ViewState, materials};

pub fn draw(view: Res<ViewState>, graphics: Res<Graphics>, mut list: ResMut<DrawList>) {
    let strength = view.rewind_strength();
    // The rings keep their own pace on the screen, however fast the world goes back.
    let phase = (view.seconds() / f64::from(view.rewind_speed.max(0.25))).fract() as f32;
    // With no strength there are no rings, and the world only turns cold.
    let quad = screen_quad(vec2(if graphics.is_calm { 0.0 } else { strength }, phase));
    list.draw_quads(&materials::REWIND, (strength > 0.0).then_some(quad));
}
