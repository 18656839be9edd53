//! Making a session's frames again from its inputs, for when the disk has lost them.

use super::{Archive, Track};
use crate::session::Start;
use crate::session::codec::PackedFrame;
use crate::sim::{Simulation, TickInput};

pub fn simulate_track(start: &Start, inputs: impl Iterator<Item = TickInput>) -> Track {
    let mut simulation = Simulation::new(&start.scenario, start.scenario.store(), start.switches);
    let mut track = Track::new(
        PackedFrame::new(simulation.frame(), &PackedFrame::default()),
        Archive::in_memory(),
    );
    for input in inputs {
        simulation.step(&input);
        // Only a file has limits.
        track.push(&input, simulation.frame()).ok();
        track.push_key_if_due();
    }
    track
}
