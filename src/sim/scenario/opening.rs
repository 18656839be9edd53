//! From a file's text to a scenario that has its models, and is known to be sound.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use super::file::Scenario;
use crate::files::text::quote;
use crate::files::{BadInput, LevelFolder, toml_file};
use crate::world::landscape::Landscape;
use crate::world::models::{self, MAX_MODELS, Models};
use crate::world::{Catalogue, Flaw};

impl Scenario {
    /// `file` is where the text is from. Models are looked for beside it.
    pub fn open(file: &Path, text: &str, catalogue: Arc<Catalogue>) -> Result<Self, BadInput> {
        let (name, folder) = (file.display().to_string(), LevelFolder::of(file));
        let scenario = Self::with_ground(file, text, catalogue)?;
        let opened = scenario.with_models(&folder);
        opened
            .and_then(Self::checked)
            .map_err(|flaw| toml_file::error_at(&name, text, &flaw.path, flaw.cause))
    }

    /// As it is written, with its landscape open. Its models are not read, and it is not checked.
    pub fn with_ground(
        file: &Path,
        text: &str,
        catalogue: Arc<Catalogue>,
    ) -> Result<Self, BadInput> {
        let name = file.display().to_string();
        let scenario = Self::read(&name, text)?;
        let open = |landscape: &String| {
            let read =
                || LevelFolder::of(file).find(landscape).and_then(|path| Landscape::open(&path));
            let opened = Landscape::bundled(landscape).map_or_else(read, Ok);
            let cause = |cause| format!("the landscape {}: {cause}", quote(landscape));
            opened
                .map(Arc::new)
                .map_err(|why| toml_file::error_at(&name, text, &["landscape".into()], cause(why)))
        };
        Ok(Self {
            catalogue,
            ground: scenario.landscape.as_ref().map(open).transpose()?,
            ..scenario
        })
    }

    /// With the game's own kinds.
    #[cfg(test)]
    pub fn parse(file: &str, text: &str) -> Result<Self, BadInput> {
        Self::open(Path::new(file), text, Arc::clone(Catalogue::bundled()))
    }

    /// One that [`to_toml`](Self::to_toml) wrote, with the models and ground that were stored beside it.
    pub fn restore(
        text: &str,
        seed: u64,
        models: Models,
        ground: Option<Arc<Landscape>>,
    ) -> Result<Self, BadInput> {
        const NAME: &str = "the session's scenario";
        let mut scenario = Self { seed, models, ground, ..Self::read(NAME, text)? };
        // A score on the game's own land must not rest on tiles that came with the session.
        let own = scenario.landscape.as_deref().and_then(Landscape::bundled);
        scenario.ground = own.map(Arc::new).or(scenario.ground);
        // Only the first release's leave the groups and kinds to the game.
        if !scenario.groups.is_empty() {
            scenario.catalogue = Arc::default();
        }
        scenario.checked().map_err(|flaw| toml_file::error_at(NAME, text, &flaw.path, flaw.cause))
    }

    fn checked(self) -> Result<Self, Flaw> {
        self.flaw().or_else(|| self.blueprint().flaw).map_or(Ok(self.tidy()), Err)
    }

    /// The name of each model that it places, with the first placement to use it.
    pub fn model_names(&self) -> Result<BTreeMap<String, usize>, Flaw> {
        let (all, mut names) =
            (self.catalogue.with(&self.groups, &self.filters, &self.kinds)?, BTreeMap::new());
        for (index, placement) in self.place.iter().enumerate() {
            if let Some(name) =
                all.kind_of(placement).map_err(|flaw| flaw.within("place", index))?.model
            {
                names.entry(name).or_insert(index);
            }
            if names.len() > MAX_MODELS {
                let cause = format!("this is over the limit of {MAX_MODELS} different models");
                return Err(Flaw::new(&["model"], cause).within("place", index));
            }
        }
        Ok(names)
    }

    fn with_models(mut self, folder: &LevelFolder) -> Result<Self, Flaw> {
        for (name, index) in self.model_names()? {
            let flaw =
                |cause| Flaw::new(&["model"], format!("the model {}: {cause}", quote(&name)));
            let model =
                models::bake(folder, &name).map_err(|cause| flaw(cause).within("place", index))?;
            self.models.0.insert(name, Arc::new(model));
        }
        Ok(self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fire::MaterialId;

    #[test]
    fn a_scenario_survives_being_written_out() {
        let text = "NAME = \"Dry Hill\"\ngroups = ['hedge']\nfilters = [\"tool=none\"]\n[Materials.Grass]\nFuel = 900
            [[fire]]\nx = 1.5\nz = -2\nto_z = 9\n[goal]\nrain_at = 9\n[kinds.Hedge]\nlike = 'Wall'\ngroup = 'hedge'
            [[place]]\nkind = 'hedge'\nx = 70\nz = 1\nfacing = 30\n[[road]]\npoints = [[0, 0], [9, 90]]";
        let scenario = Scenario::parse("a", text).unwrap();
        assert_eq!(
            (scenario.name.as_str(), scenario.materials()[MaterialId::GRASS].fuel),
            ("Dry Hill", 900)
        );
        let restored = Scenario::restore(&scenario.to_toml(), 1, Models::default(), None).unwrap();
        assert_eq!(restored.to_toml(), scenario.to_toml());
        let [before, after] = [scenario, restored].map(|scenario| scenario.blueprint());
        assert!(before.placed == after.placed && before.catalogue == after.catalogue);
        assert_eq!(after.placed[0].thing.traits.group, 7);
    }

    #[test]
    fn mistakes_name_their_line_and_the_fix() {
        let place = |keys: &str| {
            format!("[[place]]\nkind = 'oak'\nx = 0\nz = 0\n[[place]]\nx = 0\nz = 0\n{keys}")
        };
        for (text, message) in [
            ("seed = 1\n\nhuor = 3", "3: unknown key `huor`; did you mean `hour`?"),
            ("[[wind]]\nspeed = nan", "2: expected a number from 0 to 30, with no quotes"),
            ("\n[materials.gras]", "2: unknown name `gras`; did you mean `grass`?"),
            ("\n[[fire]]\nx = 0\nz = 0\nto_x = 9e9", "2: fire 1 is over the limit of 1000 m long"),
            (
                "filters = [\n'tool=none',\n'tol=all']",
                "3: unknown group `tol`; did you mean `tool`?",
            ),
            (&place(""), "5: a placement needs `kind` or `model`"),
            (&place("kind = 'huose'"), "8: unknown kind `huose`; did you mean `house`?"),
            (
                &place("kind = 'oak'\ngroup = 'porp'"),
                "9: unknown group `porp`; did you mean `prop`?",
            ),
            (
                &place("model = 'Gone.glb'"),
                "8: the model `Gone.glb`: there is no file `Gone.glb` beside the level",
            ),
            (
                &place("kind = 'wall'\nscale = 60"),
                "9: `wall` would be 240 m long; give it a `scale` that makes it 0.05 to 200 m",
            ),
            (
                "[kinds.a]\nlike = 'b'\n[kinds.b]\nlike = 'a'",
                "2: these kinds are like each other in a circle",
            ),
            (
                "\n[kinds.shed]\nlight = true",
                "2: a kind needs `like`, `model`, or `shape` and `size`",
            ),
            (
                "\n[[paint]]\npoints = [[0, 0]]",
                "2: paint takes a `cover`, and neither `raise` nor `level`",
            ),
            (
                "[[road]]\npoints = [[0, 0], [0, 9e9]]",
                "2: two points in a row are over the limit of 2000 m apart",
            ),
        ] {
            assert_eq!(
                Scenario::parse("a.toml", text).unwrap_err().to_string(),
                format!("a.toml:{message}")
            );
        }
    }
}
