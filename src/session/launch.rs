//! Loads a scenario and a script by name, and builds a session's starting conditions from them.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use bevy::asset::AssetPath;
use bevy::prelude::Resource;

use super::{Origin, Script, Start, bundled, pack};
use crate::files::BadInput;
use crate::files::assets::{AssetFolder, user_file};
use crate::frame::{Switch, Switches};
use crate::platform::storage;
use crate::sim::Scenario;
use crate::world::Catalogue;

/// Its scenario and seed come before the script's own. As a resource, it is what the command line
/// asked for, whose seed, origin and switches hold for every session that follows.
#[derive(Resource, Clone, Default)]
pub struct LaunchOptions {
    /// A bundled name, or a file.
    pub scenario: Option<String>,
    /// `demo`, `demo:NAME`, or a file.
    pub script: Option<PathBuf>,
    pub seed: Option<u64>,
    pub origin: Origin,
    pub disabled: Vec<Switch>,
}

impl LaunchOptions {
    /// The script that wins a mission.
    pub fn demo(mission: &str) -> Self {
        Self { script: Some(format!("demo:{mission}").into()), ..Self::default() }
    }

    /// For where there is no asset server.
    pub fn load(&self, assets: &AssetFolder) -> Result<(Start, Script), BadInput> {
        self.read(assets, |asset| assets.text(asset))
    }

    pub fn read(
        &self,
        assets: &AssetFolder,
        mut text_of: impl FnMut(&AssetPath<'static>) -> Result<String, BadInput>,
    ) -> Result<(Start, Script), BadInput> {
        let script = match &self.script {
            Some(path) => {
                let asset = bundled::script_asset(path).unwrap_or_else(|| Ok(user_file(path)))?;
                Script::parse(&path.display().to_string(), &text_of(&asset)?)?
            }
            None => Script::default(),
        };
        let catalogue = Arc::new(Catalogue::parse(&text_of(&Catalogue::ASSET.into())?)?);
        let mut read = |name: &str, beside: Option<&Path>| {
            let asset = find_scenario(name, beside)?;
            let file = assets.file(&asset).unwrap_or(asset.path().to_owned());
            match pack::is_pack(&file) {
                true => pack::open(&file).map(|(scenario, pack)| (scenario, Some(pack))),
                false => {
                    Ok((Scenario::open(&file, &text_of(&asset)?, Arc::clone(&catalogue))?, None))
                }
            }
        };
        let (mut scenario, pack) = match (&self.scenario, &script.scenario) {
            (None, Some((name, line))) => {
                read(name, self.script.as_deref()).map_err(|error| BadInput::new(line, error))?
            }
            (name, _) => read(name.as_deref().unwrap_or("village"), None)?,
        };
        scenario.seed = self.seed.or(script.seed).unwrap_or(scenario.seed);

        let start = ("scenario".to_owned(), scenario.player.start.cell());
        for (line, cell) in script.travels.iter().chain([&start]) {
            if !self.origin.reaches(*cell) {
                return Err(BadInput::new(line, Origin::TOO_FAR));
            }
        }
        let switches = Switches::without(&self.disabled);
        Ok((Start { scenario, origin: self.origin, switches, pack }, script))
    }
}

/// A file is looked for beside the script first.
fn find_scenario(name: &str, script: Option<&Path>) -> Result<AssetPath<'static>, BadInput> {
    let beside = script.map(|script| script.with_file_name("").join(name));
    let path = beside
        .filter(|file| file.extension().is_some() && storage::is_file(file))
        .unwrap_or(name.into());
    let is_bare_word = path.extension().is_none() && !storage::exists(&path);
    match bundled::scenario_asset(name) {
        Ok(asset) => Ok(asset),
        Err(message) if is_bare_word => Err(BadInput::plain(message)),
        Err(_) => Ok(user_file(path)),
    }
}
