//! Everything that the game streams, and how each is made.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use bevy::prelude::*;

use crate::occlusion::OccluderMesh;
use crate::streaming::{LoadError, MipView, Source, TexelDensity, Want};
use crate::view::clips::Clip;
use crate::view::meshes::{self, BuiltMesh, Model};
use crate::view::textures;
use crate::world::{Chunk, ChunkKey, ChunkStore};

const CHUNK_BYTES: u64 = 2 << 10;
/// Each level holds the coarser ones too, so that what is drawn follows distance alone.
const SCENERY_BYTES: [u64; 3] = [20 << 10, 200 << 10, 720 << 10];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum StreamKey {
    /// A chunk's data, for the simulation.
    Land(ChunkKey),
    /// Its ground and plants.
    Scenery(ChunkKey),
    Model(Model),
    GroundTextures,
    #[allow(dead_code, reason = "nothing asks for one in a build without sound")]
    Sound(Clip),
}

type Lods = Vec<Option<BuiltMesh>>;

pub enum Payload {
    Land(ChunkKey, Arc<Chunk>),
    /// The ground's levels, and the plants'.
    Scenery(ChunkKey, Arc<Chunk>, [Lods; 2]),
    Model(Model, Lods, Option<OccluderMesh>),
    Textures(Box<Image>),
    Sound(Clip, Vec<u8>),
}

#[derive(Default)]
pub struct GameSource {
    pub(super) store: Arc<ChunkStore>,
    /// A file that stands in for the generated ground textures.
    pub(super) ground_file: Option<Arc<Image>>,
    /// The camera's constant for choosing mips. `None` while the ground is drawn untextured.
    pub(super) mip_view: Mutex<Option<MipView>>,
    pub(super) disk_millis: AtomicU64,
}

impl Source for GameSource {
    type Key = StreamKey;
    type Data = Payload;

    fn level_bytes(&self, key: &StreamKey) -> Vec<u64> {
        match key {
            StreamKey::Land(_) => vec![CHUNK_BYTES],
            StreamKey::Scenery(_) => SCENERY_BYTES.to_vec(),
            StreamKey::Model(model) => model.level_bytes(),
            StreamKey::GroundTextures => textures::level_bytes(self.ground_file.as_deref()),
            StreamKey::Sound(clip) => vec![clip.bytes()],
        }
    }

    fn load(&self, key: &StreamKey, level: u8) -> Result<Payload, LoadError> {
        std::thread::sleep(Duration::from_millis(self.disk_millis.load(Ordering::Relaxed)));
        let lods = |build: &dyn Fn(u8) -> Option<BuiltMesh>| (0..=level).map(build).collect();
        let file = self.ground_file.as_deref();
        Ok(match *key {
            StreamKey::Land(key) => Payload::Land(key, self.store.load(key)),
            StreamKey::Scenery(key) => {
                let chunk = self.store.load(key);
                let ground = lods(&|level| meshes::terrain(key, &chunk, level.into()));
                let plants = lods(&|level| meshes::plants(key, &chunk, level.into()));
                Payload::Scenery(key, chunk, [ground, plants])
            }
            StreamKey::Model(key) => Payload::Model(key, lods(&|n| key.build(n)), key.occluder()),
            StreamKey::GroundTextures => Payload::Textures(Box::new(textures::load(file, level))),
            StreamKey::Sound(clip) => Payload::Sound(clip, clip.synthesise()),
        })
    }

    fn loaded_bytes(&self, data: &Payload) -> Option<u64> {
        let bytes = |levels: &Lods| levels.iter().flatten().map(|built| built.bytes).sum::<u64>();
        match data {
            Payload::Scenery(.., both) => Some(CHUNK_BYTES + both.iter().map(bytes).sum::<u64>()),
            Payload::Model(_, levels, _) => Some(bytes(levels)),
            _ => None,
        }
    }

    fn is_pinned(&self, key: &StreamKey) -> bool {
        *key == StreamKey::GroundTextures
    }

    fn dependencies(&self, key: &StreamKey, want: Want) -> impl Iterator<Item = (StreamKey, u8)> {
        let view = self.mip_view.lock().ok().and_then(|view| *view);
        let density = TexelDensity::repeating_every(textures::REPEAT_METRES);
        let level = view.map(|view| view.level(density, want.distance_metres));
        let level = level.filter(|_| matches!(key, StreamKey::Scenery(_)));
        level.map(|level| (StreamKey::GroundTextures, level)).into_iter()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sim::{ActorKind, Tool};
    use crate::world::chunks_around;

    #[test]
    fn everything_fits_the_size_that_it_promises() {
        let source = GameSource { store: ChunkStore::new(3), ..default() };
        let chunks = || chunks_around(ChunkKey::default(), 8);
        let houses = chunks()
            .flat_map(|key| source.store.load(key).things.clone())
            .filter(|thing| thing.kind.is_house());
        let models = houses
            .flat_map(|house| [Model::House(house), Model::Trim(house, 0), Model::Ruin(house)])
            .chain(Tool::ALL.map(Model::Tool));
        let props = [ActorKind::Crate, ActorKind::Barrel, ActorKind::Pallet].map(Model::Prop);
        let models =
            models.chain(props).chain([Model::Well, Model::Villager(0), Model::Firefighter]);
        for item in chunks().map(StreamKey::Scenery).chain(models.map(StreamKey::Model)) {
            for (level, max) in (0..).zip(source.level_bytes(&item)) {
                let bytes = source.loaded_bytes(&source.load(&item, level).unwrap()).unwrap();
                assert!(bytes <= max, "level {level} of {item:?} takes {bytes}");
            }
        }
    }
}
