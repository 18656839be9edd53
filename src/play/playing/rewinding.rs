//! Steers a rewind from the player's buttons, until they choose where and how it ends.
//!
//! Holding the button runs time backward, and letting go plays on from there. A tap of it, or a step
//! to either side while it is held, stops time and opens the timeline instead. The player can then
//! go back and forth, and jump between the moments that mattered, before choosing.

use crate::play::devices::Intent;
use crate::session::LiveSession;
use crate::sim::Buttons;

/// The speed doubles each time that a button has been held this long.
const TICKS_PER_DOUBLING: u64 = 90;
/// In ticks undone for each that passes. Sprinting makes it four times as much.
const MAX_SPEED: u64 = 8;
/// A rewind rests this long where an echo began, so that one can stop there and keep it.
const REST_TICKS: u64 = 60;
/// A press that is no longer than this is a tap.
const TAP_TICKS: u64 = 15;

/// The ticks that are worth going back to.
#[derive(Default)]
pub struct Moments {
    /// Each is just before some bad news.
    pub all: Vec<u64>,
    /// The one before a loss that has just happened. A tap opens the timeline there.
    pub offered: Option<u64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RewindEnd {
    /// Play goes on from the tick that was reached.
    Resume,
    /// The same, and an echo repeats what was undone.
    Echo,
    /// Nothing is undone.
    Cancel,
}

/// A rewind in progress.
#[derive(Clone, Copy, Default)]
pub struct Rewind {
    /// The tick that it has reached.
    pub tick: u64,
    /// Ticks undone in each fixed update. It is zero unless time is running backward.
    pub speed: u64,
    pub has_room_for_echo: bool,
    /// Whether the timeline is open, so that letting go of the button does not end it.
    pub is_browsing: bool,
    /// Set it to end the rewind with the next update.
    pub end: Option<RewindEnd>,
    /// For how long it has moved without a break, has rested, and has gone on at all.
    moving_ticks: u64,
    rested_ticks: u64,
    age_ticks: u64,
}

impl Rewind {
    pub(super) fn from_tick(tick: u64) -> Self {
        Self { tick, ..Self::default() }
    }

    pub(super) fn browsing_at(tick: u64) -> Self {
        Self { is_browsing: true, ..Self::from_tick(tick) }
    }

    /// One fixed update. Holding the button goes no further back than `floor`.
    pub(super) fn steer(
        &mut self,
        pressed: &Intent,
        held: &Intent,
        floor: Option<u64>,
        moments: &Moments,
        live: &mut LiveSession,
    ) {
        if self.end.is_some() {
            return;
        }
        let (now, is_held) = (live.recording.length(), pressed.rewinds || held.rewinds);
        let sideways = if held.walk.x == 0.0 { pressed.walk.x } else { held.walk.x };
        self.is_browsing |= self.age_ticks > 0 && pressed.walk.x != 0.0;
        (self.age_ticks, self.speed) = (self.age_ticks + 1, 0);
        let doublings = (self.moving_ticks / TICKS_PER_DOUBLING).min(MAX_SPEED.ilog2().into());
        let speed = 1 << (doublings + 2 * u64::from(held.buttons.has(Buttons::SPRINT)));
        if pressed.echoes && self.has_room_for_echo {
            self.end = Some(RewindEnd::Echo);
        } else if self.is_browsing && sideways.abs() > 0.3 {
            let step = if sideways > 0.0 { 2 * speed as i64 } else { -2 * speed as i64 };
            self.tick = self.tick.saturating_add_signed(step).min(now);
            self.moving_ticks += 2;
        } else if is_held {
            self.wind_back(speed, floor.filter(|floor| *floor <= self.tick), live);
        } else if self.is_browsing {
            self.browse(pressed, moments, now);
        } else if self.age_ticks <= TAP_TICKS {
            (self.is_browsing, self.tick) = (true, moments.offered.unwrap_or(now));
        } else if floor == Some(self.tick) {
            // A lesson has brought them here to make a choice.
            self.is_browsing = true;
        } else {
            self.end = Some(RewindEnd::Resume);
        }
        self.has_room_for_echo = self.tick < now && live.has_room_for_echo(self.tick);
    }

    /// It rests for a moment where an echo began, and stops at the floor.
    fn wind_back(&mut self, speed: u64, floor: Option<u64>, live: &LiveSession) {
        let has_rested = self.rested_ticks >= REST_TICKS;
        let echo_starts = live.recording.track.echoes().iter().map(|echo| echo.first);
        let rests = echo_starts.filter(|first| *first + u64::from(has_rested) <= self.tick);
        let stop = rests.chain(floor).max();
        let is_resting = stop == Some(self.tick);
        self.speed = if is_resting { 0 } else { speed };
        self.tick = self.tick.saturating_sub(speed).max(stop.unwrap_or(0));
        self.rested_ticks = if is_resting { self.rested_ticks + 1 } else { 0 };
        self.moving_ticks += u64::from(!is_resting);
    }

    fn browse(&mut self, pressed: &Intent, moments: &Moments, now: u64) {
        self.moving_ticks = 0;
        let stops = moments.all.iter().copied().chain([0, now]);
        if pressed.buttons.has(Buttons::JUMP) {
            self.end = Some(RewindEnd::Resume);
        } else if pressed.interacts {
            self.end = Some(RewindEnd::Cancel);
        } else if pressed.walk.y > 0.0 {
            self.tick = stops.filter(|stop| *stop > self.tick).min().unwrap_or(now);
        } else if pressed.walk.y < 0.0 {
            self.tick = stops.filter(|stop| *stop < self.tick).max().unwrap_or(0);
        }
    }
}
