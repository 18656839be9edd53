//! Smoke: the columns and the drifting pall over every fire in the world, and the ash and steam near the camera.
//!
//! The warm cells of each chunk are summed into one source (`sources.rs`), as is a landscape's distant
//! front (`far_sources.rs`). Each source sends up a few large translucent balls, called puffs
//! (`plumes.rs`), through which `smoke.wgsl` traces a ray for each pixel. `docs/effects.md` explains how
//! they are lit.

mod drawing;
mod far_sources;
mod plumes;
mod sources;
mod wisps;

use bevy::prelude::*;

use super::scene::ViewSystems;

pub fn plugin(app: &mut App) {
    let rise = (sources::gather, far_sources::gather, drawing::make_puffs).chain();
    let wisps = (wisps::emit_ash, wisps::emit_steam, wisps::emit_stump_smoke);
    app.init_resource::<sources::SmokeSources>()
        .init_resource::<far_sources::FarSmokeSources>()
        .init_resource::<drawing::Smoke>()
        .add_systems(Update, rise.in_set(ViewSystems::Place))
        .add_systems(Update, wisps.in_set(ViewSystems::Effects))
        .add_systems(PostUpdate, drawing::draw.in_set(ViewSystems::Draws));
}
