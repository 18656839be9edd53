//! The renderer as a list of stages, read from `assets/render/stages.toml`.

mod current;
mod gpu;
mod loading;
mod plan;
mod resolution;

use bevy::prelude::*;
use bevy::render::{ExtractSchedule, RenderApp};

pub use self::current::Stages;
pub use self::gpu::StageCost;
pub use self::plan::StageSwitches;
use super::ViewSystems;

pub(super) fn plugin(app: &mut App) {
    let update =
        (loading::follow_files, current::rebuild, current::match_samples, resolution::adapt);
    app.init_resource::<loading::RenderFiles>()
        .init_resource::<Stages>()
        .init_resource::<StageSwitches>()
        .add_plugins(gpu::plugin)
        .add_systems(Update, update.chain().in_set(ViewSystems::Prepare));
    app.sub_app_mut(RenderApp).add_systems(ExtractSchedule, current::extract);
}
