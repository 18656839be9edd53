//! Keeps track of whether the fire is contained: out, or inside a closed line that has no house in it.

use std::sync::Arc;

use bevy::prelude::*;
use serde::Serialize;

use super::burn_tracker::{BurnTracker, track_burn};
use super::settings::WildfireSettings;
use crate::fire::{Cell, FireField};
use crate::frame::{FuelMap, ticks};
use crate::sim::{InitState, Level, StatePart, Tick, TickSystems};

/// The search covers all the land round the houses, so it is done only this often.
const TICKS_PER_SEARCH: u64 = 30;

#[derive(Resource, Clone, Default, Serialize)]
pub struct Containment {
    /// The tick from which the fire has been contained without a break.
    pub(super) since: Option<u64>,
    #[serde(skip)]
    fuel: Arc<FuelMap>,
}

impl Containment {
    /// Whether the fire has now been contained for so many seconds.
    pub fn has_held(&self, tick: &Tick, seconds: f64) -> bool {
        self.ticks_to_hold(tick, seconds) == Some(0)
    }

    /// While it is contained, how much longer it takes until that has lasted so many seconds.
    pub fn ticks_to_hold(&self, tick: &Tick, seconds: f64) -> Option<u64> {
        Some((self.since? + ticks(seconds)).saturating_sub(tick.0))
    }

    /// Adds the resource and its system, unless another feature has asked for them already.
    pub fn require(app: &mut App) {
        if app.world().contains_resource::<Self>() {
            return;
        }
        let (settings, level) =
            (app.world().resource::<WildfireSettings>(), app.world().resource::<Level>());
        let fuel = Arc::new(settings.fuel_map(&level.store));
        app.insert_resource(Self { since: None, fuel })
            .init_rewound_resource::<Self>(StatePart::Fire)
            .add_systems(FixedUpdate, search.after(track_burn).in_set(TickSystems::TrackBurn));
    }
}

fn search(
    tick: Res<Tick>,
    level: Res<Level>,
    field: Res<FireField>,
    fire: Res<BurnTracker>,
    mut containment: ResMut<Containment>,
) {
    if !tick.0.is_multiple_of(TICKS_PER_SEARCH) {
        return;
    }
    let reach = containment.fuel.reach(&fire.map, []);
    let mut houses =
        level.store.blueprint().houses().map(|house| Cell::containing(house.position()));
    let is_contained = reach.is_enclosed
        && field.cells_burnt() > 0
        && field.embers().is_empty()
        && !houses.any(|house| reach.reaches(house));
    containment.since = containment.since.or(Some(tick.0)).filter(|_| is_contained);
}
