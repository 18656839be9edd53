//! Packs the level that is being edited into one file, with the maker's own win as its proof.

use std::path::PathBuf;

use bevy::prelude::*;
use bevy::tasks::futures::check_ready;
use bevy::tasks::{AsyncComputeTaskPool, Task};

use super::state::Editor;
use crate::files::{BadInput, folders, printable};
use crate::frame::Outcome;
use crate::import::SCENARIO_FILE;
use crate::platform::storage::write_atomically;
use crate::platform::window::FileTransfer;
use crate::play::{MissionResult, Notices, Playing};
use crate::session::pack::{Proof, pack};
use crate::sim::Scenario;

/// It exists while the proof is played again and the file is made.
#[derive(Resource)]
pub struct Packing {
    level: PathBuf,
    task: Task<Result<Vec<u8>, String>>,
}

impl Packing {
    /// It is `None` until the level has been won.
    pub fn start(editor: &Editor) -> Option<Self> {
        let work = pack(Scenario::clone(editor.document.scenario()), editor.proof.clone()?);
        Some(Self {
            level: editor.file.path.clone(),
            task: AsyncComputeTaskPool::get().spawn(work),
        })
    }

    /// A free name beside the level. A landscape's is that of its folder.
    fn path(&self) -> PathBuf {
        let folder = self
            .level
            .parent()
            .filter(|_| self.level.ends_with(SCENARIO_FILE))
            .and_then(|folder| folder.file_name());
        let named = folder.map_or(self.level.clone(), |name| self.level.with_file_name(name));
        folders::unused(&named.with_extension(folders::PACK_EXTENSION))
    }
}

pub(super) fn plugin(app: &mut App) {
    app.add_systems(Update, (keep_proof.run_if(resource_added::<MissionResult>), finish));
}

fn keep_proof(playing: If<Res<Playing>>, mut editor: If<ResMut<Editor>>) {
    let proof = Proof::of(&playing.live.recording);
    if playing.live.status().mission.outcome == Outcome::Won
        && proof.is_of(editor.document.scenario())
    {
        editor.proof = Some(proof);
    }
}

fn finish(mut commands: Commands, mut packing: If<ResMut<Packing>>, mut notices: ResMut<Notices>) {
    let Some(bytes) = check_ready(&mut packing.task) else { return };
    let path = packing.path();
    match bytes.and_then(|bytes| write_atomically(&path, &bytes).map_err(|error| error.to_string()))
    {
        Ok(()) => notices.info(printable(&format!(
            "Packed as {}. That one file is all that a friend needs.",
            FileTransfer::hand_over(&path)
        ))),
        Err(cause) => notices.warn(BadInput::new("The level was not packed", cause)),
    }
    commands.remove_resource::<Packing>();
}
