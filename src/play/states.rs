//! The app's three Bevy states: which mode is running, which screen is in front of it, and which
//! panel is open.

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;

use crate::frame::TICK;

/// What is running. Each mode has a resource of the same name, which exists only in that mode.
#[derive(States, Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Mode {
    #[default]
    Backdrop,
    Playing,
    Replay,
    Editing,
}

/// The menu or view that is in front. Time passes in a session only under `Game`.
#[derive(States, Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Screen {
    #[default]
    Title,
    Game,
    Paused,
    Missions,
    Briefing,
    Help,
    Settings,
    Replays,
    Levels,
    Editor,
}

/// What lies over the game while it runs: the plugin panel, or the land from the air.
#[derive(States, Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Panel {
    #[default]
    Closed,
    Open,
    Air,
}

/// For systems that depend on more than one of the states.
#[derive(SystemParam)]
pub struct CurrentStates<'w> {
    pub mode: Res<'w, State<Mode>>,
    pub screen: Res<'w, State<Screen>>,
    pub panel: Res<'w, State<Panel>>,
}

/// The system set in which a mode writes the `ViewState`. It runs after the frame's ticks, which
/// are in `FixedUpdate`.
pub const WRITE_VIEW: RunFixedMainLoopSystems = RunFixedMainLoopSystems::AfterFixedMainLoop;

pub(super) fn plugin(app: &mut App) {
    app.insert_resource(Time::<Fixed>::from_duration(TICK));
    app.init_state::<Mode>().init_state::<Screen>().init_state::<Panel>();
}

/// Triggered just before a session is replaced, while its resources still exist.
#[derive(Event)]
pub(super) struct SessionEnding;

/// A plugin that removes the resource `R` whenever a session ends.
pub fn remove_with_session<R: Resource>(app: &mut App) {
    let remove = |_: On<SessionEnding>, mut commands: Commands| commands.remove_resource::<R>();
    app.add_observer(remove);
}

/// Ends the session that is running and starts another. The state changes here and now, so that
/// no system finds a mode without its resource.
pub fn enter(world: &mut World, mode: Mode, session: impl Resource) {
    world.trigger(SessionEnding);
    world.flush();
    world.resource_mut::<NextState<Mode>>().set(mode);
    world.resource_mut::<NextState<Screen>>().set(home_screen(mode));
    world.run_schedule(StateTransition);
    world.insert_resource(session);
}

/// Leaves a menu for the game, the editor or the title, according to the mode.
pub fn go_back(world: &mut World) {
    let screen = home_screen(**world.resource::<State<Mode>>());
    world.resource_mut::<NextState<Screen>>().set(screen);
}

fn home_screen(mode: Mode) -> Screen {
    match mode {
        Mode::Backdrop => Screen::Title,
        Mode::Editing => Screen::Editor,
        Mode::Playing | Mode::Replay => Screen::Game,
    }
}
