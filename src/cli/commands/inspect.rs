//! The `verify` and `info` commands, which read a session through and keep none of its frames.

use std::path::Path;

use serde_json::json;

use super::sessions::{check, open, seconds, standing, start_threads, summary};
use crate::cli::arguments::Options;
use crate::cli::terminal::output::{ExitStatus, report};
use crate::cli::terminal::progress::Progress;
use crate::files::BadInput;
use crate::platform::process::say;
use crate::session::{self, Start, Summary, Unranked, Verdict, bundled, pack};

pub fn verify(session: &Path, options: &Options) -> Result<ExitStatus, BadInput> {
    start_threads(options);
    let (found, verdict) = if bundled::is_demo(session) {
        let mut recording = open(session, options)?;
        let (ticks, mut progress) = (recording.length(), Progress::new("verifying"));
        let verdict = session::verify(&mut recording, |done| progress.show(done, ticks))?;
        (Summary::of(&mut recording), verdict)
    } else {
        // A run on a packed level is ranked only once it has been checked against that file.
        let named = [Some(session), options.scenario.as_deref().map(Path::new)];
        let level = named
            .into_iter()
            .flatten()
            .find(|path| pack::is_pack(path))
            .map(pack::open)
            .transpose()?;
        let level =
            level.map(|(scenario, pack)| Start { scenario, pack: Some(pack), ..Start::default() });
        let mut progress = Progress::new("verifying");
        session::verify_file(session, level.as_ref(), |done, all| progress.show(done, all))?
    };
    check(session, &found, options)?;
    let (status, mut object) = match verdict {
        Verdict::Matches(simulation) => {
            (ExitStatus::Fine, summary(&simulation, &found.header, found.unranked()))
        }
        Verdict::Diverges(simulation, parts) => {
            let (tick, names) = (simulation.tick(), parts.join(", "));
            let time = seconds(tick);
            say(format_args!("the replay diverges at tick {tick} ({time} s), in: {names}"));
            let mut object = summary(&simulation, &found.header, Some(Unranked::Diverged));
            object["diverged"] = json!({ "tick": tick, "parts": parts });
            (ExitStatus::Diverged, object)
        }
        Verdict::OtherRules(how) => {
            let next = "it cannot be verified here, but `replay` still shows it";
            say(format_args!("the session was recorded {how}; {next}"));
            let object =
                standing(found.ticks, &found.status, &found.header, Some(Unranked::OtherRules));
            (ExitStatus::OtherRules, object)
        }
    };
    object["verified"] = json!(status == ExitStatus::Fine);
    object["complete"] = json!(found.damage.is_none());
    report(&object, options.json)?;
    Ok(status)
}

pub fn info(session: &Path, options: &Options) -> Result<ExitStatus, BadInput> {
    let found = if bundled::is_demo(session) {
        Summary::of(&mut open(session, options)?)
    } else {
        let mut progress = Progress::new("reading");
        Summary::read(session, |done, all| progress.show(done, all))?
    };
    check(session, &found, options)?;
    let Summary { header, ticks, status, damage, .. } = found;
    let object = json!({
        "ticks": ticks,
        "seconds": seconds(ticks),
        "complete": damage.is_none(),
        "damage": damage,
        "format_version": header.format_version,
        "rules_version": header.rules_version,
        "architecture": header.architecture,
        "scenario": header.name,
        "seed": header.seed,
        "outcome": status.mission.outcome.word(),
        "cells_burnt": status.fire.cells_burnt,
        "houses": status.houses.standing,
    });
    report(&object, options.json)?;
    Ok(ExitStatus::Fine)
}
