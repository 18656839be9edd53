//! A packed level: one file with a level, its models, its land, and its maker's winning run.
//!
//! It is a session's file that holds all of the landscape and has a [`PackLabel`] in its header. So it
//! can be verified, watched and raced as any session can. Its scenario is restored as a session's is,
//! which opens no other file.

use std::io::Cursor;
use std::path::Path;
use std::sync::Arc;

use xxhash_rust::xxh3::Xxh3;

use super::codec::put_model;
use super::file::{SessionFile, Source};
use super::header::{Pack, PackLabel};
use super::{Header, LiveSession, Recording, Start, Unranked};
use crate::files::{BadInput, folders, open_file};
use crate::frame::{Outcome, Switches};
use crate::platform::threads::give_way;
use crate::sim::{Scenario, TickInput};

/// Of the file, and of all its records unpacked.
const MAX_BYTES: u64 = 256 << 20;

/// Whether a path is named as a packed level is.
pub fn is_pack(path: &Path) -> bool {
    path.extension().is_some_and(|end| end.eq_ignore_ascii_case(folders::PACK_EXTENSION))
}

/// A run that is offered as proof that a level can be won.
#[derive(Clone)]
pub struct Proof {
    header: Header,
    inputs: Vec<TickInput>,
}

impl Proof {
    pub fn of(recording: &Recording) -> Self {
        Self {
            header: recording.header.clone(),
            inputs: recording.ticks.iter().map(|(input, _)| input.clone()).collect(),
        }
    }

    /// Whether it was played on this level. The words of the briefing and the lessons may differ.
    pub fn is_of(&self, level: &Scenario) -> bool {
        self.header.seed == level.seed
            && self.header.start().is_ok_and(|start| start.scenario.rules() == level.rules())
    }

    fn flaw(&self, level: &Scenario) -> Option<String> {
        let unranked = Unranked::by_switches(Switches(self.header.disabled))
            .or_else(|| self.inputs.iter().find_map(Unranked::by_input));
        if let Some(how) = self.header.other_rules() {
            Some(format!("its proof was recorded {how}; win it again"))
        } else if !self.is_of(level) {
            Some("its proof was played on another level or seed, or before the level last changed; win it again".into())
        } else {
            unranked.map(|why| {
                format!("its proof would earn no medal, since {why}; win it again without that")
            })
        }
    }
}

fn id_of(level: &Scenario) -> u64 {
    let mut bytes = [level.rules().as_bytes(), &level.seed.to_le_bytes()].concat();
    level.world.models.0.iter().for_each(|(name, model)| put_model(&mut bytes, name, model));
    let mut hasher = Xxh3::new();
    hasher.update(&bytes);
    level
        .world
        .ground
        .iter()
        .flat_map(|ground| ground.used_since(0))
        .for_each(|(_, tile)| hasher.update(&tile));
    hasher.digest()
}

/// Plays the proof again on the level, and if that wins, gives the bytes of the file. An error is its cause.
pub async fn pack(mut level: Scenario, proof: Proof) -> Result<Vec<u8>, String> {
    if level.objectives.goal.is_none() || level.objectives.mission.is_none() {
        return Err("it needs a `[goal]` and a `[mission]`, which are the editor's goal and its briefing and medals".into());
    }
    proof.flaw(&level).map_or(Ok(()), Err)?;
    level.world.ground = level.world.ground.map(|ground| Arc::new(ground.copy(true)));
    let (id, mut live) =
        (id_of(&level), LiveSession::new(&Start { scenario: level, ..Start::default() }, None));
    for input in proof.inputs {
        if live.status().mission.outcome == Outcome::Playing {
            live.tick(input);
            give_way().await;
        }
    }
    match live.status().mission.outcome {
        Outcome::Won => {
            live.recording.header.pack = Some(PackLabel { id, score: live.status().mission.score })
        }
        Outcome::Lost => return Err("its proof loses; win it first".into()),
        Outcome::Playing => {
            return Err("its proof ends before the mission is won; win it first".into());
        }
    }
    let bytes = live.recording.into_bytes().await?;
    read(Box::new(Cursor::new(bytes.clone())))?;
    Ok(bytes)
}

fn read(source: Box<dyn Source>) -> Result<(Header, PackLabel), String> {
    let header = SessionFile::whole(source, MAX_BYTES)?.header;
    let label =
        header.pack.ok_or("this is a session, and not a packed level; open it with `replay`")?;
    Ok((header, label))
}

/// Reads the level out of its file.
pub fn open(path: &Path) -> Result<(Scenario, Pack), BadInput> {
    let bad = |cause: String| BadInput::new(path.display(), cause);
    let file = open_file(path, MAX_BYTES)?.into_inner();
    let (mut header, label) = read(Box::new(std::io::BufReader::new(file))).map_err(bad)?;
    header.ground = header.ground.map(|ground| Arc::new(ground.copy(false)));
    let scenario = header.start().map_err(|error| bad(error.to_string()))?.scenario;
    Ok((scenario, Pack { label, seed: header.seed, path: path.to_owned() }))
}
