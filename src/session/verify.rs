//! Simulating a session's inputs again.

use super::Recording;
use crate::files::BadInput;
use crate::sim::{Gauges, PARTS, RULES_VERSION, Simulation};

pub enum Verdict {
    /// With the simulation after the last tick.
    Matches(Box<Simulation>),
    /// With the simulation after the first tick that differs.
    Diverges(Box<Simulation>, Vec<&'static str>),
    /// It was recorded by other rules, or by physics that differs from this CPU's.
    OtherRules(String),
}

/// `progress` is told the ticks done.
pub fn verify(
    recording: &mut Recording,
    mut progress: impl FnMut(u64),
) -> Result<Verdict, BadInput> {
    let Recording { header, ticks, track, .. } = recording;
    let other_rules = header.other_rules();
    if let Some(how) = other_rules.clone().filter(|_| header.rules_version != RULES_VERSION) {
        return Ok(Verdict::OtherRules(how));
    }
    let start = header.start()?;
    let mut simulation =
        Box::new(Simulation::new(&start.scenario, start.scenario.store(), start.switches));
    for (input, recorded) in ticks {
        simulation.step(input);
        progress(simulation.tick());
        let hashes = simulation.digest().short();
        if other_rules.is_none() && hashes != *recorded {
            let parts = (0..PARTS.len()).filter(|n| hashes[*n] != recorded[*n]).map(|n| PARTS[n]);
            return Ok(Verdict::Diverges(simulation, parts.collect()));
        }
    }
    // Another CPU's physics differs in its last bits. The same result proves the score all the same.
    let ends_alike = result(&simulation.frame().gauges) == result(&track.last().gauges);
    Ok(other_rules
        .filter(|_| !ends_alike)
        .map_or(Verdict::Matches(simulation), Verdict::OtherRules))
}

fn result(gauges: &Gauges) -> [i64; 6] {
    let Gauges { outcome, score, medals, houses, villagers, cells_burnt, .. } = *gauges;
    [outcome, score, medals, houses, villagers, cells_burnt]
}
