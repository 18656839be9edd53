//! The timeline: playing, recording, rewinding, reading and checking sessions.
//!
//! `docs/session-format.md` describes the file.

mod codec;
mod format;
mod history;
mod live;
mod pacer;
mod reader;
mod recorder;
mod script;
#[cfg(test)]
mod tests;
mod track;
mod verify;
mod wire;

use std::sync::Arc;

use bevy::math::I64Vec3;
use serde::{Deserialize, Serialize};

pub use self::format::FORMAT_VERSION;
pub use self::live::Live;
pub use self::pacer::Pacer;
pub use self::reader::{read, read_header};
pub use self::recorder::Recorder;
pub use self::script::{Action, Script, is_demo};
pub use self::track::{MarkKind, Track};
pub use self::verify::{Verdict, verify};
use crate::files::BadInput;
use crate::fire::Cell;
use crate::position::WorldPosition;
use crate::sim::{PARTS, RULES_VERSION, Scenario, Switches, TickInput};
use crate::world::{Atlas, ground_position};

/// All that is needed to begin a session.
#[derive(Clone, Debug, Default)]
pub struct Start {
    pub scenario: Scenario,
    pub origin: Origin,
    pub switches: Switches,
}

/// Where the world is set down, as steps of a position along x and z.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Origin(pub [i64; 2]);

impl Origin {
    pub const TOO_FAR: &str = "with this --origin, a place in it is over 8.79 billion km from zero";
    /// The view needs some room beyond the furthest place it shows.
    const LIMIT_STEPS: i64 = 8_790_000_000_000 << WorldPosition::FRACTION_BITS;

    /// The absolute position of a place in the world, held within the range of a position.
    pub fn place(self, position: WorldPosition) -> WorldPosition {
        let steps = position.to_bits().saturating_add(I64Vec3::new(self.0[0], 0, self.0[1]));
        WorldPosition::from_bits(
            steps.clamp(I64Vec3::splat(-Self::LIMIT_STEPS), I64Vec3::splat(Self::LIMIT_STEPS)),
        )
    }

    /// Whether a cell has an absolute position, or is beyond the range.
    pub fn reaches(self, cell: Cell) -> bool {
        self.place(ground_position(cell)).to_bits().abs().max_element() < Self::LIMIT_STEPS
    }
}

/// The first record of a session, as JSON.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Header {
    pub rules_version: u32,
    /// Rapier gives the same bits only within one CPU architecture.
    pub architecture: String,
    pub name: String,
    pub seed: u64,
    pub origin: Origin,
    pub disabled: u8,
    /// As TOML. It is read only to simulate again, never to watch.
    pub scenario: String,
}

impl Header {
    fn new(start: &Start) -> Self {
        Self {
            rules_version: RULES_VERSION,
            architecture: std::env::consts::ARCH.to_owned(),
            name: start.scenario.name.clone(),
            seed: start.scenario.seed,
            origin: start.origin,
            disabled: start.switches.0,
            scenario: start.scenario.to_toml(),
        }
    }

    pub fn start(&self) -> Result<Start, BadInput> {
        let mut scenario = Scenario::parse("the session's scenario", &self.scenario)?;
        scenario.seed = self.seed;
        Ok(Start { scenario, origin: self.origin, switches: Switches(self.disabled) })
    }

    /// Whether simulating its inputs here is sure to give what happened.
    pub fn has_these_rules(&self) -> bool {
        self.rules_version == RULES_VERSION && self.architecture == std::env::consts::ARCH
    }
}

/// A session in memory, with every rewind applied.
pub struct Recording {
    pub header: Header,
    pub atlas: Arc<Atlas>,
    /// The input of each tick, and the hashes of the state after it.
    pub ticks: Vec<(TickInput, [u32; PARTS.len()])>,
    pub track: Track,
    /// Why it ends early, if it does.
    pub damage: Option<String>,
}

impl Recording {
    pub fn length(&self) -> u64 {
        self.ticks.len() as u64
    }

    /// Sets its world down elsewhere, if everywhere that the player goes is then in range.
    pub fn move_to(&mut self, origin: Origin) -> Result<(), &'static str> {
        let travels = self.track.marks().iter().filter(|mark| mark.kind == MarkKind::Travel);
        for tick in travels.map(|mark| mark.tick).chain([0]).collect::<Vec<_>>() {
            if !origin.reaches(Cell::containing(self.track.frame(tick).gauges.feet())) {
                return Err(Origin::TOO_FAR);
            }
        }
        self.header.origin = origin;
        Ok(())
    }

    fn cut(&mut self, tick: u64) {
        self.ticks.truncate(tick as usize);
        self.track.cut(tick);
    }
}
