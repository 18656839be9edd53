//! A session being played: it simulates each tick, records it, and goes back in time when asked.
//!
//! A rewind cuts the recording at the chosen tick, and restores the latest snapshot before it. The
//! recorded inputs are then simulated again from that snapshot up to the cut. An echo is a rewind whose
//! undone inputs are handed to the next tick, for a copy of the player to repeat.

use std::collections::VecDeque;
use std::sync::Arc;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

use super::codec::PackedFrame;
use super::file::MAX_TICKS;
use super::history::{keep_if_due, new_history};
use super::track::{Archive, simulate_track};
use super::{Header, Recorder, Recording, Start, Track};
use crate::files::BadInput;
use crate::frame::{Frame, Status, Switch};
use crate::position::WorldPosition;
use crate::rewind::History;
use crate::sim::{Command, EchoInputs, Simulation, TickInput};

/// Generated land has no edge, and each square metre that has burnt there takes about ten bytes.
const MAX_CELLS_BURNT: u64 = 5000 * 10_000;
/// A year, which is safely within the range of a landscape fire's clock.
const MAX_FIRE_SECONDS: u32 = 365 * 24 * 3600;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    Tick(TickInput),
    Rewind(u64),
    /// A rewind that leaves an echo.
    Echo(u64),
}

pub struct LiveSession {
    pub recording: Recording,
    pub recorder: Option<Recorder>,
    /// After a rewind it is behind the recording, until [`catch_up`](Self::catch_up) is done.
    simulation: Simulation,
    history: History,
    /// The inputs of a session being taken over, still to be played again.
    inherited: VecDeque<TickInput>,
    /// The echoes that the next tick will make.
    waiting: Vec<Arc<EchoInputs>>,
    /// The player's feet at each multiple of [`EchoInputs::PATH_TICKS`].
    path: Vec<WorldPosition>,
    /// Stands in for the reversible generator when that is off. No rewind winds it back.
    sequential: Xoshiro256PlusPlus,
}

impl LiveSession {
    pub fn new(start: &Start, mut recorder: Option<Recorder>) -> Self {
        let (header, store) = (Header::new(start), start.scenario.store());
        // The recording's store is the one that the view reads and streams into.
        let mut simulation =
            Simulation::new(&start.scenario, store.with_own_cache(), start.switches);
        let mut history = new_history();
        keep_if_due(&mut history, &mut simulation);
        let first = PackedFrame::new(simulation.frame(), &PackedFrame::default());
        if let Some(recorder) = &mut recorder {
            recorder.begin(&header, &store, &first);
        }
        let again = start.clone();
        let track = Track::new(first, Archive::default())
            .remade_by(Box::new(move |inputs| Some(simulate_track(&again, inputs))));
        Self {
            path: vec![track.status().player.feet],
            sequential: Xoshiro256PlusPlus::seed_from_u64(header.seed),
            recording: Recording { header, store, ticks: Vec::new(), track, damage: None },
            recorder,
            waiting: Vec::new(),
            simulation,
            history,
            inherited: VecDeque::new(),
        }
    }

    /// A new session that begins with the ticks of another, up to `end`. It is refused where
    /// those inputs would give another world than the one that was watched.
    pub fn take_over(from: &Recording, end: u64, file: Option<Recorder>) -> Result<Self, BadInput> {
        if let Some(how) = from.header.other_rules() {
            let cause = format!("this session was recorded {how}, so it can only be watched");
            return Err(BadInput::plain(cause));
        }
        let inputs = (0..end).zip(&from.ticks).map(|(_, (input, _))| input.clone());
        Ok(Self { inherited: inputs.collect(), ..Self::new(&from.header.start()?, file) })
    }

    pub fn frame(&self) -> &Arc<Frame> {
        self.recording.track.last()
    }

    /// That of [`frame`](Self::frame), without the cost of unpacking the rest.
    pub fn status(&self) -> &Status {
        self.recording.track.status()
    }

    pub fn simulation(&self) -> &Simulation {
        &self.simulation
    }

    /// See [`Simulation::fork`].
    pub fn fork(&mut self) -> impl FnOnce() -> Simulation + Send + use<> {
        self.simulation.fork()
    }

    /// Why it can go no further, if it has reached a limit of a session. It can still be rewound.
    pub fn limit_reached(&self) -> Option<&'static str> {
        let is_generated = self.recording.header.landscape.is_none();
        if self.recording.length() >= MAX_TICKS {
            Some("the session has reached the limit of 24 hours")
        } else if is_generated && self.status().fire.cells_burnt > MAX_CELLS_BURNT {
            Some("the fire has reached the limit of 5,000 hectares on generated land")
        } else if self.status().fire.real_seconds >= MAX_FIRE_SECONDS {
            Some("the fire has reached the limit of 365 days")
        } else {
            None
        }
    }

    pub fn act(&mut self, step: Step) {
        let now = self.recording.length();
        match step {
            Step::Tick(input) => self.tick(input),
            Step::Rewind(ticks) => self.rewind_to(now.saturating_sub(ticks)),
            Step::Echo(ticks) => self.echo_to(now.saturating_sub(ticks)),
        }
    }

    pub fn tick(&mut self, mut input: TickInput) {
        self.catch_up(|| true);
        let switches = input.switches(self.status().switches);
        input.sequential_draw =
            (!switches.is_on(Switch::ReversibleRng)).then(|| self.sequential.next_u32());
        input.echoes.append(&mut self.waiting);
        self.advance(input);
    }

    fn advance(&mut self, input: TickInput) {
        self.simulation.step(&input);
        keep_if_due(&mut self.history, &mut self.simulation);
        let (frame, hashes) = (self.simulation.frame(), self.simulation.state_hash().short());
        let Recording { ticks, track, .. } = &mut self.recording;
        let delta = track.push(&input, frame);
        if let Some(recorder) = &mut self.recorder {
            recorder.tick(&input, hashes, delta, frame.player.feet);
        }
        ticks.push((input, hashes));
        if frame.tick.is_multiple_of(EchoInputs::PATH_TICKS) {
            self.path.push(track.status().player.feet);
        }
        if let Some(changes) = track.push_key_if_due()
            && let Some(recorder) = &mut self.recorder
        {
            recorder.key(changes);
        }
    }

    /// Undoes everything after `tick`.
    pub fn rewind_to(&mut self, tick: u64) {
        self.inherited.clear();
        if tick >= self.recording.length() {
            return;
        }
        self.recording.cut(tick);
        self.waiting.clear();
        self.path.truncate((tick / EchoInputs::PATH_TICKS) as usize + 1);
        self.history.cut(tick);
        if let Some((_, latest)) =
            self.history.latest_at(tick).filter(|_| tick < self.simulation.tick())
        {
            self.simulation.restore(latest);
        }
        if let Some(recorder) = &mut self.recorder {
            recorder.cut(tick);
        }
    }

    /// The echoes that were made at this very tick, which going back to it with another keeps.
    fn made_at(&self, tick: u64) -> &[Arc<EchoInputs>] {
        self.recording.ticks.get(tick as usize).map_or(&[], |(input, _)| &input.echoes)
    }

    pub fn has_room_for_echo(&mut self, tick: u64) -> bool {
        self.recording.track.frame(tick).echoes.free().count() > self.made_at(tick).len()
    }

    /// For how long an echo that began at `tick` would go on: up to any travel, and ten minutes at most.
    pub fn echo_ticks(&self, tick: u64) -> u64 {
        let stays = |input: &&TickInput| {
            !input.commands.iter().any(|it| matches!(it, Command::Travel(_) | Command::DropIn(_)))
        };
        let inputs = self.recording.ticks.iter().skip(tick as usize).map(|(input, _)| input);
        inputs.take(EchoInputs::MAX_TICKS).take_while(stays).count() as u64
    }

    /// Rewinds, and leaves an echo of what is undone, if there is room for one.
    pub fn echo_to(&mut self, tick: u64) {
        let Some(undone) = self.recording.ticks.get(tick as usize..).filter(|all| !all.is_empty())
        else {
            return;
        };
        let inputs = undone.iter().map(|(input, _)| input).take(self.echo_ticks(tick) as usize);
        let steering: Vec<_> = inputs.map(TickInput::steering).collect();
        let [first, last] = [tick, tick + steering.len() as u64]
            .map(|tick| (tick / EchoInputs::PATH_TICKS) as usize);
        let tape = EchoInputs { steering, path: self.path[first..=last].to_vec() };
        let mut tapes = self.made_at(tick).to_vec();
        if !tape.steering.is_empty() && self.has_room_for_echo(tick) {
            tapes.push(Arc::new(tape));
        }
        self.rewind_to(tick);
        self.waiting = tapes;
    }

    /// The ticks that must be simulated before the next new one.
    pub fn ticks_behind(&self) -> u64 {
        self.recording.length() - self.simulation.tick() + self.inherited.len() as u64
    }

    /// Whether a rewind has yet to be caught up with, or its echo to be made.
    pub fn has_unfinished_rewind(&self) -> bool {
        self.ticks_behind() > 0 || !self.waiting.is_empty()
    }

    /// Simulates those ticks for as long as `has_time` says.
    pub fn catch_up(&mut self, mut has_time: impl FnMut() -> bool) {
        while self.ticks_behind() > 0 && has_time() {
            if let Some((input, _)) = self.recording.ticks.get(self.simulation.tick() as usize) {
                self.simulation.step(input);
                keep_if_due(&mut self.history, &mut self.simulation);
            } else if let Some(input) = self.inherited.pop_front() {
                self.advance(input);
            }
        }
    }
}
