//! Runs ticks, records them, and carries out the timeline's moves.
//!
//! A move restores the last snapshot before its destination, and simulates the recorded inputs from there.

use std::fs::File;
use std::io;
use std::path::PathBuf;
use std::time::Duration;

use bevy::platform::time::Instant;
use bevy::prelude::*;

use super::checks::run_checked;
use super::file::{Header, Recorder, Recording, RecordingError, RewindInput, short_hashes};
use super::history::History;
use super::schedules::{Settle, run_schedules};
use super::state::{Snapshot, StateHash, state_hash};
use super::timeline::{Divergence, Timeline};

/// A frame spends up to this long on a move, and leaves the rest for the next.
const SEEK_BUDGET: Duration = Duration::from_millis(100);

#[derive(Resource, Default)]
pub struct Ticker {
    history: History,
    has_checks: bool,
    path: Option<PathBuf>,
    recorder: Option<Recorder<File>>,
    /// The hash of the present state. There is none before the timeline has begun.
    hash: Option<StateHash>,
    /// Whether this frame has carried out a move. It then runs no other tick, so a move lands where it was sent.
    has_moved: bool,
}

impl Ticker {
    pub fn new(history: History, has_checks: bool, path: Option<PathBuf>) -> Self {
        Self { history, has_checks, path, ..default() }
    }

    pub fn has_begun(&self) -> bool {
        self.hash.is_some()
    }

    /// Takes the present state as tick zero, unless that has been done. A recording that is already there
    /// is replayed if it fits this app, and dropped otherwise.
    pub fn begin<I: RewindInput>(&mut self, world: &mut World) {
        if self.has_begun() {
            return;
        }
        #[cfg(feature = "position")]
        super::positions::register_if_used(world);
        world.run_schedule(Settle);
        let hash = state_hash(world);
        let own = Header::new::<I>(world.resource::<Time<Fixed>>().timestep(), &hash);
        let given = world.remove_resource::<Recording<I>>();
        let mut timeline = world.resource_mut::<Timeline>();
        let fits = |given: &Recording<I>| {
            let refusal = given.header.check_against(&own).err();
            refusal.map(|refusal| report(&mut timeline, refusal)).is_none()
        };
        let recording = given.filter(fits).unwrap_or_else(|| Recording::new(own));
        timeline.length = timeline.length.min(recording.length());
        timeline.timestep = recording.header.timestep;
        timeline.destination = timeline.destination.map(|tick| tick.min(recording.length()));
        compare(&mut timeline, &hash, &recording.header.start);
        // An earlier recording is never written over.
        let created =
            self.path.as_ref().map(|path| Recorder::begin(File::create_new(path)?, &recording));
        match created.transpose() {
            Ok(recorder) => self.recorder = recorder,
            Err(cause) => self.stop_recording(&mut timeline, cause),
        }
        world.insert_resource(recording);
        self.history.keep(0, Snapshot::take(world), 0);
        self.hash = Some(hash);
    }

    fn stop_recording(&mut self, timeline: &mut Timeline, cause: io::Error) {
        self.recorder = None;
        report(
            timeline,
            RecordingError::File { path: self.path.clone().unwrap_or_default(), cause },
        );
    }

    fn record(
        &mut self,
        world: &mut World,
        write: impl FnOnce(&mut Recorder<File>) -> io::Result<()>,
    ) {
        if let Some(Err(cause)) = self.recorder.as_mut().map(write) {
            self.stop_recording(&mut world.resource_mut(), cause);
        }
    }

    /// Runs the next tick, with its recorded input if it has one. A live input is used up by its tick.
    pub fn tick<I: RewindInput>(&mut self, world: &mut World) {
        let Timeline { tick, timestep, .. } = *world.resource();
        let recorded = world.resource::<Recording<I>>().ticks.get(tick as usize).cloned();
        let live = std::mem::take(&mut *world.resource_mut::<I>());
        let input = recorded.as_ref().map_or(live, |(input, _)| input.clone());
        let mut clock = Time::<()>::default();
        clock.advance_to(Duration::from_nanos_u128(timestep.as_nanos() * u128::from(tick)));
        clock.advance_by(timestep);
        let frame_clock = std::mem::replace(&mut *world.resource_mut::<Time>(), clock);
        let run = |world: &mut World| {
            world.resource_mut::<I>().clone_from(&input);
            run_schedules(world);
        };
        match self.hash.as_ref().filter(|_| self.has_checks) {
            None => run(world),
            Some(expected) => {
                for finding in run_checked(world, expected, run) {
                    if world.resource_mut::<Timeline>().findings.insert(finding.clone()) {
                        warn!("{finding}");
                    }
                }
            }
        }
        *world.resource_mut::<Time>() = frame_clock;
        *world.resource_mut::<I>() = I::default();

        let hash = state_hash(world);
        let mut timeline = world.resource_mut::<Timeline>();
        timeline.tick += 1;
        if let Some((_, hashes)) = recorded {
            compare(&mut timeline, &hash, &hashes);
        } else {
            // A cut that a system asked for within this very tick still stands.
            timeline.length += u64::from(timeline.destination.is_none());
            let entry = (input, short_hashes(&hash));
            self.record(world, |recorder| recorder.tick(&entry));
            world.resource_mut::<Recording<I>>().ticks.push(entry);
        }
        if self.history.is_due(tick + 1) {
            self.history.keep(tick + 1, Snapshot::take(world), 0);
        }
        self.hash = Some(hash);
    }

    fn carry_out_move<I: RewindInput>(&mut self, world: &mut World, destination: u64) {
        let (start, Timeline { tick, length, .. }) = (Instant::now(), world.resource());
        let (tick, length) = (*tick, *length);
        if length < world.resource::<Recording<I>>().length() {
            world.resource_mut::<Recording<I>>().ticks.truncate(length as usize);
            world.resource_mut::<Timeline>().divergence.take_if(|first| first.tick > length);
            self.history.cut(length);
            self.record(world, |recorder| recorder.cut(length));
        }
        let is_shorter_way = |(at, _): &(u64, _)| tick > destination || *at > tick;
        if let Some((at, snapshot)) = self.history.latest_at(destination).filter(is_shorter_way) {
            world.resource_mut::<Timeline>().tick = at;
            snapshot.restore(world);
            world.run_schedule(Settle);
            self.hash = Some(state_hash(world));
        }
        let live = std::mem::take(&mut *world.resource_mut::<I>());
        while world.resource::<Timeline>().tick < destination {
            self.tick::<I>(world);
            if start.elapsed() > SEEK_BUDGET {
                break;
            }
        }
        *world.resource_mut::<I>() = live;
        let mut timeline = world.resource_mut::<Timeline>();
        let arrived = timeline.tick;
        timeline.destination.take_if(|destination| *destination == arrived);
    }
}

fn report(timeline: &mut Timeline, problem: RecordingError) {
    error!("{problem}");
    timeline.problem = Some(problem);
}

fn compare(timeline: &mut Timeline, hash: &StateHash, recorded: &[u32]) {
    let differing = hash.parts().zip(recorded).filter(|((_, sum), then)| *sum as u32 != **then);
    let parts = Vec::from_iter(differing.map(|((name, _), _)| name.to_owned()));
    let tick = timeline.tick;
    if !parts.is_empty() && timeline.divergence.as_ref().is_none_or(|first| tick < first.tick) {
        let divergence = Divergence { tick, parts };
        warn!("{divergence}");
        timeline.divergence = Some(divergence);
    }
}

pub fn run_move<I: RewindInput>(world: &mut World) {
    world.resource_scope(|world, mut ticker: Mut<Ticker>| {
        if ticker.has_begun() {
            // Bevy forgets what was despawned after two frames, and a pause may last longer.
            world.run_schedule(Settle);
        } else if world.resource::<Timeline>().is_paused {
            // The level may be half loaded. A move in a recording waits, and any other has nowhere to go.
            let is_replay = world.contains_resource::<Recording<I>>();
            world.resource_mut::<Timeline>().destination.take_if(|_| !is_replay);
            return;
        }
        ticker.has_moved = world.resource::<Timeline>().is_seeking();
        if ticker.has_moved {
            ticker.begin::<I>(world);
            ticker.carry_out_move::<I>(world, world.resource::<Timeline>().destination());
        }
    });
}

pub fn run_tick<I: RewindInput>(world: &mut World) {
    world.resource_scope(|world, mut ticker: Mut<Ticker>| {
        let timeline = world.resource::<Timeline>();
        if !timeline.is_paused && !timeline.is_seeking() && !ticker.has_moved {
            ticker.begin::<I>(world);
            ticker.tick::<I>(world);
        }
    });
}
