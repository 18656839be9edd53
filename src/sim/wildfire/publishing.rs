//! The fire's parts of a frame: its counts, its two layers, and the embers in the air.

use bevy::prelude::*;

use super::arrival_tracker::ArrivalTracker;
use super::burn_tracker::BurnTracker;
use super::outbreaks::Outbreaks;
use crate::fire::{FireClock, FireField};
use crate::frame::{Ember, TICK};
use crate::sim::publish::LatestFrame;
use crate::sim::{Hurry, Level, NextFrame, TICKS_PER_STEP};
use crate::world::cell_middle;

fn fire_ticks(clock: &FireClock) -> u64 {
    (clock.elapsed.as_nanos() / TICK.as_nanos()) as u64
}

pub(super) fn publish_fire(
    mut frame: ResMut<NextFrame>,
    field: Res<FireField>,
    clock: Res<FireClock>,
    hurry: Res<Hurry>,
    outbreaks: Res<Outbreaks>,
    burn: Res<BurnTracker>,
    arrivals: Res<ArrivalTracker>,
) {
    frame.burn = burn.map.clone();
    frame.arrivals = arrivals.map.clone();
    let fire = &mut frame.fire;
    fire.ticks = fire_ticks(&clock);
    fire.cells_burnt = field.cells_burnt();
    fire.live_tiles = field.live_tiles() as u32;
    fire.outbreaks = outbreaks.count;
    fire.real_seconds = field.elapsed().as_secs() as u32;
    fire.speed = hurry.usual_speed.map(|speed| speed.round() as u16);
    fire.hurried_speed = Some(hurry.speed).filter(|speed| *speed > 0);
}

/// An ember is described once, in the tick of its throw, and is then copied from frame to frame.
pub(super) fn publish_embers(
    mut frame: ResMut<NextFrame>,
    latest: Res<LatestFrame>,
    level: Res<Level>,
    field: Res<FireField>,
    clock: Res<FireClock>,
) {
    let (known, ground) = (&latest.0.embers, |cell| level.store.ground(cell_middle(cell)));
    for ember in field.embers() {
        frame.embers.push(match known.binary_search_by_key(&ember.id, |known| known.id) {
            Ok(index) => known[index],
            Err(_) => Ember {
                id: ember.id,
                from: ground(ember.from),
                flight: (ground(ember.to) - ground(ember.from)).as_vec3(),
                thrown_tick: fire_ticks(&clock),
                flight_ticks: (ember.landing_step - ember.thrown_step + 1) as u32 * TICKS_PER_STEP,
            },
        });
    }
}
