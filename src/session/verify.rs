//! Simulating a session's inputs again.

use super::Recording;
use crate::files::BadInput;
use crate::sim::{PARTS, RULES_VERSION, Simulation};
use crate::world::Atlas;

pub enum Verdict {
    /// With the simulation after the last tick.
    Matches(Box<Simulation>),
    /// With the simulation after the first tick that differs.
    Diverges(Box<Simulation>, Vec<&'static str>),
    /// It was recorded by other rules, or by physics that differs from this CPU's.
    OtherRules(String),
}

/// `progress` is told the ticks done.
pub fn verify(recording: &Recording, mut progress: impl FnMut(u64)) -> Result<Verdict, BadInput> {
    let header = &recording.header;
    if header.rules_version != RULES_VERSION {
        return Ok(Verdict::OtherRules(format!(
            "under rules version {}, and this is version {RULES_VERSION}",
            header.rules_version
        )));
    }
    let start = header.start()?;
    let mut simulation =
        Box::new(Simulation::new(&start.scenario, Atlas::new(header.seed), start.switches));
    for (input, recorded) in &recording.ticks {
        simulation.step(input);
        progress(simulation.tick());
        let hashes = simulation.digest().short();
        if hashes != *recorded {
            let parts = (0..PARTS.len())
                .filter(|part| hashes[*part] != recorded[*part])
                .map(|part| PARTS[part]);
            return Ok(match header.has_these_rules() {
                true => Verdict::Diverges(simulation, parts.collect()),
                false => Verdict::OtherRules(format!(
                    "on {}, whose physics differs from this CPU's",
                    header.architecture
                )),
            });
        }
    }
    Ok(Verdict::Matches(simulation))
}
