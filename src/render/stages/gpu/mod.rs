//! Runs the planned render stages on the GPU, in Bevy's render world.
//!
//! `pipelines.rs` makes a plan's pipelines once. Then in each frame `frame.rs` uploads the draw list,
//! `passes.rs` decides which stages run and on which textures, and `running.rs` begins each render pass
//! and has `recording.rs` issue its draws. `report.rs` carries costs back to the main world.

mod draw_textures;
mod frame;
mod layouts;
mod passes;
mod pipelines;
mod recording;
mod report;
mod running;
mod timing;

use bevy::core_pipeline::{Core3d, Core3dSystems};
use bevy::prelude::*;
use bevy::render::renderer::RenderDevice;
use bevy::render::{Render, RenderApp, RenderStartup, RenderSystems};

pub use self::frame::StagedFrame;
pub use self::pipelines::Pipelines;
pub use self::report::{SharedReport, StageCost};

/// The stages take the place of Bevy's main passes. What follows those, such as the interface, stays.
pub fn plugin(app: &mut App) {
    let make_buffers = |mut commands: Commands, device: Res<RenderDevice>| {
        commands.insert_resource(frame::FrameBuffers::new(&device));
        commands.insert_resource(draw_textures::DrawTextures::new(&device));
    };
    let bind = (frame::bind, draw_textures::bind, running::plan_passes).chain();
    let run_stages = running::run_stages.after(Core3dSystems::MainPass);
    app.sub_app_mut(RenderApp)
        .init_resource::<passes::PersistentTargets>()
        .add_systems(RenderStartup, make_buffers)
        .add_systems(Render, frame::write_buffers.in_set(RenderSystems::PrepareResources))
        .add_systems(Render, bind.in_set(RenderSystems::PrepareBindGroups))
        .configure_sets(Core3d, Core3dSystems::MainPass.run_if(|| false))
        .add_systems(Core3d, run_stages.before(Core3dSystems::EarlyPostProcess));
}
