//! The one way out of the simulation: plain integers, which a session stores as they are.

use bevy::math::{I64Vec3, Quat, Vec2, Vec3, Vec4};
use bevy::prelude::Component;
use bytemuck::{Pod, Zeroable};
use serde::Serialize;

use super::{
    ArrivalMap, BurnMap, Interaction, MAX_ECHOES, Medal, Order, PieceKind, Reply, SoilMap,
    Switches, TURN_STEPS,
};
use crate::position::WorldPosition;
use crate::world::{MAX_THING_METRES, SCALE_STEPS};

/// Lengths in a frame are in this many steps to the metre.
pub const STEPS_PER_METRE: f32 = 1024.0;
const DROPPED_BITS: u32 = WorldPosition::FRACTION_BITS - 10;
const ROTATION_STEPS: f32 = 4096.0;

pub(super) fn pack_position(position: WorldPosition) -> [i64; 3] {
    (position.to_bits() >> DROPPED_BITS).into()
}

pub(super) fn steps(metres: Vec3) -> [i64; 3] {
    (metres * STEPS_PER_METRE).round().as_i64vec3().into()
}

fn unpack_position(steps: [i64; 3]) -> WorldPosition {
    WorldPosition::from_bits(I64Vec3::from(steps) << DROPPED_BITS)
}

pub(super) fn pack_rotation(rotation: Quat) -> [i64; 4] {
    rotation.to_array().map(|part| (part * ROTATION_STEPS).round() as i64)
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Frame {
    pub tick: u64,
    pub gauges: Gauges,
    /// In order of id.
    pub actors: Vec<Actor>,
    pub burn: BurnMap,
    /// It is empty except on a landscape.
    pub arrivals: ArrivalMap,
    pub soil: SoilMap,
}

/// Sessions store these by position, so new ones go at the end. `docs/session-format.md` has the units.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub struct Gauges {
    pub feet: [i64; 3],
    pub yaw: i64,
    pub pitch: i64,
    /// Where the tool acts, from the feet.
    pub aim: [i64; 3],
    /// The ticks during which the fire was switched on.
    pub fire_ticks: i64,
    pub tool: i64,
    pub is_using: i64,
    pub water: i64,
    pub health: i64,
    pub wind: [i64; 2],
    pub mean_wind: i64,
    pub mean_wind_toward: i64,
    pub dryness: i64,
    pub rain: i64,
    pub minute_of_day: i64,
    pub switches: i64,
    pub cells_burnt: i64,
    pub live_tiles: i64,
    pub houses: i64,
    pub houses_at_start: i64,
    pub houses_needed: i64,
    pub villagers: i64,
    pub villagers_at_start: i64,
    /// Zero where there is no goal.
    pub rain_tick: i64,
    pub outcome: i64,
    pub score: i64,
    pub travels: i64,
    pub bursts: i64,
    /// The scenario's fires that have started.
    pub outbreaks: i64,
    /// On a landscape, the real fire's seconds so far, and how many times faster than life it is set to run.
    pub real_seconds: i64,
    pub fire_speed: i64,
    /// The speed to which the player has hurried it, or zero.
    pub haste: i64,
    pub interaction: i64,
    /// What the crew last said, and the first frame to have it.
    pub reply: i64,
    pub reply_tick: i64,
    /// A bit for each lane that has an echo, and the number of lanes.
    pub echoes: i64,
    pub echoes_allowed: i64,
    /// A bit for each [`Medal`] whose terms the win met.
    pub medals: i64,
    /// Those of `houses` that are ablaze, and can still be saved.
    pub houses_ablaze: i64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub enum Outcome {
    #[default]
    Playing,
    Won,
    HousesLost,
    VillagerLost,
    PlayerLost,
}

impl Outcome {
    pub fn word(self) -> &'static str {
        match self {
            Self::Playing => "playing",
            Self::Won => "won",
            Self::HousesLost | Self::VillagerLost | Self::PlayerLost => "lost",
        }
    }
}

/// The entry at `index`, or the first if a later version knows more of them.
pub(super) fn entry<T: Copy>(all: &[T], index: i64) -> T {
    all.get(index as usize).copied().unwrap_or(all[0])
}

impl Gauges {
    pub fn feet(&self) -> WorldPosition {
        unpack_position(self.feet)
    }

    pub fn aim(&self) -> Vec3 {
        I64Vec3::from(self.aim).as_vec3() / STEPS_PER_METRE
    }

    /// Radians to the right of north, which is -z, and radians up.
    pub fn look(&self) -> Vec2 {
        Vec2::new(self.yaw as f32, self.pitch as f32) * (std::f32::consts::TAU / TURN_STEPS)
    }

    /// Metres a second along x and z.
    pub fn wind(&self) -> Vec2 {
        Vec2::new(self.wind[0] as f32, self.wind[1] as f32) / 100.0
    }

    /// From 0 to 1.
    pub fn rain(&self) -> f32 {
        self.rain.clamp(0, 100) as f32 / 100.0
    }

    pub fn switches(&self) -> Switches {
        Switches(self.switches as u8)
    }

    pub fn interaction(&self) -> Interaction {
        entry(&Interaction::ALL, self.interaction)
    }

    pub fn reply(&self) -> Reply {
        entry(&Reply::ALL, self.reply)
    }

    pub fn echoes_left(&self) -> i64 {
        self.echoes_allowed - i64::from(self.echoes.count_ones())
    }

    pub fn medals(&self) -> Vec<Medal> {
        Medal::ALL.into_iter().filter(|medal| self.medals >> *medal as u8 & 1 == 1).collect()
    }

    pub fn outcome(&self) -> Outcome {
        use Outcome::*;
        entry(&[Playing, Won, HousesLost, VillagerLost, PlayerLost], self.outcome)
    }
}

/// Sessions store these by number, so new ones go at the end, here and in [`Actor::kind`].
#[derive(Component, Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
pub enum ActorKind {
    /// `state` is the ticks for which it has burnt, as for any prop.
    Crate,
    Barrel,
    /// A level base for a stack of crates.
    Pallet,
    /// `state` is its [`Mood`].
    Villager,
    /// `pose` is its flight along x, y and z and the fire tick it began; `state` is its length in ticks.
    Ember,
    /// Where a barrel burst. `state` is the ticks since.
    Burst,
    /// The player's body, for a camera that is not their eyes.
    Player,
    /// One mass of a hose. For the first, `state` is 1 under pressure, `task` is its holder's id,
    /// and `look` is one more than the link at which it has burnt through.
    Hose,
    /// One mass of a cloth. For the first, `look` is twice its variant, plus 1 for washing.
    Cloth,
    /// `state` is how far its wheels have rolled.
    Cart,
    /// Of a house, a tree or a fence. `look` is its [`PieceKind`].
    Piece,
    /// The tree or fence that its chunk has here is gone.
    Stump,
    /// `state` is the tick at which it fades, `look` its lane and `task` its tool.
    Echo,
    /// Where the player was at the tick in `state`, in the time that the echo of lane `look` repeats.
    Waypoint,
    /// The player of another run. It is added to frames as they are shown, and never stored.
    Ghost,
}

#[derive(Component, Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub enum Mood {
    AtEase,
    Fleeing,
    Safe,
    Dead,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub struct Actor {
    pub id: i64,
    pub kind: i64,
    pub position: [i64; 3],
    /// A quaternion, unless its kind says otherwise.
    pub pose: [i64; 4],
    pub state: i64,
    /// How much larger it is than usual, in 4,096ths.
    pub growth: i64,
    /// For a person, how far each foot has swung, in 64ths. It is zero while that foot is planted.
    pub swings: [i64; 2],
    /// Along x and z, in 32nds of a metre a second.
    pub velocity: [i64; 2],
    /// Where each foot was last planted, wrapped at [`Self::HOLD_STEPS`], and then one more than the
    /// way that it pointed, in 256ths of a turn from +x toward +z.
    pub holds: [[i64; 4]; 2],
    /// A piece's size, or where a villager's or an echo's tool is at work.
    pub size: [i64; 3],
    pub look: i64,
    /// For a villager, one more than their [`Order`], or zero.
    pub task: i64,
}

impl Actor {
    pub const HOLD_STEPS: i64 = 1 << 13;

    pub fn kind(&self) -> ActorKind {
        use ActorKind::*;
        entry(
            &[
                Crate, Barrel, Pallet, Villager, Ember, Burst, Player, Hose, Cloth, Cart, Piece,
                Stump, Echo, Waypoint, Ghost,
            ],
            self.kind,
        )
    }

    /// Whether it is a prop that has caught fire.
    pub fn is_alight(&self) -> bool {
        use ActorKind::{Barrel, Crate, Piece};
        self.state > 0 && matches!(self.kind(), Crate | Barrel | Piece)
    }

    pub fn size(&self) -> Vec3 {
        (I64Vec3::from(self.size).as_vec3() / STEPS_PER_METRE)
            .clamp_length_max(2.0 * MAX_THING_METRES)
    }

    /// For an echo or a waypoint.
    pub fn lane(&self) -> u8 {
        self.look.clamp(0, i64::from(MAX_ECHOES) - 1) as u8
    }

    pub fn piece(&self) -> PieceKind {
        entry(&PieceKind::ALL, self.look)
    }

    /// For a villager.
    pub fn order(&self) -> Option<Order> {
        Order::ALL.get(self.task.checked_sub(1)? as usize).copied()
    }

    /// Where a foot was last planted, and the way that it pointed. The first release stored neither.
    pub fn hold(&self, foot: usize) -> Option<(WorldPosition, Vec2)> {
        let ([.., turn], half) = (self.holds[foot], Self::HOLD_STEPS / 2);
        let near = |axis: usize| {
            self.position[axis]
                + (self.holds[foot][axis] - self.position[axis] + half).rem_euclid(Self::HOLD_STEPS)
                - half
        };
        (turn > 0).then(|| {
            (
                unpack_position([0, 1, 2].map(near)),
                Vec2::from_angle((turn - 1) as f32 / 256.0 * std::f32::consts::TAU),
            )
        })
    }

    /// All but villagers are at ease.
    pub fn mood(&self) -> Mood {
        let state = if self.kind() == ActorKind::Villager { self.state } else { 0 };
        entry(&[Mood::AtEase, Mood::Fleeing, Mood::Safe, Mood::Dead], state)
    }

    pub fn position(&self) -> WorldPosition {
        unpack_position(self.position)
    }

    pub fn scale(&self) -> f32 {
        (1.0 + self.growth as f32 / SCALE_STEPS).clamp(0.01, MAX_THING_METRES)
    }

    pub fn rotation(&self) -> Quat {
        Quat::from_vec4(Vec4::from(self.pose.map(|part| part as f32)).normalize_or(Vec4::W))
    }
}

impl Frame {
    pub fn all(&self, kind: ActorKind) -> impl Iterator<Item = &Actor> {
        self.actors.iter().filter(move |actor| actor.kind() == kind)
    }

    pub fn villagers(&self) -> impl Iterator<Item = &Actor> {
        self.all(ActorKind::Villager)
    }

    /// The masses of each hose, or of each cloth, in order.
    pub fn strands(&self, kind: ActorKind) -> impl Iterator<Item = &[Actor]> {
        self.actors
            .chunk_by(|a, b| a.kind == b.kind && a.id + 1 == b.id)
            .filter(move |masses| masses[0].kind() == kind)
    }

    pub fn actor(&self, id: i64) -> Option<&Actor> {
        Some(&self.actors[self.actors.binary_search_by_key(&id, |actor| actor.id).ok()?])
    }
}
