//! Loads a scenario from TOML, opens the landscape and glTF models that it names, and validates it.
//! It also restores the scenario that is stored in a recorded session.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use super::file::Scenario;
use crate::files::text::quote;
use crate::files::{BadInput, LevelFolder, toml_file};
use crate::world::landscape::Landscape;
use crate::world::models::{self, MAX_MODELS, Models};
use crate::world::{Catalogue, LevelError};

/// All of them in one line, each with its place in the file.
fn error_of(file: &Path, text: &str, flaws: Vec<LevelError>) -> BadInput {
    let name = file.display().to_string();
    let error =
        |flaw: LevelError| toml_file::error_at(&name, text, &flaw.path, flaw.cause).to_string();
    BadInput::plain(flaws.into_iter().map(error).collect::<Vec<_>>().join("; "))
}

impl Scenario {
    /// `file` is where the text is from. Models are looked for beside it. An error names every file
    /// that is missing or cannot be read.
    pub fn open(file: &Path, text: &str, catalogue: Arc<Catalogue>) -> Result<Self, BadInput> {
        let mut scenario = Self::with_ground(file, text, catalogue)?;
        let flaws = scenario.bake_models(&LevelFolder::of(file));
        if !flaws.is_empty() {
            return Err(error_of(file, text, flaws));
        }
        scenario.checked().map_err(|flaw| error_of(file, text, vec![flaw]))
    }

    /// As it is written, with its landscape open. It has no models, and it is not checked. If the
    /// landscape cannot be opened, the error also names the models that cannot.
    pub fn with_ground(
        file: &Path,
        text: &str,
        catalogue: Arc<Catalogue>,
    ) -> Result<Self, BadInput> {
        let mut scenario = Self::read(&file.display().to_string(), text)?;
        scenario.world.catalogue = catalogue;
        let folder = LevelFolder::of(file);
        if let Err(flaw) = scenario.open_ground(&folder) {
            return Err(error_of(file, text, [vec![flaw], scenario.bake_models(&folder)].concat()));
        }
        scenario.locate_degrees().map_err(|flaw| error_of(file, text, vec![flaw]))?;
        Ok(scenario)
    }

    fn open_ground(&mut self, folder: &LevelFolder) -> Result<(), LevelError> {
        let Some(name) = &self.world.landscape else { return Ok(()) };
        let read = || folder.find(name).and_then(|path| Landscape::open(&path));
        let flaw = |cause| {
            LevelError::new(&["landscape"], format!("the landscape {}: {cause}", quote(name)))
        };
        self.world.ground =
            Some(Arc::new(Landscape::bundled(name).map_or_else(read, Ok).map_err(flaw)?));
        Ok(())
    }

    /// With the game's own kinds.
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
        let mut scenario = Self { seed, ..Self::read(NAME, text)? };
        let world = &mut scenario.world;
        // A score on the game's own land must not rest on tiles that came with the session.
        let own = world.landscape.as_deref().and_then(Landscape::bundled);
        (world.models, world.ground) = (models, own.map(Arc::new).or(ground));
        // Only the first release's leave the groups and kinds to the game.
        if !world.groups.is_empty() {
            world.catalogue = Arc::default();
        }
        scenario.checked().map_err(|flaw| toml_file::error_at(NAME, text, &flaw.path, flaw.cause))
    }

    fn checked(self) -> Result<Self, LevelError> {
        self.flaw().or_else(|| self.blueprint().error).map_or(Ok(self.tidy()), Err)
    }

    /// The name of each model that it places, with the first placement to use it.
    pub fn model_names(&self) -> Result<BTreeMap<String, usize>, LevelError> {
        let (all, mut names) = (
            self.world.catalogue.with(
                &self.world.groups,
                &self.world.filters,
                &self.world.kinds,
            )?,
            BTreeMap::new(),
        );
        for (index, placement) in self.world.place.iter().enumerate() {
            if let Some(name) =
                all.kind_of(placement).map_err(|flaw| flaw.within("place", index))?.model
            {
                names.entry(name).or_insert(index);
            }
            if names.len() > MAX_MODELS {
                let cause = format!("this is over the limit of {MAX_MODELS} different models");
                return Err(LevelError::new(&["model"], cause).within("place", index));
            }
        }
        Ok(names)
    }

    /// Gives what is wrong with each that cannot be used.
    fn bake_models(&mut self, folder: &LevelFolder) -> Vec<LevelError> {
        let names = match self.model_names() {
            Ok(names) => names,
            Err(flaw) => return vec![flaw],
        };
        let mut flaws = Vec::new();
        for (name, index) in names {
            match models::bake(folder, &name) {
                Ok(model) => _ = self.world.models.0.insert(name, Arc::new(model)),
                Err(cause) => {
                    let cause = format!("the model {}: {cause}", quote(&name));
                    flaws.push(LevelError::new(&["model"], cause).within("place", index));
                }
            }
        }
        flaws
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
            (scenario.name.as_str(), scenario.wildfire.materials()[MaterialId::GRASS].fuel),
            ("Dry Hill", 900)
        );
        let restored = Scenario::restore(&scenario.to_toml(), 1, Models::default(), None).unwrap();
        assert_eq!(restored.to_toml(), scenario.to_toml());
        let [before, after] = [scenario, restored].map(|scenario| scenario.blueprint());
        assert!(before.placed == after.placed && before.catalogue == after.catalogue);
        assert_eq!(after.placed[0].thing.traits.group, 7);
    }

    #[test]
    fn the_scenarios_of_each_release_open_with_every_value() {
        for text in [
            include_str!("../../../tests/fixtures/scenario-1/village-28b790b.toml"),
            include_str!("../../../tests/fixtures/scenario-1/canyon-a3e91b4.toml"),
            include_str!("../../../tests/fixtures/scenario-1/mountain-a3e91b4.toml"),
        ] {
            let opened = Scenario::parse("a", text).unwrap();
            let lost =
                crate::files::toml_file::values_lost(text, &toml::to_string(&opened).unwrap());
            // A session keeps the seed in its header, and not in the scenario's text.
            assert_eq!((lost, opened.seed), (vec![".seed".to_owned()], 1));
        }
    }

    #[test]
    fn the_key_physical_is_read_and_has_no_effect() {
        assert_eq!(Scenario::parse("a", "physical = false"), Ok(Scenario::default()));
    }

    #[test]
    fn every_file_that_a_level_lacks_is_named_at_once() {
        let mut shed = models::tests::shed(serde_json::json!({ "mesh": 0 }));
        shed["buffers"][0]["uri"] = "shed.bin".into();
        shed["images"][0]["uri"] = "red%20paint.png".into();
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("shed.gltf"), shed.to_string()).unwrap();
        let places = ["barn.glb", "shed.gltf", "mill.glb"]
            .map(|model| format!("[[place]]\nmodel = '{model}'\nx = 0\nz = 0\n"));
        for (head, count) in [("", 4), ("landscape = 'hills.bbland'\n", 5)] {
            let (file, text) = (folder.path().join("a.toml"), head.to_owned() + &places.concat());
            let error = Scenario::open(&file, &text, Arc::clone(Catalogue::bundled())).unwrap_err();
            let names = ["barn.glb", "shed.bin", "red paint.png", "mill.glb", "hills.bbland"];
            let is_named = |name: &&str| error.to_string().contains(&format!("no file `{name}`"));
            assert_eq!(names.into_iter().filter(is_named).count(), count, "{error}");
        }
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
