//! Starts a session from its scenario and script files, and starts it again whenever one is saved.
//!
//! A menu inserts a [`Launch`]. Its files are loaded through Bevy's asset server, which takes some
//! frames, and the session begins once they have all arrived. The `Launch` then stays, holding the
//! files' handles, so that the server's hot reloading tells it of a save.

use bevy::asset::{AssetLoadFailedEvent, AssetPath, AssetTrackingSystems};
use bevy::prelude::*;

use super::loading::Loading;
use super::states::SessionEnding;
use super::{Mode, Notices, Playing, Screen, backdrop, playing};
use crate::files::BadInput;
use crate::files::assets::{AssetFolder, TextFile};
use crate::platform::storage;
use crate::session::{LaunchOptions, Script, Start};

/// Insert this to start a session. It stays for as long as that session does.
#[derive(Resource)]
pub struct Launch {
    mode: Mode,
    options: LaunchOptions,
    /// Runs once the session has begun.
    then: fn(&mut World),
    files: Vec<Handle<TextFile>>,
    phase: Phase,
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    /// The session has begun, from files read before there was an asset server. They are loaded
    /// again only to be watched.
    Adopting,
    /// The files are on their way.
    Reading,
    /// A file was saved, and they are being read again.
    Rereading,
    /// A replay's script is being played in the background.
    Loading,
    Done,
}

impl Launch {
    pub fn new(mode: Mode, options: LaunchOptions) -> Self {
        Self { mode, options, then: |_| {}, files: Vec::new(), phase: Phase::Reading }
    }

    /// Watches the files of a session that is running already.
    pub fn adopt(mode: Mode, options: LaunchOptions) -> Self {
        Self { phase: Phase::Adopting, ..Self::new(mode, options) }
    }
}

/// Starts a scenario, given by its bundled name or its path, with the command line's other options.
pub fn scenario(
    mode: Mode,
    name: &str,
    seed: Option<u64>,
    then: fn(&mut World),
) -> impl Command + use<> {
    let scenario = Some(name.to_owned());
    move |world: &mut World| {
        let usual = world.resource::<LaunchOptions>().clone();
        let options = LaunchOptions { scenario, script: None, seed: seed.or(usual.seed), ..usual };
        world.insert_resource(Launch { then, ..Launch::new(mode, options) });
    }
}

/// Starts a mission at its briefing, on a seed other than the usual if one is given.
pub fn mission(name: &str, seed: Option<u64>) -> impl Command + use<> {
    scenario(Mode::Playing, name, seed, show_briefing)
}

/// Starts the current session again at its briefing, with `step` added to its seed.
pub fn restart(step: u64) -> impl Command {
    move |world: &mut World| {
        let start = world.get_resource().map(|game: &Playing| game.live.recording.header.start());
        if let Some(Ok(mut start)) = start {
            start.scenario.seed = start.scenario.seed.wrapping_add(step);
            // Ending a session would remove the `Launch`, but the same files must still be watched.
            let launch = world.remove_resource::<Launch>();
            playing::begin(world, &start, &Script::default());
            launch.into_iter().for_each(|launch| world.insert_resource(launch));
            show_briefing(world);
        }
    }
}

/// Shows the briefing of the session being played, if it has one.
pub fn show_briefing(world: &mut World) {
    let has_briefing = |game: &Playing| game.scenario().objectives.mission.is_some();
    if world.get_resource().is_some_and(has_briefing) {
        world.resource_mut::<NextState<Screen>>().set(Screen::Briefing);
    }
}

pub fn title() -> impl Command {
    scenario(Mode::Backdrop, "village", None, |_| {})
}

/// Goes to the title's list of the player's own levels.
pub fn level_list() -> impl Command {
    scenario(Mode::Backdrop, "village", None, |world| {
        world.resource_mut::<NextState<Screen>>().set(Screen::Levels)
    })
}

pub(super) fn plugin(app: &mut App) {
    let is_due = |launch: If<Res<Launch>>| !matches!(launch.phase, Phase::Loading | Phase::Done);
    // An asset and its event must be seen in the same frame, or a first load would look like a
    // save.
    let systems = (notice_saves, launch.run_if(is_due)).chain().after(AssetTrackingSystems);
    app.add_observer(forget_files).add_systems(PreUpdate, systems);
}

fn forget_files(_: On<SessionEnding>, mut commands: Commands, mut launch: If<ResMut<Launch>>) {
    if std::mem::replace(&mut launch.phase, Phase::Done) != Phase::Loading {
        commands.remove_resource::<Launch>();
    }
}

fn notice_saves(
    mut events: MessageReader<AssetEvent<TextFile>>,
    mut failures: MessageReader<AssetLoadFailedEvent<TextFile>>,
    mut launch: If<ResMut<Launch>>,
    mut notices: ResMut<Notices>,
) {
    // A file that could not be read at first arrives as a new one.
    let is_saved = |event: &&AssetEvent<_>| {
        launch.files.iter().any(|file| event.is_loaded_with_dependencies(file))
    };
    if events.read().filter(is_saved).count() > 0 && launch.phase == Phase::Done {
        launch.phase = Phase::Rereading;
    }
    for failure in failures.read() {
        notices.info(BadInput::plain(failure.error.to_string()));
        launch.phase = Phase::Done;
    }
}

/// Gives `None` while a file is still on its way.
fn read(world: &World, launch: &mut Launch) -> Option<Result<(Start, Script), BadInput>> {
    let mut is_waiting = false;
    let outcome = launch.options.read(world.resource(), |asset: &AssetPath| {
        // A pipe cannot be read a second time.
        let file = world.resource::<AssetFolder>().file(asset);
        let is_pipe = file.is_some_and(|file| storage::is_stream(&file));
        let load = world.resource::<AssetServer>().load_builder().override_unapproved();
        let handle = (!is_pipe).then(|| load.load(asset.clone_owned()));
        let text = handle.as_ref().and_then(|file| world.resource::<Assets<TextFile>>().get(file));
        is_waiting = text.is_none() && !is_pipe;
        launch.files.extend(handle.filter(|file| !launch.files.contains(file)));
        text.map(|text| text.0.clone())
            .ok_or_else(|| BadInput::new(asset, "it cannot be read again"))
    });
    (!is_waiting).then_some(outcome)
}

fn launch(world: &mut World) {
    let Some(mut launch) = world.remove_resource::<Launch>() else { return };
    if let Some(outcome) = read(world, &mut launch) {
        if outcome.is_ok() && launch.phase == Phase::Rereading {
            world.resource_mut::<Notices>().info("A file was saved, so the session begins again");
        }
        match (outcome, std::mem::replace(&mut launch.phase, Phase::Done), launch.mode) {
            (_, Phase::Adopting, _) | (.., Mode::Editing) => {}
            (Err(error), ..) => world.resource_mut::<Notices>().warn(error),
            (Ok((start, _)), _, Mode::Backdrop) => {
                backdrop::begin(world, &start);
                (launch.then)(world);
            }
            (Ok((start, script)), _, Mode::Playing) => {
                playing::begin(world, &start, &script);
                (launch.then)(world);
            }
            (Ok((start, script)), _, Mode::Replay) => {
                world.insert_resource(Loading::script(start, script));
                launch.phase = Phase::Loading;
            }
        }
    }
    world.insert_resource(launch);
}
