//! Simulating a session's inputs again.

use super::{Header, Recording};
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
    let Header { rules_version, architecture, .. } = &*header;
    if !header.plays_the_same() {
        let how =
            format!("under rules version {rules_version}, and this is version {RULES_VERSION}");
        return Ok(Verdict::OtherRules(how));
    }
    let differs_here = || {
        Verdict::OtherRules(format!(
            "on {architecture} under rules {rules_version}, and differs here"
        ))
    };
    let start = header.start()?;
    let mut simulation =
        Box::new(Simulation::new(&start.scenario, start.scenario.store(), start.switches));
    let is_from_here = header.has_these_rules();
    for (input, recorded) in ticks {
        simulation.step(input);
        progress(simulation.tick());
        if !is_from_here {
            continue;
        }
        let parts: Vec<&str> = if *rules_version == RULES_VERSION {
            let hashes = simulation.digest().short();
            (0..PARTS.len()).filter(|n| hashes[*n] != recorded[*n]).map(|n| PARTS[n]).collect()
        } else {
            let (now, then) = (simulation.frame(), track.frame(simulation.tick()));
            let differs = now.gauges != then.gauges || now.actors != then.actors;
            differs.then_some("frame").into_iter().collect()
        };
        if !parts.is_empty() {
            return Ok(if *rules_version == RULES_VERSION {
                Verdict::Diverges(simulation, parts)
            } else {
                differs_here()
            });
        }
    }
    // Another CPU's physics differs in its last bits. The same result proves the score all the same.
    let is_proved =
        is_from_here || result(&simulation.frame().gauges) == result(&track.last().gauges);
    Ok(if is_proved { Verdict::Matches(simulation) } else { differs_here() })
}

fn result(gauges: &Gauges) -> [i64; 6] {
    let Gauges { outcome, score, medals, houses, villagers, cells_burnt, .. } = *gauges;
    [outcome, score, medals, houses, villagers, cells_burnt]
}
