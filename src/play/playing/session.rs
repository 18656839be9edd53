//! Runs a live session in real time: one tick for each fixed update, or a step backward while the
//! player holds rewind.
//!
//! During a rewind the simulation stands still, and the view shows stored frames. Only on release
//! is the simulation restored to the tick that was reached, which may take several rendered frames.

use std::sync::Arc;
use std::time::Duration;

use bevy::platform::time::Instant;
use bevy::prelude::*;

use crate::frame::{Frame, Outcome, TICK_SECONDS, TICKS_PER_SECOND};
use crate::play::devices::ActionState;
use crate::play::{Controls, CurrentStates, InputAction, Panel, Screen};
use crate::position::WorldPosition;
use crate::session::{LiveSession, SNAPSHOT_TICKS, Step};
use crate::sim::{Buttons, Command, Scenario, TickInput};
use crate::view::{DebugView, ViewState};

/// A rewind's speed doubles each time it has been held this long.
const TICKS_PER_DOUBLING: u64 = 90;
const MAX_REWIND_SPEED: u64 = 64;
/// A rewind rests this long where an echo began, so that one can stop there and keep it.
const REST_TICKS: u64 = 60;
/// What a frame may spend on simulating up to the point of a long rewind.
const CATCH_UP: Duration = Duration::from_millis(40);
/// After a win the world runs on for this long past the rain, so that it is seen to work.
const AFTERMATH_TICKS: u64 = 25 * TICKS_PER_SECOND;

/// A rewind in progress.
#[derive(Clone, Copy, Default)]
pub struct Rewind {
    /// The tick that it has reached.
    pub tick: u64,
    held_ticks: u64,
    rested_ticks: u64,
    /// Ticks undone in each fixed update. It is zero during a rest.
    pub speed: u64,
    pub has_room_for_echo: bool,
}

#[derive(Resource)]
pub struct Playing {
    pub live: LiveSession,
    /// A script's steps, which are used in place of the devices until they end.
    pub script: Option<Box<dyn Iterator<Item = Step> + Send + Sync>>,
    /// False if the editor began the session, or a script or a replay played any of it. It then
    /// earns no medal.
    pub is_own_work: bool,
    /// Where the player may be about to travel, so that the view can load it ahead.
    pub destination: Option<WorldPosition>,
    /// A moving average of the time that a tick takes.
    pub tick_cost: Duration,
    pub rewind: Option<Rewind>,
    /// A lesson can stop rewinds at this tick, until the mission is decided.
    pub rewind_floor: u64,
    /// The frame before the current one, to interpolate from.
    pub(super) previous: Arc<Frame>,
    /// The most ticks that the current catch-up has had left, for its progress bar.
    pub(super) max_behind: u64,
}

impl Playing {
    pub(super) fn new(live: LiveSession) -> Self {
        Self {
            previous: Arc::clone(live.frame()),
            live,
            script: None,
            is_own_work: true,
            destination: None,
            tick_cost: Duration::ZERO,
            rewind: None,
            rewind_floor: 0,
            max_behind: 0,
        }
    }

    pub fn scenario(&self) -> &Scenario {
        self.live.simulation().scenario()
    }

    /// From 0 to 1 while it simulates up to where play resumes.
    pub fn catch_up_progress(&self) -> Option<f32> {
        let behind =
            Some(self.live.ticks_behind()).filter(|ticks| *ticks > 0 && self.script.is_none())?;
        Some(1.0 - behind as f32 / self.max_behind.max(behind) as f32)
    }

    /// Whether the mission is won or lost. It is `None` before that, and during a rewind.
    pub fn ending(&self) -> Option<Outcome> {
        let outcome = self.live.frame().mission.outcome;
        (outcome != Outcome::Playing && self.rewind.is_none()).then_some(outcome)
    }

    /// Whether time has stopped.
    fn is_over(&self) -> bool {
        let frame = self.live.frame();
        match frame.mission.outcome {
            Outcome::Playing => self.live.limit_reached().is_some(),
            Outcome::Won => frame.tick >= frame.weather.rain_tick.unwrap_or(0) + AFTERMATH_TICKS,
            _ => true,
        }
    }

    /// Takes the rewind one step further. It rests for a moment where an echo began, and stops at
    /// the floor.
    fn wind_back(&mut self, is_hurried: bool) {
        let tick = self.live.recording.length();
        let is_open = self.live.frame().mission.outcome == Outcome::Playing;
        let floor =
            (is_open && (1..tick).contains(&self.rewind_floor)).then_some(self.rewind_floor);
        let rewind = self.rewind.get_or_insert(Rewind { tick, ..default() });
        let doublings = rewind.held_ticks / TICKS_PER_DOUBLING + 2 * u64::from(is_hurried);
        let has_rested = rewind.rested_ticks >= REST_TICKS;
        let echo_starts = self.live.recording.track.echoes().iter().map(|echo| echo.first);
        let rests = echo_starts.filter(|first| *first + u64::from(has_rested) <= rewind.tick);
        let stop = rests.chain(floor).max();
        let is_resting = stop == Some(rewind.tick);
        let speed = 1 << doublings.min(MAX_REWIND_SPEED.ilog2().into());
        rewind.speed = if is_resting { 0 } else { speed };
        rewind.tick = rewind.tick.saturating_sub(speed).max(stop.unwrap_or(0));
        rewind.rested_ticks = if is_resting { rewind.rested_ticks + 1 } else { 0 };
        rewind.held_ticks += u64::from(!is_resting);
        rewind.has_room_for_echo = self.live.has_room_for_echo(rewind.tick);
        self.script = None;
    }
}

/// A run condition: the mission is decided, and no script is still playing.
pub fn shows_debrief(playing: Option<Res<Playing>>) -> bool {
    playing.is_some_and(|game| game.ending().is_some() && game.script.is_none())
}

pub fn tick(
    states: CurrentStates,
    playing: ResMut<Playing>,
    mut controls: ResMut<Controls>,
    mut actions: ResMut<ActionState>,
) {
    let (game, start) = (playing.into_inner(), Instant::now());
    let leaves_echo = std::mem::take(&mut controls.pressed.echoes)
        && game.rewind.is_some_and(|rewind| rewind.has_room_for_echo);
    if leaves_echo {
        actions.release(InputAction::Rewind);
        (controls.pressed.rewinds, controls.held.rewinds) = (false, false);
    }
    if std::mem::take(&mut controls.pressed.rewinds) || controls.held.rewinds {
        game.wind_back(controls.held.buttons.has(Buttons::SPRINT));
        return controls.clear();
    }
    if let Some(rewind) = game.rewind.take() {
        match leaves_echo {
            true => game.live.echo_to(rewind.tick),
            false => game.live.rewind_to(rewind.tick),
        }
        // Within the last minute this is all there is to do, so play resumes in the same tick.
        let mut allowed = 0..SNAPSHOT_TICKS;
        game.live.catch_up(|| allowed.next().is_some());
    }
    game.previous = Arc::clone(game.live.frame());
    if *states.screen != Screen::Game || game.live.ticks_behind() > 0 {
        return;
    }
    game.script.take_if(|_| game.live.limit_reached().is_some());
    if let Some(step) = game.script.as_mut().and_then(Iterator::next) {
        game.is_own_work = false;
        game.live.act(step);
    } else if game.script.take().is_none() && !game.is_over() {
        let mut input = controls.take_tick(game.previous.player.tool);
        if *states.panel == Panel::Air {
            // From the air the player stands still, and can only give commands.
            input = TickInput { commands: input.commands, ..default() };
        } else if game.previous.fire.hurried_speed.is_some() {
            input.queue(Command::FireSpeed(0));
        }
        game.live.tick(input);
    }
    game.tick_cost = (game.tick_cost * 9 + start.elapsed()) / 10;
}

/// Writes the view's state. The camera also turns by the mouse motion that no tick has had yet.
pub(super) fn show(
    fixed: Res<Time<Fixed>>,
    playing: ResMut<Playing>,
    mut controls: ResMut<Controls>,
    mut view: ResMut<ViewState>,
    mut debug: ResMut<DebugView>,
) {
    let (game, blend, start) = (playing.into_inner(), fixed.overstep_fraction(), Instant::now());
    game.live.recorder.iter_mut().for_each(|recorder| recorder.flush_if_stale());
    if let Some(Rewind { tick, speed, .. }) = game.rewind {
        let to_come = if tick > 0 { speed as f64 * f64::from(1.0 - blend) } else { 0.0 };
        *view =
            ViewState::at(&mut game.live.recording, tick as f64 + to_come, -(speed.max(1) as f64));
        return;
    }
    let behind = game.live.ticks_behind();
    game.max_behind = if behind == 0 { 0 } else { game.max_behind.max(behind) };
    game.live.catch_up(|| start.elapsed() < CATCH_UP);

    let frame = game.live.frame();
    let previous = if game.previous.tick + 1 == frame.tick { &game.previous } else { frame };
    *view = ViewState::between(&game.live.recording, [previous, frame].map(Arc::clone), blend);
    view.future.extend(game.destination);
    if game.script.is_some() || game.is_over() {
        controls.clear();
    } else {
        view.eye.look = frame.player.look;
        view.eye.turn(controls.look + controls.look_rate * TICK_SECONDS * blend);
    }
    if debug.shows_physics {
        game.live.simulation().physics_lines(|from, to, color| debug.lines.push((from, to, color)));
    }
}
