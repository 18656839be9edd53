//! Impostors: pictures that are drawn in place of distant meshes.
//!
//! A far plant becomes a quad that shows its species from the nearest of 16 bearings (`plants.rs`).
//! Further still, all that stands on a chunk becomes one picture (`chunks.rs`). The pictures are kept in two
//! atlases, with premultiplied alpha. Only a few are redrawn in each frame, when the light or the eye has changed.
//!
//! A plant fades into its picture once it is smaller on the screen than that picture. A chunk becomes one
//! beyond 120 m, or 150 m at `high`, with its wells left out. A chunk that is burning, or has no usable picture
//! yet, is drawn with its meshes.

mod chunks;
mod plants;
mod revision;

use bevy::prelude::*;

use super::scene::ViewSystems;

pub fn plugin(app: &mut App) {
    let draw = (
        revision::update,
        plants::choose,
        plants::redraw,
        chunks::redraw,
        chunks::draw,
        plants::draw,
    )
        .chain();
    app.init_resource::<revision::LightRevision>()
        .init_resource::<plants::PlantImpostors>()
        .add_systems(
            Update,
            (chunks::forget_lost, chunks::choose).chain().in_set(ViewSystems::Effects),
        )
        .add_systems(PostUpdate, draw.in_set(ViewSystems::Offscreen));
}
