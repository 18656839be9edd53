//! Starting a session from its scenario and script, and again whenever one of them is saved.

use bevy::asset::{AssetLoadFailedEvent, AssetPath, AssetTrackingSystems};
use bevy::prelude::*;

use super::loading::Loading;
use super::states::SessionEnding;
use super::{Mode, Notices, Playing, Screen, backdrop, playing};
use crate::files::BadInput;
use crate::files::assets::{AssetFolder, TextFile};
use crate::session::{LaunchOptions, Script, Start};

/// Insert one to start a session. It stays for as long as that session does.
#[derive(Resource)]
pub struct Launch {
    mode: Mode,
    plan: LaunchOptions,
    /// Runs once the session has begun.
    then: fn(&mut World),
    files: Vec<Handle<TextFile>>,
    stage: Stage,
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    /// The session was begun from files read before there was an asset server.
    Adopting,
    Reading,
    /// The same, because a file was saved.
    Rereading,
    /// A replay's script is being played in the background.
    Loading,
    Done,
}

impl Launch {
    pub fn new(mode: Mode, plan: LaunchOptions) -> Self {
        Self { mode, plan, then: |_| {}, files: Vec::new(), stage: Stage::Reading }
    }

    /// One that is played, after its briefing if it has one.
    pub fn briefed(plan: LaunchOptions) -> Self {
        Self { then: brief, ..Self::new(Mode::Playing, plan) }
    }

    /// For a session that is running already.
    pub fn adopt(mode: Mode, plan: LaunchOptions) -> Self {
        Self { stage: Stage::Adopting, ..Self::new(mode, plan) }
    }
}

/// Starts a bundled scenario, as the command line would have it.
pub fn scenario(mode: Mode, name: &'static str, then: fn(&mut World)) -> impl Command {
    move |world: &mut World| {
        let plan = LaunchOptions {
            scenario: Some(name.into()),
            script: None,
            ..world.resource::<LaunchOptions>().clone()
        };
        world.insert_resource(Launch { then, ..Launch::new(mode, plan) });
    }
}

/// Starts a mission at its briefing, on a seed other than the usual if one is given.
pub fn mission(name: &str, seed: Option<u64>) -> impl Command + use<> {
    let scenario = Some(name.to_owned());
    move |world: &mut World| {
        let usual = world.resource::<LaunchOptions>().clone();
        let plan = LaunchOptions { scenario, script: None, seed: seed.or(usual.seed), ..usual };
        world.insert_resource(Launch::briefed(plan));
    }
}

/// Starts the session being played afresh, at its briefing, on a seed that is greater by `step`.
pub fn again(step: u64) -> impl Command {
    move |world: &mut World| {
        let start = world.get_resource().map(|game: &Playing| game.live.recording.header.start());
        if let Some(Ok(mut start)) = start {
            start.scenario.seed = start.scenario.seed.wrapping_add(step);
            // The same files are still followed.
            let launch = world.remove_resource::<Launch>();
            playing::begin(world, &start, &Script::default());
            launch.into_iter().for_each(|launch| world.insert_resource(launch));
            brief(world);
        }
    }
}

/// Shows the briefing of the session being played, if it has one.
pub fn brief(world: &mut World) {
    let has_briefing =
        |game: &Playing| game.live.simulation().scenario().objectives.mission.is_some();
    if world.get_resource().is_some_and(has_briefing) {
        world.resource_mut::<NextState<Screen>>().set(Screen::Briefing);
    }
}

pub fn title() -> impl Command {
    scenario(Mode::Backdrop, "village", |_| {})
}

pub(super) fn plugin(app: &mut App) {
    let is_due = |launch: If<Res<Launch>>| !matches!(launch.stage, Stage::Loading | Stage::Done);
    // A file and the news of it arrive together. Reading it between the two would look like a save.
    let systems = (notice_saves, launch.run_if(is_due)).chain().after(AssetTrackingSystems);
    app.add_observer(forget_files).add_systems(PreUpdate, systems);
}

fn forget_files(_: On<SessionEnding>, mut commands: Commands, mut launch: If<ResMut<Launch>>) {
    if std::mem::replace(&mut launch.stage, Stage::Done) != Stage::Loading {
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
    if events.read().filter(is_saved).count() > 0 && launch.stage == Stage::Done {
        launch.stage = Stage::Rereading;
    }
    for failure in failures.read() {
        notices.info(BadInput::plain(failure.error.to_string()));
        launch.stage = Stage::Done;
    }
}

/// `None` while a file is still on its way.
fn read(world: &World, launch: &mut Launch) -> Option<Result<(Start, Script), BadInput>> {
    let mut is_waiting = false;
    let outcome = launch.plan.read(world.resource(), |asset: &AssetPath| {
        // A pipe has been read once and for all.
        let file = world.resource::<AssetFolder>().file(asset);
        let is_pipe = file.is_some_and(|file| file.exists() && !file.is_file() && !file.is_dir());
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
        if outcome.is_ok() && launch.stage == Stage::Rereading {
            world.resource_mut::<Notices>().info("A file was saved, so the session begins again");
        }
        match (outcome, std::mem::replace(&mut launch.stage, Stage::Done), launch.mode) {
            (_, Stage::Adopting, _) | (.., Mode::Editing) => {}
            (Err(error), ..) => world.resource_mut::<Notices>().warn(error),
            (Ok((start, _)), _, Mode::Backdrop) => backdrop::begin(world, &start),
            (Ok((start, script)), _, Mode::Playing) => {
                playing::begin(world, &start, &script);
                (launch.then)(world);
            }
            (Ok((start, script)), _, Mode::Replay) => {
                world.insert_resource(Loading::script(start, script));
                launch.stage = Stage::Loading;
            }
        }
    }
    world.insert_resource(launch);
}
