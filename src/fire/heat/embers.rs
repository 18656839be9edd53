use bevy::math::I64Vec2;

use super::{Cell, CellState, FireField, TILE_CELLS, TileKey, Wind};
use crate::rng::{HashRng, Stream};

const EMBERS: Stream = Stream::named("embers");
/// Only this many cells of each warm tile are asked in a step, with their odds raised to match.
const SAMPLES: u64 = 8;
/// In centimetres a second. No ember flies in the first wind, and they grow likelier up to the second.
const LIGHT_WIND: i64 = 160;
const STRONG_WIND: i64 = 500;
/// An ember flies as far as the wind blows in this many tenths of a second.
const CARRY: std::ops::Range<i64> = 15..60;
const FLIGHT_STEPS: std::ops::Range<i64> = 12..24;

/// A burning fragment in the air.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize))]
pub struct Ember {
    /// Counts up from zero in the order embers are thrown.
    pub id: u64,
    /// The cell that threw it.
    pub from: Cell,
    /// The cell it will try to light.
    pub to: Cell,
    /// The value of [`FireField::steps`] when it was thrown.
    pub thrown_step: u64,
    /// The value of [`FireField::steps`] when it lands.
    pub landing_step: u64,
}

impl FireField {
    pub(super) fn throw_embers(&mut self, stepped: &[TileKey], wind: Wind, seed: u64) {
        let strength =
            (wind.centimetres_per_second().clamp(LIGHT_WIND, STRONG_WIND) - LIGHT_WIND) as u64;
        let likeliest = self.materials.0.iter().map(|material| material.embers).max().unwrap_or(0);
        let mut flights = Vec::new();
        // Flames that are only there to be seen must not light anything.
        let matters = |key: TileKey| self.wildland.as_ref().is_none_or(|wild| wild.is_worked(key));
        for key in stepped.iter().filter(|key| self.warm.contains_key(key) && matters(**key)) {
            let mut rng = HashRng::new(seed, EMBERS.with(self.steps).at(key.x, key.z));
            for _ in 0..SAMPLES {
                let from = key.cell(rng.below(TILE_CELLS as u64) as usize);
                // Most draws miss the odds of the likeliest material, and need no look at the cell.
                let draw = rng.below(1_000_000 * (STRONG_WIND - LIGHT_WIND) as u64);
                let odds = |embers: u16| u64::from(embers) * strength * TILE_CELLS as u64 / SAMPLES;
                let throws = |state: CellState| {
                    state.is_burning && draw < odds(self.materials[state.material].embers)
                };
                if draw >= odds(likeliest) || !throws(self.cell(from)) {
                    continue;
                }
                let scatter = I64Vec2::new(rng.range(-2..3), rng.range(-2..3));
                let flight = wind.centimetres() * rng.range(CARRY) / 1000 + scatter;
                flights.push((
                    from,
                    from.offset(flight.x, flight.y),
                    rng.range(FLIGHT_STEPS) as u64,
                ));
            }
        }
        for (from, to, steps) in flights {
            let (id, thrown_step) = (self.embers_thrown, self.steps);
            self.embers.push(Ember {
                id,
                from,
                to,
                thrown_step,
                landing_step: thrown_step + steps,
            });
            self.embers_thrown += 1;
        }
    }

    pub(super) fn land_embers(&mut self) {
        let now = self.steps;
        let landed: Vec<Ember> =
            self.embers.extract_if(.., |ember| ember.landing_step <= now).collect();
        for ember in landed {
            if self.has_fuel(ember.to) {
                self.ignite(ember.to);
            }
        }
    }
}
