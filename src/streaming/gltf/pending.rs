//! Tells the occlusion plugin which streamed scenes and meshes have yet to arrive, so that an
//! occluder hides nothing before its wall is there.

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;

use super::pieces::Pieces;
use super::scene::StreamedSceneState;
use super::source::GltfSource;
use crate::streaming::streamer::Streamer;

#[derive(SystemParam)]
pub struct Pending<'w, 's> {
    pieces: Option<Res<'w, Pieces>>,
    streamer: Option<Res<'w, Streamer<GltfSource>>>,
    scenes: Query<'w, 's, &'static StreamedSceneState>,
}

impl Pending<'_, '_> {
    /// Whether `entity` is a streamed scene that has no entities.
    pub fn scene(&self, entity: Entity) -> bool {
        self.scenes.get(entity).is_ok_and(|state| !matches!(state, StreamedSceneState::Ready(_)))
    }

    /// Whether it is a streamed mesh of which no level is resident.
    pub fn mesh(&self, id: AssetId<Mesh>) -> bool {
        let streamed = self.pieces.as_ref().and_then(|pieces| pieces.meshes.get(&id));
        (streamed.zip(self.streamer.as_ref()))
            .is_some_and(|(mesh, streamer)| streamer.level(&mesh.piece).is_none())
    }
}
