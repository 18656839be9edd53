//! The resource by which a host moves through time, and learns where a replay has gone wrong.

use std::collections::BTreeSet;
use std::time::Duration;

use bevy::prelude::*;

use super::checks::Finding;
use super::file::RecordingError;

/// The first place at which simulating a recording gave another state than the recorded one.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("after tick {tick}, the state differs from the recording in: {}", parts.join(", "))]
#[non_exhaustive]
#[doc(alias = "desync")]
pub struct Divergence {
    /// How many ticks had run. Zero is the state before the first.
    pub tick: u64,
    /// The names of the parts of the [`StateHash`](super::StateHash) that differ.
    pub parts: Vec<String>,
}

/// Where the game is in time. Use it from outside the tick, as in `Update`, to pause, rewind and seek.
///
/// A move is made before the next frame's ticks. While [`tick`](Self::tick) is short of
/// [`length`](Self::length), ticks take their recorded inputs. After that they take live ones.
#[derive(Resource, Reflect, Debug, Default)]
#[reflect(Resource, Default)]
#[doc(alias("time travel", "scrub", "rollback"))]
pub struct Timeline {
    /// While this is true no tick runs, except to carry out a move.
    pub is_paused: bool,
    pub(super) tick: u64,
    pub(super) length: u64,
    pub(super) timestep: Duration,
    pub(super) destination: Option<u64>,
    #[reflect(ignore)]
    pub(super) divergence: Option<Divergence>,
    #[reflect(ignore)]
    pub(super) findings: BTreeSet<Finding>,
    #[reflect(ignore)]
    pub(super) problem: Option<RecordingError>,
}

impl Timeline {
    /// How many ticks have led to the present state. Inside a tick, it does not count that one.
    pub fn tick(&self) -> u64 {
        self.tick
    }

    /// How many ticks are recorded.
    pub fn length(&self) -> u64 {
        self.length
    }

    /// The time that a tick stands for. It is that of `Time<Fixed>` when the first tick runs.
    pub fn timestep(&self) -> Duration {
        self.timestep
    }

    /// The tick that it is at, or on its way to.
    pub fn destination(&self) -> u64 {
        self.destination.unwrap_or(self.tick)
    }

    /// Whether a move has yet to be finished. Ask this inside a tick to keep sounds from playing meanwhile.
    pub fn is_seeking(&self) -> bool {
        self.destination.is_some()
    }

    /// Whether the next tick takes a recorded input.
    pub fn is_replaying(&self) -> bool {
        self.destination() < self.length
    }

    /// Moves to any recorded tick, and keeps what comes after it.
    pub fn seek(&mut self, tick: u64) {
        self.destination = Some(tick.min(self.length));
    }

    /// Forgets all that comes after the [`destination`](Self::destination), so that play goes on from there.
    pub fn cut(&mut self) {
        if self.is_replaying() {
            self.length = self.destination();
            self.seek(self.length);
        }
    }

    /// Goes back by so many ticks, or to the start, and forgets what is undone.
    pub fn rewind(&mut self, ticks: u64) {
        self.seek(self.destination().saturating_sub(ticks));
        self.cut();
    }

    /// Every tick that is simulated again is compared with the recording. This is the earliest that differed.
    pub fn divergence(&self) -> Option<&Divergence> {
        self.divergence.as_ref()
    }

    /// What the [checks](super::RewindPlugin::with_checks) have found. Each is also logged once.
    pub fn findings(&self) -> impl Iterator<Item = &Finding> {
        self.findings.iter()
    }

    /// Why the file is no longer being written, or why the recording to replay was refused. It is also logged.
    pub fn problem(&self) -> Option<&RecordingError> {
        self.problem.as_ref()
    }
}
