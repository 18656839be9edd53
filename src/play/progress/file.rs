//! The medals and best scores that have been earned, and their file.
//!
//! Medals are never lost. A best belongs to the rules that it was played under, because other rules
//! may make its score easier or out of reach. So each version of the rules has its own best runs
//! and ghosts, and those of earlier versions stay as they are.
//!
//! A best run is in two files, its session and `progress.toml`, which cannot be replaced at one moment.
//! So each run's session has a name of its own, and is written first. The session that it beats is removed
//! last. Wherever the game is stopped, the score that is on the disk has its ghost.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use bevy::prelude::*;
use serde::{Deserialize, Serialize};

use crate::files::{BadInput, folders, text, toml_file};
use crate::frame::Medal;
use crate::platform::storage::{self, write_atomically};
use crate::sim::RULES_VERSION;

const VERSION: u32 = 2;
/// Every best in a file of version 1 was played under these rules.
const FIRST_RULES: u32 = 2;

/// A best run as a file of version 1 stores it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields)]
struct Best {
    seed: u64,
    score: u64,
}

/// The two best runs that a mission keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Slot {
    /// On the mission's own seed.
    Usual,
    /// On the latest seed of the day.
    Day,
}

/// The best of one slot, under one version of the rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Run {
    pub rules: u32,
    pub slot: Slot,
    pub seed: u64,
    pub score: u64,
}

impl Run {
    pub fn has_these_rules(&self) -> bool {
        self.rules == RULES_VERSION
    }
}

/// What has been earned in one mission.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct MissionRecord {
    pub medals: BTreeSet<Medal>,
    pub runs: Vec<Run>,
    /// As version 1 has them. Reading moves them into `runs`.
    #[serde(skip_serializing)]
    best: Option<Best>,
    #[serde(skip_serializing)]
    day: Option<Best>,
}

impl MissionRecord {
    /// Of the runs that `is_wanted` accepts, gives the best under the current rules, and the best
    /// under any others.
    pub fn bests(&self, is_wanted: impl Fn(&Run) -> bool) -> [Option<Run>; 2] {
        [true, false].map(|is_current| {
            let runs = self.runs.iter().filter(|run| run.has_these_rules() == is_current);
            runs.copied().filter(&is_wanted).max_by_key(|run| run.score)
        })
    }

    /// Says whether the run is now the best of its slot.
    fn add(&mut self, run: Run) -> bool {
        match self.runs.iter_mut().find(|kept| (kept.rules, kept.slot) == (run.rules, run.slot)) {
            Some(kept) if (run.seed, run.score) <= (kept.seed, kept.score) => return false,
            Some(kept) => *kept = run,
            None => self.runs.push(run),
        }
        true
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Contents {
    version: u32,
    missions: BTreeMap<String, MissionRecord>,
}

#[derive(Resource, Default)]
pub struct Progress {
    /// With `None`, nothing is saved.
    folder: Option<PathBuf>,
    contents: Contents,
}

fn read(path: &Path) -> Result<Contents, BadInput> {
    #[derive(Deserialize)]
    struct Version {
        #[serde(default)]
        version: u32,
    }
    if !storage::entry(path).is_ok_and(|file| file.length > 0) {
        return Ok(Contents::default());
    }
    let (name, text) = (path.display().to_string(), text::read(path)?);
    if toml_file::parse::<Version>(&name, &text)?.version > VERSION {
        return Err(BadInput::new(name, "it is from a newer Backburn; update this one to use it"));
    }
    let mut contents: Contents = toml_file::parse(&name, &text)?;
    for record in contents.missions.values_mut() {
        for (best, slot) in [(record.best.take(), Slot::Usual), (record.day.take(), Slot::Day)] {
            best.map(|Best { seed, score }| {
                record.add(Run { rules: FIRST_RULES, slot, seed, score })
            });
        }
    }
    Ok(contents)
}

impl Progress {
    const FILE: &str = "progress.toml";

    /// A file that cannot be read gives a warning, and is left as it is for its owner to mend.
    pub fn open(folder: PathBuf) -> (Self, Option<String>) {
        const KEPT: &str = "the file is kept, and no progress is saved";
        match read(&folder.join(Self::FILE)) {
            Ok(contents) => (Self { folder: Some(folder), contents }, None),
            Err(error) => (Self::default(), Some(format!("{error} ({KEPT})"))),
        }
    }

    pub fn of(&self, mission: &str) -> MissionRecord {
        self.contents.missions.get(mission).cloned().unwrap_or_default()
    }

    /// Where the session of a best run is kept.
    pub fn session(&self, mission: &str, run: Run) -> Option<PathBuf> {
        let day = if run.slot == Slot::Day { "-day" } else { "" };
        let name = match run.rules {
            FIRST_RULES => format!("{mission}{day}"),
            rules => format!("{mission}{day}-rules-{rules}-seed-{}-score-{}", run.seed, run.score),
        };
        let path = self.folder.as_ref()?.join("best").join(name);
        Some(path.with_extension(folders::SESSION_EXTENSION))
    }

    /// Adds a win, and saves the file. `save_session` is called if `run` is now the best of its slot.
    /// Returns whether it is, and whether saving worked. The win is remembered even if it could not be saved.
    pub(super) fn add(
        &mut self,
        mission: &str,
        medals: &[Medal],
        run: Option<Run>,
        save_session: impl FnOnce(&Path) -> Result<(), BadInput>,
    ) -> (bool, Result<(), BadInput>) {
        let path = self.folder.as_ref().map(|folder| folder.join(Self::FILE));
        // Another game may have saved since this one began.
        let stored = path.as_deref().map(read).transpose();
        for (name, other) in stored.iter().flatten().flat_map(|contents| &contents.missions) {
            let own = self.contents.missions.entry(name.clone()).or_default();
            own.medals.extend(&other.medals);
            other.runs.iter().for_each(|run| _ = own.add(*run));
        }
        let record = self.contents.missions.entry(mission.into()).or_default();
        record.medals.extend(medals);
        let before = record.runs.clone();
        let best = run.filter(|run| record.add(*run));
        let beaten = before.into_iter().find(|run| !record.runs.contains(run));
        self.contents.version = VERSION;

        let [session, beaten] = [best, beaten].map(|run| self.session(mission, run?));
        let session_saved = session.as_deref().map_or(Ok(()), save_session);
        let saved =
            stored.and_then(|_| path.map_or(Ok(()), |path| self.save(&path))).and(session_saved);
        if let Some(beaten) = beaten.filter(|_| saved.is_ok()) {
            storage::remove_file(&beaten).ok();
        }
        (best.is_some(), saved)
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

    fn run(seed: u64, score: u64) -> Option<Run> {
        let slot = if seed == 1 { Slot::Usual } else { Slot::Day };
        Some(Run { rules: RULES_VERSION, slot, seed, score })
    }

    impl MissionRecord {
        fn on_seed(&self, seed: u64) -> Option<(Slot, u64)> {
            self.bests(|run| run.seed == seed)[0].map(|run| (run.slot, run.score))
        }
    }

    fn save_session(path: &Path) -> Result<(), BadInput> {
        write_atomically(path, b"a session").map_err(|error| BadInput::new(path.display(), error))
    }

    fn win(progress: &mut Progress, medal: Medal, seed: u64, score: u64) -> bool {
        let (is_best, saved) = progress.add("farm", &[medal], run(seed, score), save_session);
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

        let (is_best, saved) = progress.add("farm", &[Medal::Land], run(1, 900), save_session);
        assert!(is_best && saved.unwrap_err().to_string().contains("progress was not saved"));
        assert_eq!(stored(), before);
        std::fs::set_permissions(&file, usual).unwrap();
        assert!(!win(&mut progress, Medal::Rain, 1, 600));
        assert_eq!(stored().medals, [Medal::Rain, Medal::Land].into());
        assert_eq!(stored().on_seed(1), Some((Slot::Usual, 900)));
    }

    #[test]
    fn the_stored_score_has_its_ghost_at_every_moment_and_a_beaten_ghost_is_removed() {
        let folder = tempfile::tempdir().unwrap();
        let stored_score_with_a_ghost = || {
            let stored = Progress::open(folder.path().into()).0;
            let best = stored.of("farm").runs[0];
            stored.session("farm", best).unwrap().is_file().then_some(best.score)
        };
        let mut progress = Progress::open(folder.path().into()).0;
        win(&mut progress, Medal::Rain, 1, 500);
        let (_, saved) = progress.add("farm", &[], run(1, 900), |path| {
            assert!(!path.exists());
            save_session(path).map(|()| assert_eq!(stored_score_with_a_ghost(), Some(500)))
        });
        assert_eq!((saved, stored_score_with_a_ghost()), (Ok(()), Some(900)));
        assert_eq!(folder.path().join("best").read_dir().unwrap().count(), 1);
    }

    #[test]
    fn damaged_progress_files_never_panic() {
        let first = include_str!("../../../tests/fixtures/progress-1/progress.toml");
        let second = "version = 2\n[missions.farm]\nmedals = ['rain']
            runs = [{ rules = 3, slot = 'day', seed = 20270101, score = 9 }]";
        crate::fuzzing::fuzz(&[first, second], |bytes| {
            let Ok(contents) = read(crate::fuzzing::in_file(bytes).path()) else { return false };
            let written = crate::fuzzing::in_file(toml::to_string(&contents).unwrap().as_bytes());
            assert_eq!(read(written.path()), Ok(contents));
            true
        });
    }

    #[test]
    fn a_broken_or_newer_file_is_named_and_kept() {
        for (text, cause) in [
            ("[missions.farm]\nmedals = ['rian']", ":2: unknown name `rian`"),
            ("version = 3\nstars = 1", "newer"),
        ] {
            let folder = tempfile::tempdir().unwrap();
            let (mut before, path) =
                (Progress::open(folder.path().into()).0, folder.path().join(Progress::FILE));
            std::fs::write(&path, text).unwrap();
            let (mut after, warning) = Progress::open(folder.path().into());
            assert!(warning.unwrap().contains(cause) && win(&mut after, Medal::Rain, 1, 5));
            assert!(before.add("farm", &[], None, save_session).1.is_err());
            assert_eq!(std::fs::read_to_string(path).unwrap(), text);
        }
    }
}
