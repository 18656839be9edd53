//! Lighting the scenario's fires when they are due.

use bevy::prelude::*;
use serde::Serialize;

use super::WildfireSettings;
use crate::fire::{FireField, FireSettings};
use crate::frame::ticks;
use crate::rng::{HashRng, RngSeed, Stream};
use crate::sim::Hurry;

/// The scenario's fires that have started.
#[derive(Resource, Clone, Default, Serialize)]
pub(super) struct Outbreaks {
    pub count: u32,
    /// The first tick on the scenario's clock that has not been looked at.
    next_tick: u64,
}

pub(super) fn start_outbreaks(
    settings: Res<WildfireSettings>,
    fire: Res<FireSettings>,
    seed: Res<RngSeed>,
    hurry: Res<Hurry>,
    mut field: ResMut<FireField>,
    mut outbreaks: ResMut<Outbreaks>,
) {
    let passed = outbreaks.next_tick..=hurry.scenario_tick;
    outbreaks.next_tick = hurry.scenario_tick + 1;
    let all = (0..).zip(&settings.fire);
    for (index, outbreak) in all.filter(|(_, outbreak)| passed.contains(&ticks(outbreak.at.0))) {
        let scatter = outbreak.scatter.0 as i64;
        let stream = Stream::named("outbreaks").with(index);
        let mut rng = HashRng::new(fire.seed.unwrap_or(seed.0), stream);
        // It tries a few places for one that will burn.
        let has_fuel = |shift: &i64| {
            let mut around =
                outbreak.cells().take(1).flat_map(|cell| cell.offset(*shift, 0).disc(1));
            around.all(|cell| field.has_fuel(cell))
        };
        let shift = (0..8).map(|_| rng.range(-scatter..scatter + 1)).find(has_fuel).unwrap_or(0);
        outbreak.cells().for_each(|cell| field.ignite(cell.offset(shift, 0)));
        outbreaks.count += 1;
    }
}
