//! Verifying a session: its inputs are simulated again, and each tick's hashes are compared with the
//! recorded ones. That proves its score, or names the first tick and the part of the state that differ.

use std::path::Path;

use strum::VariantNames;

use super::codec::Hashes;
use super::file::{SessionFile, Tiles};
use super::{Header, Recording, Summary};
use crate::files::BadInput;
use crate::frame::{MissionStatus, Status};
use crate::sim::{RULES_VERSION, Simulation, StatePart, TickInput};

pub enum Verdict {
    /// With the simulation after the last tick.
    Matches(Box<Simulation>),
    /// With the simulation after the first tick that differs.
    Diverges(Box<Simulation>, Vec<&'static str>),
    /// It was recorded by other rules, or by physics that differs from this CPU's.
    OtherRules(String),
}

struct Verifier {
    /// There is none for a session of another version of the rules.
    simulation: Option<Box<Simulation>>,
    other_rules: Option<String>,
    /// The parts that differ, once any do.
    differing: Vec<&'static str>,
}

impl Verifier {
    fn new(header: &Header) -> Result<Self, BadInput> {
        let start = (header.rules_version == RULES_VERSION).then(|| header.start()).transpose()?;
        let simulation = start.map(|start| {
            Box::new(Simulation::new(&start.scenario, start.scenario.store(), start.switches))
        });
        Ok(Self { simulation, other_rules: header.other_rules(), differing: Vec::new() })
    }

    fn tick(&mut self, input: &TickInput, recorded: Hashes) {
        let Some(simulation) = self.simulation.as_mut().filter(|_| self.differing.is_empty())
        else {
            return;
        };
        simulation.step(input);
        if self.other_rules.is_none() {
            let hashes = simulation.state_hash().short();
            let parts = (0..hashes.len()).filter(|n| hashes[*n] != recorded[*n]);
            self.differing.extend(parts.map(|n| StatePart::VARIANTS[n]));
        }
    }

    /// Another CPU's physics differs in its last bits. The same result proves the score all the same.
    fn verdict(self, last: &Status) -> Verdict {
        let ends_alike = |again: &Simulation| result(again.frame()) == result(last);
        match (self.simulation, self.other_rules) {
            (Some(again), _) if !self.differing.is_empty() => {
                Verdict::Diverges(again, self.differing)
            }
            (Some(again), None) => Verdict::Matches(again),
            (Some(again), Some(_)) if ends_alike(&again) => Verdict::Matches(again),
            (_, how) => Verdict::OtherRules(how.unwrap_or_default()),
        }
    }
}

/// `progress` is told the ticks done.
pub fn verify(
    recording: &mut Recording,
    mut progress: impl FnMut(u64),
) -> Result<Verdict, BadInput> {
    let mut verifier = Verifier::new(&recording.header)?;
    for (done, (input, hashes)) in (1..).zip(&recording.ticks) {
        verifier.tick(input, *hashes);
        progress(done);
    }
    Ok(verifier.verdict(recording.track.status()))
}

/// The same for a file, which is simulated as it is read. `progress` is told the bytes read and all
/// that there are.
pub fn verify_file(
    path: &Path,
    progress: impl FnMut(u64, u64),
) -> Result<(Summary, Verdict), BadInput> {
    let file = SessionFile::open(path, Tiles::Keep)?;
    let mut verifier = Verifier::new(&file.header)?;
    let summary = Summary::of_file(file, |input, hashes| verifier.tick(input, hashes), progress);
    let verdict = verifier.verdict(&summary.status);
    Ok((summary, verdict))
}

fn result(status: &Status) -> (MissionStatus, u32, u32, u64) {
    (status.mission, status.houses.standing, status.villagers.alive, status.fire.cells_burnt)
}
