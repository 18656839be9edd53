//! Making a session's frames again from its inputs, for when the disk has lost them.

use std::sync::Arc;

use super::archive::Archive;
use super::codec::key_changes;
use super::{Start, Track};
use crate::sim::{Simulation, TickInput};

pub(super) fn simulate_track(start: &Start, inputs: impl Iterator<Item = TickInput>) -> Track {
    let mut simulation = Simulation::new(&start.scenario, start.scenario.store(), start.switches);
    let mut track = Track::new(Arc::clone(simulation.frame()), Archive::in_memory());
    for input in inputs {
        simulation.step(&input);
        // Only a file has limits.
        track.push(&input, simulation.frame()).ok();
        if track.needs_key() {
            let (changes, _) = key_changes(track.last_key(), simulation.frame());
            track.push_key(Arc::clone(simulation.frame()), changes);
        }
    }
    track
}
