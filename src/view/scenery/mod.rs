//! The entities of each chunk that has been streamed in: its ground, plants and buildings.

mod chunks;

use bevy::prelude::*;

pub(super) use self::chunks::{LoadedChunk, Scenery, metres_to, scenery_levels};
use super::ViewSystems;

pub(super) fn plugin(app: &mut App) {
    let update = (chunks::choose_detail, chunks::ruin_houses).chain();
    app.init_resource::<Scenery>().add_systems(Update, update.in_set(ViewSystems::Place));
}
