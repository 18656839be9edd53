use std::path::PathBuf;

use crate::files::assets::AssetFolder;
use crate::files::folders;
use crate::session::{Origin, Recorder, Start};
use crate::sim::{Scenario, Switch, Switches};

/// What the command line asked for, which holds for every session that follows.
#[derive(Clone, Default)]
pub struct Launch {
    pub assets: AssetFolder,
    pub seed: Option<u64>,
    pub origin: Origin,
    pub disabled: Vec<Switch>,
    pub record: Option<PathBuf>,
}

impl Launch {
    pub(super) fn start(&self, mut scenario: Scenario) -> Start {
        scenario.seed = self.seed.unwrap_or(scenario.seed);
        Start { scenario, origin: self.origin, switches: Switches::without(&self.disabled) }
    }

    /// Where the next session goes. Only the first takes the very name that was asked for.
    pub(super) fn session_path(&self, scenario: &str) -> PathBuf {
        match &self.record {
            Some(path) if Recorder::check_free(path).is_ok() => path.clone(),
            Some(path) => folders::unused(path),
            None => folders::new_session(scenario),
        }
    }
}
