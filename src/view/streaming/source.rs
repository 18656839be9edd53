//! Names everything that the game streams, and says how large each is and how it is made.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use bevy::prelude::*;

use crate::occlusion::OccluderMesh;
use crate::platform::threads;
use crate::render::BuiltMesh;
use crate::session::Origin;
use crate::streaming::{LoadError, MipView, Source, TexelDensity, Want};
use crate::view::actors::ActorModel;
use crate::view::far_land::{BuiltFarTile, FarKey};
use crate::view::scene::{SMALL_MODEL_BYTES, TextureKey};
use crate::view::scenery::{Plant, Structure, surfaces};
use crate::view::sound::Clip;
use crate::view::terrain::{BuiltChunk, detail_textures};
use crate::world::{Chunk, ChunkKey, ChunkStore};

const CHUNK_BYTES: u64 = 2 << 10;
/// The most that a chunk takes with its tile of the ground and its list of plants.
const SCENERY_BYTES: u64 = (6 << 10) + (Chunk::MAX_THINGS * size_of::<Plant>()) as u64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum StreamKey {
    /// A chunk, with its ground.
    Scenery(ChunkKey),
    FarTile(FarKey),
    Structure(Structure),
    Actor(ActorModel),
    ModelTexture(TextureKey),
    GroundTextures,
    Sound(Clip),
}

pub enum Payload {
    /// With the revision of the chunk that it was made from.
    Scenery(ChunkKey, u64, BuiltChunk),
    FarTile(FarKey, Box<BuiltFarTile>),
    Structure(Structure, Option<BuiltMesh>, Option<OccluderMesh>),
    Actor(ActorModel, Option<BuiltMesh>),
    ModelTexture(TextureKey, Box<Image>),
    Textures(Box<Image>),
    Sound(Clip, Vec<f32>),
}

#[derive(Default)]
pub struct GameSource {
    /// An edit in the editor replaces it with a later revision.
    pub store: Mutex<Arc<ChunkStore>>,
    pub origin: Origin,
    /// A file that stands in for the generated ground textures.
    pub ground_file: Option<Arc<Image>>,
    /// The camera's constant for choosing mips. `None` while the ground is drawn untextured.
    pub mip_view: Mutex<Option<MipView>>,
    pub disk_millis: AtomicU64,
}

impl GameSource {
    pub fn store(&self) -> MutexGuard<'_, Arc<ChunkStore>> {
        self.store.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Source for GameSource {
    type Key = StreamKey;
    type Data = Payload;

    fn level_bytes(&self, key: &StreamKey) -> Vec<u64> {
        match key {
            StreamKey::Scenery(_) => vec![SCENERY_BYTES],
            StreamKey::FarTile(_) => vec![BuiltFarTile::MAX_BYTES],
            StreamKey::Actor(_) => vec![SMALL_MODEL_BYTES],
            StreamKey::Structure(model) => model.level_bytes(&self.store().blueprint().models),
            StreamKey::ModelTexture(key) => {
                surfaces::texture_bytes(&self.store().blueprint().models, *key)
            }
            StreamKey::GroundTextures => detail_textures::level_bytes(self.ground_file.as_deref()),
            StreamKey::Sound(clip) => vec![clip.bytes()],
        }
    }

    fn load(&self, key: &StreamKey, level: u8) -> Result<Payload, LoadError> {
        threads::stall(Duration::from_millis(self.disk_millis.load(Ordering::Relaxed)));
        let (file, store) = (self.ground_file.as_deref(), Arc::clone(&self.store()));
        let (blueprint, models) = (store.blueprint(), &store.blueprint().models);
        Ok(match *key {
            StreamKey::Scenery(key) => {
                Payload::Scenery(key, blueprint.revision(key), BuiltChunk::new(&store, key))
            }
            StreamKey::FarTile(key) => Payload::FarTile(key, BuiltFarTile::new(&store, key).into()),
            StreamKey::Structure(key) => {
                Payload::Structure(key, key.build(level, models), key.occluder(models))
            }
            StreamKey::Actor(key) => Payload::Actor(key, key.build()),
            StreamKey::ModelTexture(key) => {
                Payload::ModelTexture(key, surfaces::texture(models, key, level)?.into())
            }
            StreamKey::GroundTextures => {
                Payload::Textures(Box::new(detail_textures::load(file, level)))
            }
            StreamKey::Sound(clip) => Payload::Sound(clip, clip.synthesise()),
        })
    }

    fn loaded_bytes(&self, data: &Payload) -> Option<u64> {
        let bytes = |built: &Option<BuiltMesh>| built.as_ref().map_or(0, |built| built.bytes);
        match data {
            Payload::Scenery(.., BuiltChunk { chunk, tile }) => {
                let lists = size_of_val(&*tile.texels) + chunk.things.len() * size_of::<Plant>();
                Some(CHUNK_BYTES + lists as u64)
            }
            Payload::FarTile(_, built) => Some(built.bytes),
            Payload::Structure(_, built, _) | Payload::Actor(_, built) => Some(bytes(built)),
            _ => None,
        }
    }

    fn is_pinned(&self, key: &StreamKey) -> bool {
        *key == StreamKey::GroundTextures
    }

    fn dependencies(&self, key: &StreamKey, want: Want) -> impl Iterator<Item = (StreamKey, u8)> {
        let view = self.mip_view.lock().ok().and_then(|view| *view);
        let density = TexelDensity::repeating_every(detail_textures::REPEAT_METRES);
        let level = view.map(|view| view.level(density, want.distance_metres));
        let level = level.filter(|_| matches!(key, StreamKey::Scenery(_)));
        level.map(|level| (StreamKey::GroundTextures, level)).into_iter()
    }
}

#[cfg(test)]
mod tests {
    use strum::VariantArray;

    use super::*;
    use crate::frame::{PropKind, Tool};
    use crate::view::actors::Outfit;
    use crate::world::chunks_around;

    #[test]
    fn everything_fits_the_size_that_it_promises() {
        let source = GameSource { store: ChunkStore::generated(3).into(), ..default() };
        let chunks = || chunks_around(ChunkKey::default(), 8);
        let houses = chunks()
            .flat_map(|key| source.store().load(key).things.clone())
            .filter(|thing| thing.kind.is_house());
        let structures = houses
            .flat_map(|it| [Structure::House(it), Structure::Trim(it, 0), Structure::Ruin(it)])
            .chain([Structure::Well, Structure::Lantern]);
        let actors = (PropKind::VARIANTS.iter().copied().map(ActorModel::Prop))
            .chain(Tool::ALL.map(ActorModel::HeldTool))
            .chain(
                [Outfit::Villager(0), Outfit::Villager(5), Outfit::Echo(1)].map(ActorModel::Person),
            );
        let models = structures.map(StreamKey::Structure).chain(actors.map(StreamKey::Actor));
        for item in chunks().map(StreamKey::Scenery).chain(models) {
            for (level, max) in (0..).zip(source.level_bytes(&item)) {
                let bytes = source.loaded_bytes(&source.load(&item, level).unwrap()).unwrap();
                assert!(bytes <= max, "level {level} of {item:?} takes {bytes}");
            }
        }
    }
}
