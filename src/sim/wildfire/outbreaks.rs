//! Lights the scenario's fires when they are due: at their time, or sooner if they wait only for the
//! earlier ones to be contained.

use bevy::prelude::*;
use serde::Serialize;

use super::containment::Containment;
use super::settings::{Outbreak, WildfireSettings};
use crate::files::toml_file::Within;
use crate::fire::{FireField, FireSettings};
use crate::frame::ticks;
use crate::rng::{HashRng, RngSeed, Stream};
use crate::sim::{Hurry, Tick};

/// The scenario's fires that have started.
#[derive(Resource, Clone, Default, Serialize)]
pub struct Outbreaks {
    pub count: u32,
    /// The first tick on the scenario's clock that has not been looked at.
    next_tick: u64,
    /// The places in the scenario's list of those that started before their time.
    early: Vec<u64>,
}

pub(super) fn start_outbreaks(
    settings: Res<WildfireSettings>,
    fire: Res<FireSettings>,
    seed: Res<RngSeed>,
    hurry: Res<Hurry>,
    mut containment: Option<ResMut<Containment>>,
    mut field: ResMut<FireField>,
    mut outbreaks: ResMut<Outbreaks>,
) {
    let passed = outbreaks.next_tick..=hurry.scenario_tick;
    outbreaks.next_tick = hurry.scenario_tick + 1;
    let waiting = |(index, outbreak): &(u64, &Outbreak)| {
        ticks(outbreak.at.0) >= *passed.start() && !outbreaks.early.contains(index)
    };
    let waiting: Vec<(u64, &Outbreak)> = (0..).zip(&settings.fire).filter(waiting).collect();
    let next_tick = waiting.iter().map(|(_, outbreak)| ticks(outbreak.at.0)).min();
    let held = containment.as_deref().cloned();
    for (index, outbreak) in waiting {
        let has_held = |(held, seconds): (&Containment, Within<1, 600>)| {
            held.has_held(&Tick(hurry.scenario_tick), seconds.0)
        };
        let is_next = Some(ticks(outbreak.at.0)) == next_tick;
        if !passed.contains(&ticks(outbreak.at.0)) {
            if !is_next || !held.as_ref().zip(outbreak.after_contained).is_some_and(has_held) {
                continue;
            }
            outbreaks.early.push(index);
        }
        containment.iter_mut().for_each(|containment| containment.since = None);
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
