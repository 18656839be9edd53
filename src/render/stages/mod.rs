//! The render graph, as a list of stages that is read from `assets/render/stages.toml`.
//!
//! A stage draws some materials, or one full-screen shader, into a target texture, and may read the
//! targets of earlier stages. `loading.rs` follows the stage file and its shaders as they are saved.
//! `plan` checks them and chooses the stages that run, with no GPU. `gpu` makes their pipelines and
//! records their passes. `current.rs` swaps a new plan in only once all of it has been built, so a
//! mistake in a saved file never blanks the screen.
//!
//! All the stages run as one system in Bevy's `Core3d` schedule, in place of its main passes. Stages that
//! follow each other on the same targets share a render pass. Pipelines are built in the background, and the
//! first frame after that draws once with each. So a driver that compiles on first use does not stall when
//! something first comes into sight.

mod current;
mod gpu;
mod loading;
pub mod plan;
mod resolution;

use bevy::prelude::*;
use bevy::render::{ExtractSchedule, RenderApp};

pub use self::current::Stages;
pub use self::gpu::StageCost;
pub use self::plan::{Stage, StageSwitches};

/// In `Update`, this brings [`Stages`] up to date with the files and the settings.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct StageSystems;

pub fn plugin(app: &mut App) {
    let update =
        (loading::follow_files, current::rebuild, current::match_samples, resolution::adapt);
    app.init_resource::<loading::RenderFiles>()
        .init_resource::<Stages>()
        .init_resource::<StageSwitches>()
        .add_plugins(gpu::plugin)
        .add_systems(Update, update.chain().in_set(StageSystems));
    app.sub_app_mut(RenderApp).add_systems(ExtractSchedule, current::extract);
}
