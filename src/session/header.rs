//! The starting conditions of a session, and the file header that stores them.

use std::path::PathBuf;
use std::sync::Arc;

use bevy::math::I64Vec3;
use serde::{Deserialize, Serialize};

use crate::files::BadInput;
use crate::fire::Cell;
use crate::frame::Switches;
use crate::position::WorldPosition;
use crate::sim::{RULES_VERSION, Scenario};
use crate::world::ground_position;
use crate::world::landscape::{Landscape, Survey};
use crate::world::models::Models;

/// The version of `docs/session-format.md` that is written.
pub(super) const FORMAT_VERSION: u32 = 3;

/// All that is needed to begin a session.
#[derive(Clone, Debug, Default)]
pub struct Start {
    pub scenario: Scenario,
    pub origin: Origin,
    pub switches: Switches,
    /// The packed level that the scenario was read from, if it was.
    pub pack: Option<Pack>,
}

/// What marks a session's file as a packed level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct PackLabel {
    /// A hash of the level's rules, seed, models and land. Its medals are kept under this.
    pub id: u64,
    /// That of its maker's run.
    pub score: u64,
}

impl PackLabel {
    /// The name of its medals and best runs, and of the copy that the game keeps.
    pub fn key(self) -> String {
        format!("level-{:016x}", self.id)
    }
}

/// A packed level that has been opened.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pack {
    pub label: PackLabel,
    pub seed: u64,
    pub path: PathBuf,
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
        let limit = I64Vec3::splat(Self::LIMIT_STEPS);
        WorldPosition::from_bits(steps.clamp(-limit, limit))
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
    /// Where it was recorded. Every CPU simulates it alike.
    pub architecture: String,
    pub name: String,
    pub seed: u64,
    pub origin: Origin,
    pub disabled: u8,
    /// As TOML. Watching can do without it.
    pub scenario: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub landscape: Option<Survey>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pack: Option<PackLabel>,
    /// The packed level that it is known to be played on. No file can claim this.
    #[serde(skip)]
    pub opened_from: Option<Pack>,
    /// The rest are beside the JSON in a file.
    #[serde(skip)]
    pub format_version: u32,
    #[serde(skip)]
    pub models: Models,
    #[serde(skip)]
    pub ground: Option<Arc<Landscape>>,
}

impl Header {
    pub(super) fn new(start: &Start) -> Self {
        Self {
            rules_version: RULES_VERSION,
            architecture: std::env::consts::ARCH.to_owned(),
            name: start.scenario.name.clone(),
            seed: start.scenario.seed,
            origin: start.origin,
            disabled: start.switches.0,
            scenario: start.scenario.to_toml(),
            pack: None,
            opened_from: start.pack.clone(),
            format_version: FORMAT_VERSION,
            models: start.scenario.world.models.clone(),
            landscape: start.scenario.world.ground.as_ref().map(|ground| ground.survey.clone()),
            ground: start.scenario.world.ground.clone(),
        }
    }

    pub fn start(&self) -> Result<Start, BadInput> {
        let scenario =
            Scenario::restore(&self.scenario, self.seed, self.models.clone(), self.ground.clone())?;
        Ok(Start {
            scenario,
            origin: self.origin,
            switches: Switches(self.disabled),
            pack: self.opened_from.clone(),
        })
    }

    /// The name that its medals and best runs are kept under.
    pub fn progress_key(&self) -> String {
        self.opened_from.as_ref().map_or_else(|| self.name.clone(), |pack| pack.label.key())
    }

    /// Why simulating its inputs here may not give what happened, as words that follow "recorded".
    pub fn other_rules(&self) -> Option<String> {
        let version = self.rules_version;
        let how = || format!("under rules version {version}, and this is version {RULES_VERSION}");
        (version != RULES_VERSION).then(how)
    }
}
