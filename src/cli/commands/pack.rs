//! The `pack` command, which puts a level and a run that wins it into one file.

use std::path::Path;

use bevy::tasks::block_on;
use serde_json::json;

use super::sessions;
use crate::cli::arguments::Options;
use crate::cli::terminal::output::{ExitStatus, report};
use crate::files::BadInput;
use crate::platform::storage::{self, write_atomically};
use crate::session::LaunchOptions;
use crate::session::pack::{self, Proof};

pub fn pack(
    level: &str,
    proof: &Path,
    out: &Path,
    options: &Options,
) -> Result<ExitStatus, BadInput> {
    let unwritable = |error| BadInput::new(out.display(), format!("it cannot be written: {error}"));
    if !pack::is_pack(out) {
        return Err(BadInput::new(
            out.display(),
            "the name of a packed level must end in `.bblevel`",
        ));
    } else if storage::is_taken(out) {
        return Err(BadInput::new(
            out.display(),
            "it exists already; delete it, or choose another name",
        ));
    }
    sessions::start_threads(options);
    let launch = LaunchOptions { scenario: Some(level.into()), ..options.plan(None) };
    let scenario = launch.load(&options.assets())?.0.scenario;
    let (name, recording) = (scenario.name.clone(), sessions::open(proof, options)?);
    let bytes = block_on(pack::pack(scenario, Proof::of(&recording)))
        .map_err(|cause| BadInput::new(level, cause))?;
    write_atomically(out, &bytes).map_err(unwritable)?;
    let score = recording.track.status().mission.score;
    report(&json!({ "scenario": name, "score": score, "bytes": bytes.len() }), options.json)?;
    Ok(ExitStatus::Fine)
}
