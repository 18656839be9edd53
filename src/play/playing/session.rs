//! Runs a live session in real time: one tick for each fixed update, or a step backward while the
//! player holds rewind.
//!
//! During a rewind the simulation stands still, and the view shows stored frames. Only on release
//! is the simulation restored to the tick that was reached, which may take several rendered frames.

use std::sync::Arc;
use std::time::Duration;

use bevy::platform::time::Instant;
use bevy::prelude::*;

use super::consent::{Question, settle};
use super::rewinding::{Moments, Rewind, RewindEnd};
use crate::frame::{Frame, Outcome, TICK_SECONDS, TICKS_PER_SECOND};
use crate::play::devices::ActionState;
use crate::play::{Controls, CurrentStates, InputAction, Panel, Screen};
use crate::position::WorldPosition;
use crate::session::{LiveSession, SNAPSHOT_TICKS, Step};
use crate::sim::{Command, Scenario, TickInput};
use crate::view::{DebugView, ViewState};

/// What a frame may spend on simulating up to the point of a long rewind.
const CATCH_UP: Duration = Duration::from_millis(40);
/// After a win the world runs on for this long past the rain, so that it is seen to work.
const AFTERMATH_TICKS: u64 = 25 * TICKS_PER_SECOND;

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
    pub moments: Moments,
    /// A choice that would give up this run's medals. Time waits until the player has answered.
    pub question: Option<Question>,
    /// Whether time waits while orders are drawn.
    pub is_held: bool,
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
            moments: Moments::default(),
            question: None,
            is_held: false,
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

    /// Whether the player is steering, and not choosing something with the pointer.
    pub fn is_steered(&self) -> bool {
        let is_browsing = self.rewind.is_some_and(|rewind| rewind.is_browsing);
        self.ending().is_none() && !is_browsing && self.question.is_none()
    }

    /// Stops time, and opens the timeline at a tick.
    pub fn browse(&mut self, tick: u64) {
        self.rewind = Some(Rewind::browsing_at(tick.min(self.live.recording.length())));
    }

    /// Whether time has stopped.
    pub(in crate::play) fn is_over(&self) -> bool {
        let frame = self.live.frame();
        match frame.mission.outcome {
            Outcome::Playing => self.live.limit_reached().is_some(),
            Outcome::Won => frame.tick >= frame.weather.rain_tick.unwrap_or(0) + AFTERMATH_TICKS,
            _ => true,
        }
    }
}

/// Does this update's part of a rewind. Returns whether time can then go on.
fn take_rewind(game: &mut Playing, controls: &mut Controls, actions: &mut ActionState) -> bool {
    let pressed = controls.take_rewind_presses();
    let (now, held) = (game.live.recording.length(), &controls.held);
    if game.rewind.is_none() && !pressed.rewinds && !held.rewinds {
        return true;
    }
    let is_open = game.live.frame().mission.outcome == Outcome::Playing;
    let floor = (is_open && (1..now).contains(&game.rewind_floor)).then_some(game.rewind_floor);
    (game.script, game.question) = (None, None);
    let rewind = game.rewind.get_or_insert(Rewind::from_tick(now));
    rewind.steer(&pressed, held, floor, &game.moments, &mut game.live);
    let Some(end) = rewind.end else { return false };
    match end {
        RewindEnd::Resume => game.live.rewind_to(rewind.tick),
        RewindEnd::Echo => game.live.echo_to(rewind.tick),
        RewindEnd::Cancel => {}
    }
    // The buttons that ended it count for nothing until they have come up.
    if rewind.is_browsing || end == RewindEnd::Echo {
        [InputAction::Rewind, InputAction::Jump].into_iter().for_each(|it| actions.release(it));
        (controls.held.rewinds, controls.held.buttons, controls.pressed) = default();
    }
    game.rewind = None;
    // Within the last minute this is all there is to do, so play resumes in the same tick.
    let mut allowed = 0..SNAPSHOT_TICKS;
    game.live.catch_up(|| allowed.next().is_some());
    true
}

pub fn tick(
    states: CurrentStates,
    playing: ResMut<Playing>,
    mut controls: ResMut<Controls>,
    mut actions: ResMut<ActionState>,
) {
    let (game, start) = (playing.into_inner(), Instant::now());
    if *states.screen == Screen::Game && !take_rewind(game, &mut controls, &mut actions) {
        return controls.clear();
    }
    game.previous = Arc::clone(game.live.frame());
    if *states.screen != Screen::Game || game.live.ticks_behind() > 0 {
        return;
    }
    let has_medals_to_lose = game.is_own_work && game.script.is_none();
    if !settle(&mut game.question, &mut controls, &game.live, has_medals_to_lose) {
        return controls.clear();
    }
    if game.is_held && controls.queued.commands.is_empty() {
        return controls.clear();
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
