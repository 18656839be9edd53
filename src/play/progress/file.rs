//! The medals and best scores that have been earned, and their file.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use bevy::prelude::*;
use serde::{Deserialize, Serialize};

use crate::files::{BadInput, folders, text, toml_file, write_atomically};
use crate::sim::Medal;

const VERSION: u32 = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Best {
    pub seed: u64,
    pub score: u64,
}

/// The two best runs that a mission keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slot {
    /// On the mission's own seed.
    Usual,
    /// On the latest seed of the day.
    Day,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Record {
    pub medals: BTreeSet<Medal>,
    pub best: Option<Best>,
    pub day: Option<Best>,
}

impl Record {
    pub fn on_seed(&self, seed: u64) -> Option<(Slot, u64)> {
        let mut slots = [(Slot::Usual, self.best), (Slot::Day, self.day)].into_iter();
        slots.find_map(|(slot, best)| Some((slot, best.filter(|best| best.seed == seed)?.score)))
    }

    /// Says whether the run is now the best of its slot.
    fn add(&mut self, medals: &[Medal], run: Best, slot: Option<Slot>) -> bool {
        self.medals.extend(medals);
        let kept = match slot {
            Some(Slot::Usual) => &mut self.best,
            Some(Slot::Day) => &mut self.day,
            None => return false,
        };
        let is_better = kept.is_none_or(|best| (run.seed, run.score) > (best.seed, best.score));
        *kept = if is_better { Some(run) } else { *kept };
        is_better
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Contents {
    version: u32,
    missions: BTreeMap<String, Record>,
}

#[derive(Resource, Default)]
pub struct Progress {
    /// With none, nothing is saved.
    folder: Option<PathBuf>,
    contents: Contents,
}

fn read(path: &Path) -> Result<Contents, BadInput> {
    #[derive(Deserialize)]
    struct Version {
        #[serde(default)]
        version: u32,
    }
    if !path.metadata().is_ok_and(|file| file.len() > 0) {
        return Ok(Contents::default());
    }
    let (name, text) = (path.display().to_string(), text::read(path)?);
    if toml_file::parse::<Version>(&name, &text)?.version > VERSION {
        return Err(BadInput::new(name, "it is from a newer Backburn; update this one to use it"));
    }
    toml_file::parse(&name, &text)
}

impl Progress {
    const FILE: &str = "progress.toml";

    /// A file that cannot be read gives a warning, and is left as it is for its owner to mend.
    pub fn open(folder: PathBuf) -> (Self, Option<String>) {
        match read(&folder.join(Self::FILE)) {
            Ok(contents) => (Self { folder: Some(folder), contents }, None),
            Err(error) => (
                Self::default(),
                Some(format!("{error} (the file is kept, and no progress is saved)")),
            ),
        }
    }

    pub fn of(&self, mission: &str) -> Record {
        self.contents.missions.get(mission).cloned().unwrap_or_default()
    }

    /// Where the session of a best run is kept.
    pub fn session(&self, mission: &str, slot: Slot) -> Option<PathBuf> {
        let name = if slot == Slot::Day { format!("{mission}-day") } else { mission.to_owned() };
        Some(
            self.folder
                .as_ref()?
                .join("best")
                .join(name)
                .with_extension(folders::SESSION_EXTENSION),
        )
    }

    /// Says whether the run is now the best of its slot. It counts even where it cannot be saved.
    pub(super) fn add(
        &mut self,
        mission: &str,
        medals: &[Medal],
        (run, slot): (Best, Option<Slot>),
    ) -> (bool, Result<(), BadInput>) {
        let path = self.folder.as_ref().map(|folder| folder.join(Self::FILE));
        // Another game may have saved since this one began.
        let stored = path.as_deref().map(read).transpose();
        for (name, other) in stored.iter().flatten().flat_map(|contents| &contents.missions) {
            let own = self.contents.missions.entry(name.clone()).or_default();
            own.medals.extend(&other.medals);
            for (best, slot) in [(other.best, Slot::Usual), (other.day, Slot::Day)] {
                best.map(|best| own.add(&[], best, Some(slot)));
            }
        }
        let is_best =
            self.contents.missions.entry(mission.into()).or_default().add(medals, run, slot);
        self.contents.version = VERSION;
        (is_best, stored.and_then(|_| path.map_or(Ok(()), |path| self.save(&path))))
    }

    fn save(&self, path: &Path) -> Result<(), BadInput> {
        let text = toml::to_string(&self.contents).map_err(std::io::Error::other);
        let cause = |error| format!("progress was not saved: {error}; the next win tries again");
        text.and_then(|text| write_atomically(path, text.as_bytes()))
            .map_err(|error| BadInput::new(path.display(), cause(error)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn win(progress: &mut Progress, medal: Medal, seed: u64, score: u64) -> bool {
        let slot = if seed == 1 { Slot::Usual } else { Slot::Day };
        let (is_best, saved) = progress.add("farm", &[medal], (Best { seed, score }, Some(slot)));
        saved.map(|()| is_best).unwrap()
    }

    #[test]
    fn medals_add_up_bests_only_rise_and_two_games_lose_nothing_of_each_other() {
        let folder = tempfile::tempdir().unwrap();
        let [mut one, mut other] = [(); 2].map(|()| Progress::open(folder.path().into()).0);
        assert!(win(&mut one, Medal::Rain, 1, 500) && !win(&mut other, Medal::Land, 1, 400));
        assert!(
            win(&mut one, Medal::Rain, 20270101, 900) && win(&mut other, Medal::Rain, 20270102, 7)
        );
        assert!(!win(&mut one, Medal::Rain, 20270101, 950) && !win(&mut one, Medal::Rain, 1, 500));
        let record = Progress::open(folder.path().into()).0.of("farm");
        assert_eq!(record.medals, [Medal::Rain, Medal::Land].into());
        assert_eq!(
            [1, 20270102, 5].map(|seed| record.on_seed(seed)),
            [Some((Slot::Usual, 500)), Some((Slot::Day, 7)), None]
        );
    }

    #[test]
    fn a_win_that_could_not_be_saved_is_saved_with_the_next() {
        let folder = tempfile::tempdir().unwrap();
        let stored = || Progress::open(folder.path().into()).0.of("farm");
        let mut progress = Progress::open(folder.path().into()).0;
        assert!(win(&mut progress, Medal::Rain, 1, 500));
        let (before, file) = (stored(), folder.path().join("progress.toml"));
        let usual = file.metadata().unwrap().permissions();
        let mut read_only = usual.clone();
        read_only.set_readonly(true);
        std::fs::set_permissions(&file, read_only).unwrap();
        let run = (Best { seed: 1, score: 900 }, Some(Slot::Usual));
        let (is_best, saved) = progress.add("farm", &[Medal::Land], run);
        assert!(is_best && saved.unwrap_err().to_string().contains("progress was not saved"));
        assert_eq!(stored(), before);
        std::fs::set_permissions(&file, usual).unwrap();
        assert!(!win(&mut progress, Medal::Rain, 1, 600));
        assert_eq!(stored().medals, [Medal::Rain, Medal::Land].into());
        assert_eq!(stored().on_seed(1), Some((Slot::Usual, 900)));
    }

    #[test]
    fn a_broken_or_newer_file_is_named_and_kept() {
        for (text, cause) in [
            ("[missions.farm]\nmedals = ['rian']", ":2: unknown name `rian`"),
            ("version = 2\nstars = 1", "newer"),
        ] {
            let folder = tempfile::tempdir().unwrap();
            let (mut before, path) =
                (Progress::open(folder.path().into()).0, folder.path().join(Progress::FILE));
            std::fs::write(&path, text).unwrap();
            let (mut after, warning) = Progress::open(folder.path().into());
            assert!(warning.unwrap().contains(cause) && win(&mut after, Medal::Rain, 1, 5));
            assert!(before.add("farm", &[], (Best { seed: 1, score: 5 }, None)).1.is_err());
            assert_eq!(std::fs::read_to_string(path).unwrap(), text);
        }
    }
}
