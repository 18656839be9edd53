//! The packed levels that the player has opened. The game keeps a copy of each, and lists them with the missions.

use std::path::PathBuf;

use bevy::prelude::*;

use super::{Notices, Playing};
use crate::files::{BadInput, folders};
use crate::platform::storage::{self, write_atomically};
use crate::session::{PackLabel, pack, read_header};
use crate::sim::Scenario;

pub struct PackedLevel {
    pub path: PathBuf,
    pub label: PackLabel,
    pub title: String,
}

pub(super) fn plugin(app: &mut App) {
    app.add_systems(Update, keep_copy.run_if(resource_added::<Playing>));
}

/// In the order of their titles.
pub fn packed_levels() -> Vec<PackedLevel> {
    let level = |path: PathBuf| {
        let header = read_header(&path).ok()?;
        let title = Scenario::read("", &header.scenario).ok()?.tidy().objectives.mission?.title;
        Some(PackedLevel {
            path,
            label: header.pack?,
            title: if title.is_empty() { header.name } else { title },
        })
    };
    let files = storage::list(&folders::packs()).map(|(path, _)| path);
    let mut all = Vec::from_iter(files.filter(|path| pack::is_pack(path)).filter_map(level));
    all.sort_by(|a, b| a.title.cmp(&b.title));
    all
}

/// A later file of the same level, which may have other words or a better run, takes the copy's place.
fn keep_copy(playing: Res<Playing>, mut notices: ResMut<Notices>) {
    let Some(pack) = &playing.live.recording.header.opened_from else { return };
    let copy = folders::packs().join(pack.label.key()).with_extension(folders::PACK_EXTENSION);
    let is_new = !storage::exists(&copy);
    let Some(bytes) = storage::read(&pack.path)
        .ok()
        .filter(|bytes| storage::read(&copy).ok().as_ref() != Some(bytes))
    else {
        return;
    };
    match write_atomically(&copy, &bytes) {
        Ok(()) if is_new => notices.info("This level is now among your missions"),
        outcome => notices.report(outcome.map_err(|error| {
            BadInput::new(copy.display(), format!("the level was not kept: {error}"))
        })),
    }
}
