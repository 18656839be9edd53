//! Starting Bevy, and saying what to do when it cannot start.

use bevy::app::PluginGroupBuilder;
use bevy::ecs::schedule::SingleThreadedExecutor;
use bevy::log::tracing_subscriber::fmt;
use bevy::log::{BoxedFmtLayer, Level, LogPlugin};

use bevy::prelude::*;
use bevy::render::RenderApp;
use bevy::tasks::block_on;

use super::arguments::Options;
use crate::files::BadInput;
use crate::view::{Graphics, Quality, Shown, ViewPlugin};

pub(super) const USUAL_SIZE: UVec2 = UVec2::new(960, 540);
const USUAL_BUDGET_MB: u64 = 64;

/// The quality that suits this machine's graphics adapter.
pub(super) fn suitable_quality() -> Result<Quality, BadInput> {
    let instance =
        wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let request = wgpu::RequestAdapterOptions {
        power_preference: wgpu::PowerPreference::HighPerformance,
        ..default()
    };
    match block_on(instance.request_adapter(&request)) {
        Ok(adapter) if adapter.get_info().device_type == wgpu::DeviceType::Cpu => Ok(Quality::Low),
        Ok(_) => Ok(Quality::High),
        Err(_) => Err(BadInput::new(
            "no graphics adapter",
            "install a driver for Vulkan, Metal or DirectX 12 (on Debian: `apt install mesa-vulkan-drivers libvulkan1`, which needs no GPU)",
        )),
    }
}

/// Lines for a player, with no time, module or colour.
fn plain_log(_: &mut App) -> Option<BoxedFmtLayer> {
    let layer = fmt::layer().without_time().with_target(false).with_ansi(false);
    Some(Box::new(layer.with_writer(std::io::stderr)))
}

pub(super) fn default_plugins(options: &Options) -> PluginGroupBuilder {
    let task_pool_options = options
        .threads
        .map_or_else(default, |threads| TaskPoolOptions::with_num_threads(threads.into()));
    // The engine's own warnings are about software rendering, which is a choice and not a fault.
    // Wayland's title bar reports an error when it cannot learn the desktop's colours.
    let filter = "backburn=warn,sctk_adwaita=off".into();
    let log = LogPlugin { level: Level::ERROR, filter, fmt_layer: plain_log, ..default() };
    DefaultPlugins.set(TaskPoolPlugin { task_pool_options }).set(log)
}

pub(super) fn add_view(app: &mut App, options: &Options, graphics: Graphics, shown: Shown) {
    let budget_bytes = options.budget_mb.unwrap_or(USUAL_BUDGET_MB) << 20;
    app.insert_resource(graphics)
        .insert_resource(shown)
        .add_plugins(ViewPlugin { assets: options.assets(), budget_bytes });
}

/// On very few cores, handing hundreds of tiny systems between threads takes longer than running
/// them. Call it once every plugin is added.
pub(super) fn suit_few_cores(app: &mut App) {
    const FEW: usize = 3;
    if std::thread::available_parallelism().is_ok_and(|cores| cores.get() > FEW) {
        return;
    }
    let run_in_turn = |world: &mut World| {
        for (_, schedule) in world.resource_mut::<Schedules>().iter_mut() {
            schedule.set_executor(SingleThreadedExecutor::new());
        }
    };
    run_in_turn(app.world_mut());
    run_in_turn(app.sub_app_mut(RenderApp).world_mut());
}

/// Bevy stops drawing and asks to exit when the adapter fails, having logged why.
pub(super) fn check_exit(exit: AppExit) -> Result<(), BadInput> {
    match exit {
        // 130 is Ctrl+C.
        AppExit::Error(code) if code.get() != 130 => Err(BadInput::new(
            "drawing failed",
            "try `--quality low`, a smaller `--size`, or a newer graphics driver",
        )),
        _ => Ok(()),
    }
}
