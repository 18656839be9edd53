//! The commands that open a window: `play`, `replay` and `edit`.

use std::path::{Path, PathBuf};

use bevy::diagnostic::FrameCount;
use bevy::prelude::*;
use bevy::window::{Monitor, PrimaryMonitor, WindowScaleFactorChanged};

use super::{run, sessions};
use crate::cli::app::display::{Adapter, SMALL_SIZE};
use crate::cli::app::engine;
use crate::cli::arguments::Options;
use crate::cli::terminal::output::ExitStatus;
use crate::editor::{self, Editor};
use crate::files::{BadInput, folders};
use crate::platform::process::{StopSignal, say};
use crate::platform::storage::check_writable;
use crate::platform::{IS_BROWSER, window};
use crate::play::launcher::{self, Launch};
use crate::play::{
    self, AutomaticQuality, Mode, Notices, Progress, RecordPath, SettingsFile, backdrop, playing,
    replay,
};
use crate::render::Stages;
use crate::session::bundled::is_demo;
use crate::session::pack::is_pack;
use crate::session::{LaunchOptions, Recorder};
use crate::ui;
use crate::view::{self, Graphics};
use crate::world::Catalogue;

/// An app with a window, which stays hidden until it has been fitted to the screen.
fn open(options: &Options) -> Result<(App, Adapter), BadInput> {
    window::check_display().map_err(BadInput::plain)?;
    let (adapter, resolution) = (Adapter::find()?, options.size.unwrap_or(SMALL_SIZE).into());
    let window = Window { title: "Backburn".into(), resolution, ..default() };
    let app = window::open(engine::default_plugins(options), window).map_err(BadInput::plain)?;
    Ok((app, adapter))
}

/// `begin` starts the first session.
fn run(
    (mut app, adapter): (App, Adapter),
    options: &Options,
    begin: impl FnOnce(&mut World) + Send + Sync + 'static,
) -> Result<ExitStatus, BadInput> {
    let (file, settings, warning) = SettingsFile::open(folders::settings_file());
    let (progress, progress_warning) = Progress::open(folders::progress());
    let (size, quality) = (options.size, options.quality.or(settings.quality));
    let mut graphics = Graphics::new(quality.unwrap_or(adapter.quality()));
    graphics.field_of_view_degrees = settings.field_of_view.0 as f32;
    let fit_screen = move |mut window: Single<&mut Window>,
                           monitors: Query<(&Monitor, Has<PrimaryMonitor>)>| {
        let monitor = monitors.iter().max_by_key(|(_, is_primary)| *is_primary);
        let screen =
            monitor.map_or(Vec2::INFINITY, |(monitor, _)| monitor.physical_size().as_vec2());
        let size = size.unwrap_or(adapter.window_size(screen, window.scale_factor()));
        window::fit(&mut window, size);
    };
    // Wayland tells a window its scale only once it has been shown.
    let is_opening = |frames: Res<FrameCount>| frames.0 < 30;
    let is_scale_late = on_message::<WindowScaleFactorChanged>.and_then(is_opening);
    let stop = StopSignal::listen();
    let mut begin = Some(begin);
    let begin = move |world: &mut World| _ = begin.take().map(|begin| begin(world));
    let quit = |mut exit: MessageWriter<AppExit>| _ = exit.write(AppExit::Success);
    engine::add_view(&mut app, options, graphics);
    if options.quality.is_none() {
        app.insert_resource(AutomaticQuality::new(adapter.quality()));
    }
    app.insert_resource(file)
        .insert_resource(settings)
        .insert_resource(progress)
        .insert_resource(options.plan(None))
        .insert_resource(RecordPath(options.record.clone()))
        .add_plugins((view::sound_plugin, play::plugin, editor::plugin, ui::plugin))
        .add_systems(Startup, fit_screen)
        .add_systems(Update, fit_screen.run_if(is_scale_late))
        .add_systems(Update, window::finish_loading.run_if(Stages::have_loaded.and_then(run_once)))
        .add_systems(PostStartup, begin)
        .add_systems(Update, quit.run_if(move || stop.is_received()));
    for warning in warning.into_iter().chain(progress_warning) {
        app.world_mut().resource_mut::<Notices>().warn(warning);
    }
    engine::limit_executor_threads(&mut app, options);
    let work_lost = app.world().resource::<Notices>().work_lost.clone();
    engine::check_exit(app.run())?;
    Ok(if work_lost.has_happened() { ExitStatus::BadInput } else { ExitStatus::Fine })
}

/// With nothing said about what to play, it starts at the title.
fn play_in(
    window: impl FnOnce() -> Result<(App, Adapter), BadInput>,
    script: Option<&Path>,
    options: &Options,
) -> Result<ExitStatus, BadInput> {
    let has_title = script.is_none() && options.scenario.is_none() && options.record.is_none();
    let plan = options.plan(script);
    let (start, script) = plan.load(&options.assets())?;
    check_record_path(options)?;
    run(window()?, options, move |world| {
        match has_title {
            true => backdrop::begin(world, &start),
            false => playing::begin(world, &start, &script),
        }
        // Whoever follows a link has not been told what the mission is, and its seed is for that one alone.
        if IS_BROWSER {
            world.resource_mut::<LaunchOptions>().seed = None;
            launcher::show_briefing(world);
        }
        if start.pack.is_some() && script.length() == 0 {
            launcher::show_briefing(world);
        }
        world.insert_resource(Launch::adopt(**world.resource::<State<Mode>>(), plan));
    })
}

pub fn play(script: Option<&Path>, options: &Options) -> Result<ExitStatus, BadInput> {
    play_in(|| open(options), script, options)
}

pub fn play_or_run_demo(options: &Options) -> Result<ExitStatus, BadInput> {
    let obstacle = match open(options) {
        Ok(window) => return play_in(|| Ok(window), None, options),
        Err(obstacle) => obstacle,
    };
    let places = [PathBuf::new(), std::env::temp_dir()]
        .map(|folder| folders::unused(&folder.join("backburn-demo.png")));
    let map = places.into_iter().find(|path| check_writable(path).is_ok());
    say(format_args!("{obstacle}\nPlaying the demo without a window instead."));
    map.iter().for_each(|map| say(format_args!("Its map goes to {}", map.display())));
    run::run(Path::new("demo"), map.as_deref(), None, None, options)
}

pub fn open_level(level: &Path, options: &Options) -> Result<Editor, BadInput> {
    if is_pack(level) {
        return Err(BadInput::new(
            level.display(),
            "a packed level cannot be edited; play it with `backburn play --scenario`",
        ));
    } else if !level.exists()
        && level.extension().is_none_or(|end| !end.eq_ignore_ascii_case("toml"))
    {
        return Err(BadInput::new(
            level.display(),
            "there is no such file; to start a level, give a name that ends in `.toml`",
        ));
    }
    Editor::open(level, Catalogue::load(&options.assets())?)
}

pub fn edit(level: &Path, options: &Options) -> Result<ExitStatus, BadInput> {
    let mut editor = open_level(level, options)?;
    editor.file.lock()?;
    editor::remember_level(level);
    check_record_path(options)?;
    run(open(options)?, options, move |world| editor::edit(world, editor))
}

pub fn replay(session: &Path, options: &Options) -> Result<ExitStatus, BadInput> {
    let recording = sessions::open(session, options)?;
    let demo = is_demo(session).then(|| Launch::adopt(Mode::Replay, options.plan(Some(session))));
    check_record_path(options)?;
    run(open(options)?, options, move |world| {
        replay::begin(world, recording);
        demo.into_iter().for_each(|launch| world.insert_resource(launch));
    })
}

fn check_record_path(options: &Options) -> Result<(), BadInput> {
    options.record.as_deref().map_or(Ok(()), Recorder::check_free)
}
