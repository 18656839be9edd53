//! What is running, and what is in front of it.

use bevy::prelude::*;

use crate::frame::TICK;

/// Each has a resource of the same name, which exists only in that mode.
#[derive(States, Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Mode {
    #[default]
    Backdrop,
    Playing,
    Replay,
    Editing,
}

/// Only under `Game` does time pass in a session.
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
    Browser,
    Levels,
    Editor,
}

/// What lies over the game while it runs: the plugin panel, or a landscape from the air.
#[derive(States, Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Panel {
    #[default]
    Closed,
    Open,
    Air,
}

/// Where a mode writes the view's state: after the frame's ticks, which are in `FixedUpdate`.
pub const SHOW: RunFixedMainLoopSystems = RunFixedMainLoopSystems::AfterFixedMainLoop;

pub(super) fn plugin(app: &mut App) {
    app.insert_resource(Time::<Fixed>::from_duration(TICK));
    app.init_state::<Mode>().init_state::<Screen>().init_state::<Panel>();
}

/// Triggered while the session that is ending is still there.
#[derive(Event)]
pub(super) struct SessionEnding;

/// A plugin for a resource that ends with the session in which it began.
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
    world.resource_mut::<NextState<Screen>>().set(home(mode));
    world.run_schedule(StateTransition);
    world.insert_resource(session);
}

/// Out of a menu, to the game, the editor or the title.
pub fn go_back(world: &mut World) {
    let screen = home(**world.resource::<State<Mode>>());
    world.resource_mut::<NextState<Screen>>().set(screen);
}

fn home(mode: Mode) -> Screen {
    match mode {
        Mode::Backdrop => Screen::Title,
        Mode::Editing => Screen::Editor,
        Mode::Playing | Mode::Replay => Screen::Game,
    }
}
