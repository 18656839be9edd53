//! Spotting: burning cells throw embers downwind, which start new fires where they land.
//!
//! Asking every cell in every step would cost more than the step itself. So a few cells of each
//! warm tile are sampled, and their odds are raised to match. The draws are keyed by the step and
//! the tile, so that no fire elsewhere can change them.

use std::ops::Range;

use bevy::math::I64Vec2;

use super::layer::HeatLayer;
use super::rules::CellState;
use crate::fire::{Cell, TILE_CELLS, TileKey, Wind};
use crate::rng::{HashRng, Stream};

const EMBERS: Stream = Stream::named("embers");
/// How many cells of each warm tile are sampled in a step.
const SAMPLES: u64 = 8;
/// No ember flies in a wind of up to this many centimetres a second.
const LIGHT_WIND: i64 = 160;
/// Embers grow likelier as the wind rises to this many centimetres a second.
const STRONG_WIND: i64 = 500;
/// An ember flies as far as the wind blows in this many tenths of a second.
const CARRY_DECISECONDS: Range<i64> = 15..60;
/// The steps for which an ember is in the air.
const FLIGHT_STEPS: Range<i64> = 12..24;

/// A burning fragment in the air.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize))]
#[doc(alias("firebrand", "spotting"))]
pub struct Ember {
    /// Counts up from zero in the order embers are thrown.
    pub id: u64,
    /// The cell that threw it.
    pub from: Cell,
    /// The cell it will try to light.
    pub to: Cell,
    /// The value of [`FireField::steps`](crate::fire::FireField::steps) when it was thrown.
    pub thrown_step: u64,
    /// The value of [`FireField::steps`](crate::fire::FireField::steps) when it lands.
    pub landing_step: u64,
}

/// The embers of a field.
#[derive(Clone, Default)]
pub(crate) struct Embers {
    /// Those in the air, oldest first.
    pub flying: Vec<Ember>,
    /// How many have ever been thrown.
    pub thrown: u64,
}

impl Embers {
    /// Throws embers from those of `tiles` that are warm.
    pub fn throw(&mut self, heat: &HeatLayer, tiles: &[TileKey], wind: Wind, seed: u64) {
        let strength = wind.centimetres_per_second().clamp(LIGHT_WIND, STRONG_WIND) - LIGHT_WIND;
        let odds = |embers: u16| u64::from(embers) * strength as u64 * TILE_CELLS as u64 / SAMPLES;
        let likeliest = heat.materials.0.iter().map(|material| material.embers).max().unwrap_or(0);
        for key in tiles.iter().filter(|key| heat.warm.contains_key(key)) {
            let mut rng = HashRng::new(seed, EMBERS.with(heat.steps).at(key.x, key.z));
            for _ in 0..SAMPLES {
                let from = key.cell(rng.below(TILE_CELLS as u64) as usize);
                let draw = rng.below(1_000_000 * (STRONG_WIND - LIGHT_WIND) as u64);
                let throws = |state: CellState| {
                    state.is_burning && draw < odds(heat.materials[state.material].embers)
                };
                // Most draws miss the odds of the likeliest material, and need no look at the cell.
                if draw < odds(likeliest) && heat.stored(from).is_some_and(throws) {
                    let scatter = I64Vec2::new(rng.range(-2..3), rng.range(-2..3));
                    let flight = wind.centimetres() * rng.range(CARRY_DECISECONDS) / 1000 + scatter;
                    let (id, to) = (self.thrown, from.offset(flight.x, flight.y));
                    let landing_step = heat.steps + rng.range(FLIGHT_STEPS) as u64;
                    self.flying.push(Ember { id, from, to, thrown_step: heat.steps, landing_step });
                    self.thrown += 1;
                }
            }
        }
    }

    /// Removes the embers that have landed by this step, and returns the cells that they fell on.
    pub fn land(&mut self, step: u64) -> Vec<Cell> {
        let landed = self.flying.extract_if(.., |ember| ember.landing_step <= step);
        landed.map(|ember| ember.to).collect()
    }
}
