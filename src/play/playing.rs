//! A live session: ticking it in real time, and rewinding it.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::Controls;
use crate::position::WorldPosition;
use crate::session::{Action, Live, Pacer};
use crate::sim::{Buttons, Frame, Outcome, TICKS_PER_SECOND};
use crate::view::Shown;

/// A rewind's speed doubles each time it has been held this long.
const SECONDS_PER_DOUBLING: f64 = 1.5;
const FASTEST_REWIND: f64 = 64.0;
/// What a frame may spend on simulating up to the point of a rewind.
const CATCH_UP: Duration = Duration::from_millis(40);
/// After a win the world runs on for this long past the rain, so that it is seen to work.
const AFTERMATH_TICKS: u64 = 25 * TICKS_PER_SECOND;

struct Rewind {
    tick: f64,
    held_seconds: f64,
    speed: f64,
}

pub struct Playing {
    pub live: Live,
    /// It plays in place of the devices until it ends.
    pub script: Option<Box<dyn Iterator<Item = Action> + Send + Sync>>,
    /// False once a script or a replay has played any of it, so that it sets no best score.
    pub is_own_work: bool,
    /// Where the player is about to travel.
    pub destination: Option<WorldPosition>,
    /// The mean time that a tick took in the last frame that had any.
    pub tick_cost: Duration,
    pacer: Pacer,
    previous: Arc<Frame>,
    rewind: Option<Rewind>,
    most_behind: u64,
}

impl Playing {
    pub fn new(live: Live) -> Self {
        let previous = Arc::clone(live.frame());
        Self {
            live,
            script: None,
            is_own_work: true,
            destination: None,
            tick_cost: Duration::ZERO,
            pacer: Pacer::default(),
            previous,
            rewind: None,
            most_behind: 0,
        }
    }

    pub fn rewind_speed(&self) -> Option<f64> {
        self.rewind.as_ref().map(|rewind| rewind.speed)
    }

    /// From 0 to 1 while it simulates up to where play resumes.
    pub fn catch_up_progress(&self) -> Option<f32> {
        let behind = self.live.ticks_behind();
        (behind > 0 && self.script.is_none())
            .then(|| 1.0 - behind as f32 / self.most_behind.max(behind) as f32)
    }

    /// How it ended, unless it has not or is being rewound.
    pub fn ending(&self) -> Option<Outcome> {
        Some(self.live.frame().gauges.outcome())
            .filter(|outcome| *outcome != Outcome::Playing && self.rewind.is_none())
    }

    fn is_over(&self) -> bool {
        let frame = self.live.frame();
        match frame.gauges.outcome() {
            Outcome::Playing => self.live.is_full(),
            Outcome::Won => frame.tick >= frame.gauges.rain_tick as u64 + AFTERMATH_TICKS,
            _ => true,
        }
    }

    /// `elapsed` is zero while the game is paused.
    pub(super) fn advance(&mut self, elapsed: Duration, controls: &mut Controls) -> Shown {
        self.live.recorder.iter_mut().for_each(|recorder| recorder.flush_if_stale());
        if controls.is_rewinding {
            return self.wind_back(elapsed.as_secs_f64().min(0.25), controls);
        }
        if let Some(rewind) = self.rewind.take() {
            self.live.rewind_to(rewind.tick as u64);
        }
        self.most_behind = self.most_behind.max(self.live.ticks_behind());
        let start = Instant::now();
        self.live.catch_up(|| start.elapsed() < CATCH_UP);
        if self.live.ticks_behind() == 0 {
            self.most_behind = 0;
            self.tick(elapsed, controls);
        }

        let frame = Arc::clone(self.live.frame());
        let previous = Arc::clone(if self.previous.tick + 1 == frame.tick && !self.is_over() {
            &self.previous
        } else {
            &frame
        });
        let mut shown =
            Shown::between(&self.live.recording, previous, Arc::clone(&frame), self.pacer.blend());
        if self.script.is_none() {
            shown.eye.look = frame.gauges.look();
            shown.eye.turn(controls.look);
        }
        shown.future.extend(self.destination);
        shown
    }

    fn tick(&mut self, elapsed: Duration, controls: &mut Controls) {
        let (due, start) = (self.pacer.ticks_due(elapsed), Instant::now());
        for done in 1..=due {
            self.previous = Arc::clone(self.live.frame());
            if let Some(action) = self.script.as_mut().and_then(Iterator::next) {
                self.is_own_work = false;
                self.live.act(action);
            } else if self.script.take().is_none() && !self.is_over() {
                self.live.tick(controls.take_tick());
            }
            self.tick_cost = start.elapsed() / done;
        }
        if self.script.is_some() || self.is_over() {
            controls.let_go();
        }
    }

    fn wind_back(&mut self, seconds: f64, controls: &mut Controls) -> Shown {
        self.script = None;
        controls.let_go();
        let rewind = self.rewind.get_or_insert(Rewind {
            tick: self.live.recording.length() as f64,
            held_seconds: 0.0,
            speed: 1.0,
        });
        rewind.held_seconds += seconds;
        let hurry = if controls.buttons.has(Buttons::SPRINT) { 4.0 } else { 1.0 };
        rewind.speed = ((rewind.held_seconds / SECONDS_PER_DOUBLING).floor().exp2() * hurry)
            .min(FASTEST_REWIND);
        rewind.tick = (rewind.tick - rewind.speed * seconds * TICKS_PER_SECOND as f64).max(0.0);
        Shown::at(&mut self.live.recording, rewind.tick, -rewind.speed)
    }
}
