//! Verifying a session: its inputs are simulated again, and each tick's hashes are compared with the
//! recorded ones. That proves its score, or names the first tick and the part of the state that differ.

use std::path::Path;

use strum::VariantNames;

use super::codec::Hashes;
use super::file::{SessionFile, Tiles};
use super::{Header, Recording, Start, Summary};
use crate::files::BadInput;
use crate::sim::{Simulation, StatePart, TickInput};

pub enum Verdict {
    /// With the simulation after the last tick.
    Matches(Box<Simulation>),
    /// With the simulation after the first tick that differs.
    Diverges(Box<Simulation>, Vec<&'static str>),
    /// It was recorded by another version of the rules.
    OtherRules(String),
}

impl Verdict {
    /// The verdict on no ticks.
    fn new(header: &Header) -> Result<Self, BadInput> {
        if let Some(how) = header.other_rules() {
            return Ok(Self::OtherRules(how));
        }
        let start = header.start()?;
        Ok(Self::Matches(Box::new(Simulation::new(
            &start.scenario,
            start.scenario.store(),
            start.switches,
        ))))
    }

    /// Takes one more tick into account, while all have matched.
    fn tick(&mut self, input: &TickInput, recorded: Hashes) {
        let Self::Matches(simulation) = self else { return };
        simulation.step(input);
        let hashes = simulation.state_hash().short();
        let differing = (0..hashes.len()).filter(|n| hashes[*n] != recorded[*n]);
        let parts = Vec::from_iter(differing.map(|n| StatePart::VARIANTS[n]));
        if !parts.is_empty()
            && let Self::Matches(simulation) =
                std::mem::replace(self, Self::OtherRules(String::new()))
        {
            *self = Self::Diverges(simulation, parts);
        }
    }
}

/// `progress` is told the ticks done.
pub fn verify(
    recording: &mut Recording,
    mut progress: impl FnMut(u64),
) -> Result<Verdict, BadInput> {
    let mut verdict = Verdict::new(&recording.header)?;
    for (done, (input, hashes)) in (1..).zip(&recording.ticks) {
        verdict.tick(input, *hashes);
        progress(done);
    }
    Ok(verdict)
}

/// The same for a file, which is simulated as it is read. `progress` is told the bytes read and all
/// that there are. With a packed `level`, the inputs are held to that in place of the session's own scenario.
pub fn verify_file(
    path: &Path,
    level: Option<&Start>,
    progress: impl FnMut(u64, u64),
) -> Result<(Summary, Verdict), BadInput> {
    let mut file = SessionFile::open(path, Tiles::Keep)?;
    if let Some(level) = level {
        let Header { rules_version, seed, origin, disabled, format_version, .. } = file.header;
        file.header =
            Header { rules_version, seed, origin, disabled, format_version, ..Header::new(level) };
    }
    let mut verdict = Verdict::new(&file.header)?;
    let summary = Summary::of_file(file, |input, hashes| verdict.tick(input, hashes), progress);
    Ok((summary, verdict))
}
