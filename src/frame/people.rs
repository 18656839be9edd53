//! The visible state of villagers, and of echoes, which repeat what the player did before a rewind.

use bevy::prelude::*;
use serde::Serialize;
use strum::{VariantArray, VariantNames};

use super::ActorId;
use super::Tool;
use crate::position::WorldPosition;

/// The most echoes that there can be at once.
pub const MAX_ECHOES: u8 = 3;

/// Sessions store this and the next two enums by number, so a new variant goes at the end.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, VariantArray)]
pub enum Mood {
    #[default]
    AtEase,
    Fleeing,
    Safe,
    Dead,
}

/// What the player can tell a villager to do. Its name is its word in scripts.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    Serialize,
    VariantArray,
    VariantNames,
)]
#[strum(serialize_all = "lowercase")]
pub enum Order {
    #[default]
    Follow,
    Dig,
    Hose,
    Shelter,
}

impl Order {
    pub const ALL: [Self; 4] = *<Self as VariantArray>::VARIANTS.as_array().unwrap();
    pub const WORDS: &[&str] = <Self as VariantNames>::VARIANTS;
}

/// What a member of the crew says to an order, or when their work changes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, VariantArray)]
pub enum Reply {
    #[default]
    Following,
    Digging,
    Hosing,
    Sheltering,
    NobodyNear,
    CrewFull,
    TooHot,
    NoWay,
    TooFar,
    NoHose,
    FallingBack,
    LineDug,
    HoseLost,
}

/// What the crew last said.
#[derive(Resource, Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct CrewStatus {
    pub reply: Reply,
    /// The first frame to have that reply. It is `None` until someone has spoken.
    pub reply_tick: Option<u64>,
    /// The villager who gave it, if one did.
    pub speaker: Option<ActorId>,
}

impl CrewStatus {
    /// A reply that is given while the tick after `ticks_done` is simulated.
    pub fn said(reply: Reply, speaker: Option<ActorId>, ticks_done: u64) -> Self {
        Self { reply, reply_tick: Some(ticks_done + 1), speaker }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Villager {
    pub mood: Mood,
    /// Only a member of the crew has one.
    pub order: Option<Order>,
    /// While they work, the way from their feet to where their tool acts.
    pub aim: Option<Vec3>,
}

/// A former self of the player, who repeats what they did in time that was rewound.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Echo {
    /// Its slot, from 0, which gives it a colour and a row under the timeline.
    pub lane: u8,
    /// The tick at which its inputs end and it fades.
    pub last_tick: u64,
    pub tool: Tool,
    /// While it works, the way from its feet to where its tool acts.
    pub aim: Option<Vec3>,
}

/// The slots for echoes. No two echoes have the same one at once.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct EchoLanes {
    pub is_taken: [bool; MAX_ECHOES as usize],
    /// How many of them the level allows.
    pub allowed: u8,
}

impl EchoLanes {
    pub fn is_any_taken(self) -> bool {
        self.is_taken.contains(&true)
    }

    pub fn free(self) -> impl Iterator<Item = u8> {
        (0..self.allowed).zip(self.is_taken).filter(|(_, is_taken)| !is_taken).map(|(lane, _)| lane)
    }
}

/// A point of the path ahead of an echo: where the player was at that tick of the time that it repeats.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Waypoint {
    pub lane: u8,
    pub tick: u64,
    pub position: WorldPosition,
}

/// A person's footsteps. One frame cannot tell where a foot came down some ticks ago, so the
/// simulation says so, and the view poses the legs from it by inverse kinematics.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stride {
    /// The left, and the right.
    pub feet: [Foot; 2],
    /// Metres a second along x and z, eased so that a walk blends into a run.
    pub velocity: Vec2,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Foot {
    /// Where it is planted, or last was.
    pub foothold: WorldPosition,
    /// The way that it pointed there, as a unit vector along x and z.
    pub toward: Vec2,
    /// How far it has swung, from 0 while it is planted to 1 as it lands.
    pub swing: f32,
}

/// Where foot 0 or 1 would come down if it landed now, from the body along x and z.
pub fn foot_landing(foot: usize, facing: Vec2, velocity: Vec2) -> Vec2 {
    const HALF_STANCE_METRES: f32 = 0.12;
    const LEAD_SECONDS: f32 = 0.28;
    const MAX_LEAD_METRES: f32 = 0.33;
    facing.perp() * HALF_STANCE_METRES * (2.0 * foot as f32 - 1.0)
        + (velocity * LEAD_SECONDS).clamp_length_max(MAX_LEAD_METRES)
}
