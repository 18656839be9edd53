//! Starting Bevy, and saying what to do when it cannot start.

use bevy::app::PluginGroupBuilder;
use bevy::ecs::schedule::SingleThreadedExecutor;
use bevy::log::tracing_subscriber::fmt;
use bevy::log::{BoxedFmtLayer, Level, LogPlugin};
use bevy::prelude::*;
use bevy::render::RenderApp;

use crate::cli::arguments::Options;
use crate::files::BadInput;
use crate::files::assets::GameAssetPlugin;
use crate::platform::window;
use crate::view::{self, Graphics, StreamingBudget};

const DEFAULT_BUDGET_MB: u64 = 64;

/// Lines for a player, with no time, module or colour.
fn plain_log(_: &mut App) -> Option<BoxedFmtLayer> {
    let layer = fmt::layer().without_time().with_target(false).with_ansi(false);
    Some(Box::new(layer.with_writer(std::io::stderr)))
}

pub fn default_plugins(options: &Options) -> PluginGroupBuilder {
    let with_threads = |threads: u16| TaskPoolOptions::with_num_threads(threads.into());
    let task_pool_options = options.threads.map_or_else(default, with_threads);
    // The engine's own warnings are about software rendering, which is a choice and not a fault.
    // Wayland's title bar reports an error when it cannot learn the desktop's colours.
    let filter = "backburn=warn,sctk_adwaita=off".into();
    let log = LogPlugin { level: Level::ERROR, filter, fmt_layer: plain_log, ..default() };
    window::without_signal_handler(
        DefaultPlugins.set(TaskPoolPlugin { task_pool_options }).set(log),
    )
    .add_before::<AssetPlugin>(GameAssetPlugin(options.assets()))
    .disable::<AssetPlugin>()
    // The game uses none of these, and an idle system still costs its share of each frame.
    .disable::<bevy::animation::AnimationPlugin>()
    .disable::<bevy::world_serialization::WorldSerializationPlugin>()
}

pub fn add_view(app: &mut App, options: &Options, graphics: Graphics) {
    let bytes = options.budget_mb.unwrap_or(DEFAULT_BUDGET_MB) << 20;
    let budget = StreamingBudget { bytes, disk_millis: 0 };
    app.insert_resource(graphics).insert_resource(budget).add_plugins(view::plugin);
}

/// With very few threads, handing hundreds of tiny systems between them takes longer than running
/// them in turn. With more, Bevy's parallel executor stays. Call it once every plugin is added.
pub fn limit_executor_threads(app: &mut App, options: &Options) {
    const FEW: usize = 3;
    if options.threads.map_or_else(bevy::tasks::available_parallelism, usize::from) > FEW {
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
pub fn check_exit(exit: AppExit) -> Result<(), BadInput> {
    const ADVICE: &str = "try `--quality low`, a smaller `--size`, or a newer graphics driver";
    if exit.is_error() { Err(BadInput::new("drawing failed", ADVICE)) } else { Ok(()) }
}
