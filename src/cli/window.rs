//! The commands that open a window.

use std::panic::{self, AssertUnwindSafe};
use std::path::{Path, PathBuf};
use std::time::Duration;

use bevy::prelude::*;

use super::arguments::Options;
use super::output::{Status, say};
use super::{engine, headless};
use crate::files::{BadInput, folders};
use crate::play::{self, Controls, Director, Launch, Mode, SettingsFile};
use crate::session::{Recorder, Script};
use crate::ui;
use crate::view::{Graphics, Quality};

const LIBRARIES: &str = "on Debian: `apt install libxkbcommon-x11-0 libxcursor1 libxi6`";

/// An app with a window, and the quality that suits its adapter.
fn open(options: &Options) -> Result<(App, Quality), BadInput> {
    let is_set = |name: &str| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    if cfg!(target_os = "linux")
        && !["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"].into_iter().any(is_set)
    {
        return Err(BadInput::new(
            "no display",
            format!(
                "run this on an X11 or Wayland desktop, or install xvfb and use `xvfb-run` ({LIBRARIES})"
            ),
        ));
    }
    let quality = engine::suitable_quality()?;
    let size = options.size.unwrap_or(if quality == Quality::Low {
        engine::USUAL_SIZE
    } else {
        uvec2(1280, 720)
    });
    let window = Window { title: "Backburn".into(), resolution: size.into(), ..default() };
    let plugins = engine::default_plugins(options)
        .set(WindowPlugin { primary_window: Some(window), ..default() });

    // Bevy and winit panic where a display or a library is missing, and offer no way to ask first.
    let usual_hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let mut app = App::new();
    let outcome = panic::catch_unwind(AssertUnwindSafe(|| _ = app.add_plugins(plugins)));
    panic::set_hook(usual_hook);
    match outcome {
        Ok(()) => Ok((app, quality)),
        Err(panic) => {
            let cause = panic
                .downcast_ref::<String>()
                .and_then(|text| text.rsplit("error: ").next())
                .unwrap_or("unknown cause");
            let cause: String = cause.trim_end_matches(" })").chars().take(120).collect();
            Err(BadInput::new(
                "cannot open a window",
                format!(
                    "check that the display is running and its libraries are installed ({LIBRARIES}) [{cause}]"
                ),
            ))
        }
    }
}

fn director(options: &Options) -> Result<Director, BadInput> {
    options.record.as_deref().map_or(Ok(()), Recorder::check_free)?;
    let (origin, disabled) = (options.origin.unwrap_or_default(), options.disable.clone());
    Director::new(Launch {
        assets: options.assets(),
        seed: options.seed,
        origin,
        disabled,
        record: options.record.clone(),
    })
}

fn run(
    (mut app, suitable): (App, Quality),
    mut director: Director,
    options: &Options,
) -> Result<Status, BadInput> {
    let (file, settings, warning) = SettingsFile::open(folders::settings_file());
    warning.inspect(|warning| director.warn(warning));
    let mut graphics = Graphics::new(options.quality.or(settings.quality).unwrap_or(suitable));
    graphics.field_of_view_degrees = settings.field_of_view.0 as f32;
    engine::add_view(
        &mut app,
        options,
        graphics,
        director.advance(Duration::ZERO, Duration::ZERO, &mut Controls::default()),
    );
    app.insert_resource(file)
        .insert_resource(settings)
        .insert_resource(director)
        .add_plugins((play::plugin, ui::plugin));
    engine::suit_few_cores(&mut app);
    engine::check_exit(app.run()).map(|()| Status::Fine)
}

/// With nothing said about what to play, it starts at the title.
fn play_in(
    window: impl FnOnce() -> Result<(App, Quality), BadInput>,
    script: Option<&Path>,
    options: &Options,
) -> Result<Status, BadInput> {
    let script = script.map(|path| Script::load(path, &options.assets())).transpose()?;
    let (start, file) = options.start(script.as_ref().unwrap_or(&Script::default()))?;
    let mut director = director(options)?;
    let window = window()?;
    if script.is_some() || options.scenario.is_some() || options.record.is_some() {
        director.begin(&start, file);
    }
    if let (Some(script), Mode::Playing(playing)) = (script, &mut director.mode) {
        playing.script = Some(Box::new(script.actions()));
    }
    run(window, director, options)
}

pub(super) fn play(script: Option<&Path>, options: &Options) -> Result<Status, BadInput> {
    play_in(|| open(options), script, options)
}

pub(super) fn play_or_run_demo(options: &Options) -> Result<Status, BadInput> {
    let obstacle = match open(options) {
        Ok(window) => return play_in(|| Ok(window), None, options),
        Err(obstacle) => obstacle,
    };
    let places = [PathBuf::new(), std::env::temp_dir()]
        .map(|folder| folders::unused(&folder.join("backburn-demo.png")));
    let map = places.into_iter().find(|path| std::fs::File::create_new(path).is_ok());
    say(format_args!("{obstacle}\nPlaying the demo without a window instead."));
    map.iter().for_each(|map| say(format_args!("Its map goes to {}", map.display())));
    headless::run(Path::new("demo"), map.as_deref(), options)
}

pub(super) fn replay(session: &Path, options: &Options) -> Result<Status, BadInput> {
    let (recording, mut director) = (headless::open(session, options)?, director(options)?);
    director.watch(recording);
    run(open(options)?, director, options)
}
