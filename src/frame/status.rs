//! The summary of the game after one simulation tick: the player, the weather, the fire, the mission,
//! and counts of houses and villagers. It is small, and cheap to copy.

use bevy::prelude::*;

use super::{
    CrewStatus, EchoLanes, MissionStatus, PlayerStatus, Reserves, Switches, TICKS_PER_SECOND,
};

/// The rain builds over this many ticks, and is full at [`WeatherStatus::rain_tick`].
pub const RAIN_ONSET_TICKS: u64 = 8 * TICKS_PER_SECOND;
/// On a landscape the mean wind is a forecast's, at 10 m. This share of it blows over short grass,
/// where it moves heat, flags and water.
pub const SURFACE_WIND_SHARE: f32 = 0.315;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Status {
    pub player: PlayerStatus,
    pub weather: WeatherStatus,
    pub fire: FireStatus,
    pub houses: HouseCount,
    pub villagers: VillagerCount,
    pub crew: CrewStatus,
    pub echoes: EchoLanes,
    pub reserves: Reserves,
    pub mission: MissionStatus,
    pub switches: Switches,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct WeatherStatus {
    /// Metres a second along x and z, at the ground and with its gusts.
    pub wind: Vec2,
    /// Before gusts.
    pub mean_wind_metres_per_second: f32,
    /// The way that it blows, to the right of -z.
    pub mean_wind_degrees: f32,
    pub dryness_percent: u8,
    /// From 0 to 1.
    pub rain: f32,
    /// When the rain will be at its full, if any is coming.
    pub rain_tick: Option<u64>,
    pub minute_of_day: u16,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct FireStatus {
    /// The fire's own clock, which stands still while the fire is switched off.
    pub ticks: u64,
    /// A cell is a square metre.
    pub cells_burnt: u64,
    /// The tiles that the last step of the fire worked on.
    pub live_tiles: u32,
    /// How many of the scenario's fires have started.
    pub outbreaks: u32,
    /// How many barrels have burst.
    pub bursts: u32,
    /// On a landscape, how long the fire would have taken in life.
    pub real_seconds: u32,
    /// On a landscape, how many times faster than life the scenario runs it.
    pub speed: Option<u16>,
    /// The same, while the player is hurrying it.
    pub hurried_speed: Option<u16>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize)]
pub struct HouseCount {
    pub standing: u32,
    /// Those of the standing that are ablaze, and can still be saved.
    pub ablaze: u32,
    pub at_start: u32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct VillagerCount {
    pub alive: u32,
    pub at_start: u32,
}
