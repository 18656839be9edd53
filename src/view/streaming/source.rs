//! Everything that the game streams, and how each is made.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use bevy::prelude::*;

use crate::occlusion::OccluderMesh;
use crate::session::Origin;
use crate::streaming::{LoadError, MipView, Source, TexelDensity, Want};
use crate::view::clips::Clip;
use crate::view::meshes::{self, BuiltMesh, GroundTile, Model};
use crate::view::scenery::Plant;
use crate::view::textures;
use crate::world::{Chunk, ChunkKey, ChunkStore};

const CHUNK_BYTES: u64 = 2 << 10;
/// The chunk with its tile of the ground and its list of plants, and then with its grass too.
const SCENERY_BYTES: [u64; 2] = [12 << 10, 52 << 10];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum StreamKey {
    /// A chunk's data, for the simulation.
    Land(ChunkKey),
    /// Its ground and plants.
    Scenery(ChunkKey),
    Model(Model),
    GroundTextures,
    Sound(Clip),
}

pub enum Payload {
    /// These two have the revision of the chunk that they were made from.
    Land(ChunkKey, u64, Arc<Chunk>),
    Scenery(ChunkKey, u64, ChunkScenery),
    Model(Model, Option<BuiltMesh>, Option<OccluderMesh>),
    Textures(Box<Image>),
    Sound(Clip, Vec<f32>),
}

pub struct ChunkScenery {
    pub chunk: Arc<Chunk>,
    pub tile: GroundTile,
    pub grass: Option<BuiltMesh>,
}

impl ChunkScenery {
    pub fn new(store: &ChunkStore, key: ChunkKey, has_grass: bool) -> Self {
        let chunk = store.load(key);
        let grass = has_grass.then(|| meshes::grass(key, &chunk)).flatten();
        Self { tile: GroundTile::new(key, &chunk), chunk, grass }
    }
}

#[derive(Default)]
pub struct GameSource {
    /// An edit puts a revision of it in its place.
    pub(super) store: Mutex<Arc<ChunkStore>>,
    pub(super) origin: Origin,
    /// A file that stands in for the generated ground textures.
    pub(super) ground_file: Option<Arc<Image>>,
    /// The camera's constant for choosing mips. `None` while the ground is drawn untextured.
    pub(super) mip_view: Mutex<Option<MipView>>,
    pub(super) disk_millis: AtomicU64,
}

impl GameSource {
    pub(super) fn store(&self) -> MutexGuard<'_, Arc<ChunkStore>> {
        self.store.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Source for GameSource {
    type Key = StreamKey;
    type Data = Payload;

    fn level_bytes(&self, key: &StreamKey) -> Vec<u64> {
        match key {
            StreamKey::Land(_) => vec![CHUNK_BYTES],
            StreamKey::Scenery(_) => SCENERY_BYTES.to_vec(),
            StreamKey::Model(model) => model.level_bytes(&self.store().blueprint().models),
            StreamKey::GroundTextures => textures::level_bytes(self.ground_file.as_deref()),
            StreamKey::Sound(clip) => vec![clip.bytes()],
        }
    }

    fn load(&self, key: &StreamKey, level: u8) -> Result<Payload, LoadError> {
        std::thread::sleep(Duration::from_millis(self.disk_millis.load(Ordering::Relaxed)));
        let (file, store) = (self.ground_file.as_deref(), Arc::clone(&self.store()));
        let blueprint = store.blueprint();
        Ok(match *key {
            StreamKey::Land(key) => Payload::Land(key, blueprint.revision(key), store.load(key)),
            StreamKey::Scenery(key) => Payload::Scenery(
                key,
                blueprint.revision(key),
                ChunkScenery::new(&store, key, level > 0),
            ),
            StreamKey::Model(key) => Payload::Model(
                key,
                key.build(level, &blueprint.models),
                key.occluder(&blueprint.models),
            ),
            StreamKey::GroundTextures => Payload::Textures(Box::new(textures::load(file, level))),
            StreamKey::Sound(clip) => Payload::Sound(clip, clip.synthesise()),
        })
    }

    fn loaded_bytes(&self, data: &Payload) -> Option<u64> {
        let bytes = |built: &Option<BuiltMesh>| built.as_ref().map_or(0, |built| built.bytes);
        match data {
            Payload::Scenery(.., ChunkScenery { chunk, tile, grass }) => {
                let lists = size_of_val(&*tile.texels) + chunk.things.len() * size_of::<Plant>();
                Some(CHUNK_BYTES + lists as u64 + bytes(grass))
            }
            Payload::Model(_, built, _) => Some(bytes(built)),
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
    use crate::frame::{PropKind, Tool};
    use crate::world::chunks_around;

    #[test]
    fn everything_fits_the_size_that_it_promises() {
        let source = GameSource { store: ChunkStore::generated(3).into(), ..default() };
        let chunks = || chunks_around(ChunkKey::default(), 8);
        let houses = chunks()
            .flat_map(|key| source.store().load(key).things.clone())
            .filter(|thing| thing.kind.is_house());
        let models = houses
            .flat_map(|house| [Model::House(house), Model::Trim(house, 0), Model::Ruin(house)])
            .chain(Tool::ALL.map(Model::Tool));
        let props = [PropKind::Crate, PropKind::Barrel, PropKind::Pallet].map(Model::Prop);
        let models = models.chain(props).chain([
            Model::Well,
            Model::Lantern,
            Model::Person(0),
            Model::Person(7),
        ]);
        for item in chunks().map(StreamKey::Scenery).chain(models.map(StreamKey::Model)) {
            for (level, max) in (0..).zip(source.level_bytes(&item)) {
                let bytes = source.loaded_bytes(&source.load(&item, level).unwrap()).unwrap();
                assert!(bytes <= max, "level {level} of {item:?} takes {bytes}");
            }
        }
    }
}
