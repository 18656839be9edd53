//! Which field of a session holds which value of a frame. `docs/session-format.md` has the same tables.
//!
//! Each line gives a value, the number of its first field, and its encoding. It serves for both
//! writing and reading, so the two cannot disagree.

use std::f32::consts::TAU;

use super::encodings::{
    Encoding, FixedPoint, Flags, LENGTH_BITS, Numbered, PlusOne, Position, Whole, ZeroForNone,
};
use crate::frame::{
    Deployment, Echo, Ember, Outcome, Piece, Prop, Status, TURN_STEPS, Villager, Waypoint,
};
use crate::world::MAX_THING_METRES;

/// The fields of a [`Status`].
pub type StatusFields = [i64; 51];
/// The fields of an actor, or of anything else that has an id.
pub type RowFields = [i64; 27];

pub(super) const LENGTH: FixedPoint =
    FixedPoint { steps_per_unit: (1 << LENGTH_BITS) as f32, max: 2.0 * MAX_THING_METRES };
pub(super) const DISTANCE: FixedPoint = FixedPoint { max: f32::MAX, ..LENGTH };
const WHOLE_METRES: FixedPoint = FixedPoint { steps_per_unit: 1.0, max: 10_000.0 };
const RADIANS: FixedPoint = FixedPoint { steps_per_unit: TURN_STEPS / TAU, max: TAU };
const DEGREES: FixedPoint = FixedPoint { steps_per_unit: 1.0, max: 360.0 };
const SPEED: FixedPoint = FixedPoint { steps_per_unit: 100.0, max: 1000.0 };
const PERCENT: FixedPoint = FixedPoint { steps_per_unit: 100.0, max: 1.0 };

pub(super) trait Layout: Default {
    fn pack(&self, fields: &mut [i64]);

    fn unpack(fields: &[i64]) -> Self;
}

macro_rules! layout {
    ($type:ty { $($($name:tt).+ : $first:literal, $encoding:expr;)* }) => {
        impl Layout for $type {
            fn pack(&self, fields: &mut [i64]) {
                $($encoding.pack(self.$($name).+, &mut fields[$first..]);)*
            }

            fn unpack(fields: &[i64]) -> Self {
                let mut value = Self::default();
                $(value.$($name).+ = $encoding.unpack(&fields[$first..]);)*
                value
            }
        }
    };
}

layout!(Status {
    player.feet: 0, Position;
    player.look: 3, RADIANS;
    player.aim: 5, LENGTH;
    fire.ticks: 8, Whole;
    player.tool: 9, Numbered;
    player.is_using: 10, Whole;
    player.water: 11, Whole;
    player.health: 12, Whole;
    weather.wind: 13, SPEED;
    weather.mean_wind_metres_per_second: 15, SPEED;
    weather.mean_wind_degrees: 16, DEGREES;
    weather.dryness_percent: 17, Whole;
    weather.rain: 18, PERCENT;
    weather.minute_of_day: 19, Whole;
    switches.0: 20, Whole;
    fire.cells_burnt: 21, Whole;
    fire.live_tiles: 22, Whole;
    houses.standing: 23, Whole;
    houses.at_start: 24, Whole;
    villagers.alive: 26, Whole;
    villagers.at_start: 27, Whole;
    weather.rain_tick: 28, ZeroForNone(Whole);
    mission.outcome: 29, Ending;
    mission.score: 30, Whole;
    player.travels: 31, Whole;
    fire.bursts: 32, Whole;
    fire.outbreaks: 33, Whole;
    fire.real_seconds: 34, Whole;
    fire.speed: 35, ZeroForNone(Whole);
    fire.hurried_speed: 36, ZeroForNone(Whole);
    player.interaction: 37, Numbered;
    crew.reply: 38, Numbered;
    crew.reply_tick: 39, ZeroForNone(Whole);
    echoes.is_taken: 40, Flags;
    echoes.allowed: 41, Whole;
    mission.medals.0: 42, Flags;
    houses.ablaze: 43, Whole;
    crew.speaker: 44, PlusOne(Whole);
    reserves.drop_ins: 45, Whole;
    reserves.orders: 46, Whole;
});

layout!(Prop {
    is_alight: 8, Whole;
    kind: 25, Numbered;
});

layout!(Piece {
    is_alight: 8, Whole;
    size: 22, LENGTH;
    kind: 25, Numbered;
});

layout!(Villager {
    mood: 8, Numbered;
    aim: 22, ZeroForNone(LENGTH);
    order: 26, PlusOne(Numbered);
});

layout!(Echo {
    last_tick: 8, Whole;
    aim: 22, ZeroForNone(LENGTH);
    lane: 25, Lane;
    tool: 26, Numbered;
});

layout!(Deployment {
    stage: 8, Numbered;
    start: 10, WHOLE_METRES;
    end: 12, WHOLE_METRES;
    has_left: 22, Whole;
    seconds_to_arrival: 23, Whole;
    metres_done: 24, Whole;
    unit: 25, Numbered;
});

layout!(Waypoint {
    position: 1, Position;
    tick: 8, Whole;
    lane: 25, Lane;
});

layout!(Ember {
    from: 1, Position;
    flight: 4, LENGTH;
    thrown_tick: 7, Whole;
    flight_ticks: 8, Whole;
});

/// Versions 1 and 2 have a number above 1 for each way of losing.
struct Ending;

impl Encoding<Outcome> for Ending {
    fn pack(&self, value: Outcome, fields: &mut [i64]) {
        fields[0] = value as i64;
    }

    fn unpack(&self, fields: &[i64]) -> Outcome {
        match fields[0] {
            ..=0 => Outcome::Playing,
            1 => Outcome::Won,
            2.. => Outcome::Lost,
        }
    }
}

/// An echo's lane picks from a list of colours, so it must be in range.
struct Lane;

impl Encoding<u8> for Lane {
    fn pack(&self, value: u8, fields: &mut [i64]) {
        Whole.pack(value, fields);
    }

    fn unpack(&self, fields: &[i64]) -> u8 {
        fields[0].clamp(0, i64::from(crate::frame::MAX_ECHOES) - 1) as u8
    }
}
