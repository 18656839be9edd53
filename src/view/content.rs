//! Everything that the game streams, under one budget.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use bevy::prelude::*;

use super::meshes::{self, Built, Model};
use super::paint::GroundLayers;
use super::scenery::Scenery;
use super::wardrobe::Wardrobe;
use super::{Shown, ground_textures};
use crate::files::assets::AssetFolder;
use crate::occlusion::OccluderMesh;
use crate::sim::Switch;
use crate::streaming::{
    Change, LoadError, MipView, Mips, Source, Streamer, TexelDensity, TextureId, TextureLibrary,
    Want,
};
use crate::world::{Atlas, Chunk, ChunkKey};

const CHUNK_BYTES: u64 = 2 << 10;
/// Each level holds the coarser ones too, so that what is drawn follows distance alone.
const SCENERY_BYTES: [u64; 3] = [20 << 10, 200 << 10, 720 << 10];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Item {
    /// A chunk's data, for the simulation.
    Land(ChunkKey),
    /// Its ground and plants.
    Scenery(ChunkKey),
    Model(Model),
    GroundTextures,
    #[cfg(any(feature = "sound", not(target_os = "linux")))]
    Sound(super::sound::Clip),
}

pub struct Data(Payload);

enum Payload {
    Land(Arc<Chunk>),
    /// The ground's levels, and the plants'.
    Scenery(Arc<Chunk>, [Vec<Option<Built>>; 2]),
    Model(Vec<Option<Built>>, Option<OccluderMesh>),
    Textures(Mips),
    #[cfg(any(feature = "sound", not(target_os = "linux")))]
    Sound(Vec<u8>),
}

pub struct Content {
    atlas: Arc<Atlas>,
    assets: AssetFolder,
    /// A file that stands in for the generated ground textures.
    ground_file: Option<(TextureLibrary, TextureId)>,
    /// The camera's constant for choosing mips. `None` while the ground is drawn untextured.
    mip_view: Mutex<Option<MipView>>,
    disk_millis: AtomicU64,
}

impl Content {
    pub(super) fn new(atlas: Arc<Atlas>, assets: AssetFolder) -> Self {
        let ground_file = assets.path("textures/ground.ktx2").and_then(|path| {
            let library = TextureLibrary::default();
            let id = library
                .add(path)
                .inspect_err(|error| warn!("{error}; using the built-in textures"))
                .ok()?;
            Some((library, id))
        });
        Self {
            atlas,
            assets,
            ground_file,
            mip_view: Mutex::default(),
            disk_millis: AtomicU64::new(0),
        }
    }

    pub(super) fn set_mip_view(&self, view: Option<MipView>) {
        if let Ok(mut own) = self.mip_view.lock() {
            *own = view;
        }
    }
}

impl Source for Content {
    type Key = Item;
    type Data = Data;

    fn level_bytes(&self, item: &Item) -> Vec<u64> {
        match (item, &self.ground_file) {
            (Item::Land(_), _) => vec![CHUNK_BYTES],
            (Item::Scenery(_), _) => SCENERY_BYTES.to_vec(),
            (Item::Model(model), _) => model.level_bytes(),
            (Item::GroundTextures, Some((library, id))) => library.level_bytes(id),
            (Item::GroundTextures, None) => ground_textures::level_bytes(),
            #[cfg(any(feature = "sound", not(target_os = "linux")))]
            (Item::Sound(clip), _) => vec![clip.bytes()],
        }
    }

    fn load(&self, item: &Item, level: u8) -> Result<Data, LoadError> {
        std::thread::sleep(Duration::from_millis(self.disk_millis.load(Ordering::Relaxed)));
        Ok(Data(match (*item, &self.ground_file) {
            (Item::Land(key), _) => Payload::Land(self.atlas.load(key)),
            (Item::Scenery(key), _) => {
                let chunk = self.atlas.load(key);
                let layers = [meshes::terrain, meshes::plants].map(|build| {
                    (0..=level.into()).map(|level| build(key, &chunk, level)).collect()
                });
                Payload::Scenery(chunk, layers)
            }
            (Item::Model(model), _) => Payload::Model(
                (0..=level).map(|level| model.build(level)).collect(),
                model.occluder(),
            ),
            (Item::GroundTextures, Some((library, id))) => {
                Payload::Textures(ground_textures::checked(library.load(id, level)?)?)
            }
            (Item::GroundTextures, None) => Payload::Textures(ground_textures::generate(level)),
            #[cfg(any(feature = "sound", not(target_os = "linux")))]
            (Item::Sound(clip), _) => Payload::Sound(clip.synthesise()),
        }))
    }

    fn loaded_bytes(&self, data: &Data) -> Option<u64> {
        let bytes = |levels: &Vec<Option<Built>>| {
            levels.iter().flatten().map(|built| built.bytes).sum::<u64>()
        };
        match &data.0 {
            Payload::Scenery(_, layers) => {
                Some(CHUNK_BYTES + layers.iter().map(bytes).sum::<u64>())
            }
            Payload::Model(levels, _) => Some(bytes(levels)),
            _ => None,
        }
    }

    fn revision(&self, item: &Item) -> Option<u64> {
        let (library, id) = self.ground_file.as_ref().filter(|_| *item == Item::GroundTextures)?;
        library.revision(id)
    }

    fn is_pinned(&self, item: &Item) -> bool {
        *item == Item::GroundTextures
    }

    fn dependencies(&self, item: &Item, want: Want) -> impl Iterator<Item = (Item, u8)> {
        let view = self
            .mip_view
            .lock()
            .ok()
            .and_then(|view| *view)
            .filter(|_| matches!(item, Item::Scenery(_)));
        let density = TexelDensity::repeating_every(ground_textures::REPEAT_METRES);
        view.map(|view| (Item::GroundTextures, view.level(density, want.distance_metres)))
            .into_iter()
    }
}

/// What the player has set. The budget applies only while `streaming` is on.
#[derive(Resource, Clone, Copy)]
pub struct Supply {
    pub budget_bytes: u64,
    /// Added to every load, to show what a slow disk does.
    pub disk_millis: u64,
}

pub(super) fn apply_supply(
    shown: Res<Shown>,
    supply: Res<Supply>,
    mut streamer: ResMut<Streamer<Content>>,
) {
    streamer.source().disk_millis.store(supply.disk_millis, Ordering::Relaxed);
    let settings = streamer.settings_mut();
    settings.prioritised = shown.switches.is_on(Switch::Streaming);
    settings.budget_bytes = if settings.prioritised { supply.budget_bytes } else { u64::MAX / 2 };
}

/// Starts afresh when a session in another world is shown.
pub(super) fn change_world(
    mut commands: Commands,
    shown: Res<Shown>,
    mut streamer: ResMut<Streamer<Content>>,
    (mut scenery, mut wardrobe): (ResMut<Scenery>, ResMut<Wardrobe>),
) {
    if !Arc::ptr_eq(&shown.atlas, &streamer.source().atlas) {
        let content = Content::new(Arc::clone(&shown.atlas), streamer.source().assets.clone());
        *streamer = Streamer::new(content, streamer.settings().clone());
        scenery.clear(&mut commands);
        *wardrobe = Wardrobe::default();
    }
}

pub(super) fn receive(
    mut commands: Commands,
    shown: Res<Shown>,
    mut streamer: ResMut<Streamer<Content>>,
    (mut scenery, mut wardrobe, mut layers): (
        ResMut<Scenery>,
        ResMut<Wardrobe>,
        ResMut<GroundLayers>,
    ),
    (mut meshes, mut images): (ResMut<Assets<Mesh>>, ResMut<Assets<Image>>),
) {
    for change in streamer.changes() {
        match change {
            Change::Loaded { key: item, data: Data(payload), .. } => match (item, payload) {
                (Item::Land(key), Payload::Land(chunk)) => shown.atlas.deliver(key, Some(chunk)),
                (Item::Scenery(key), Payload::Scenery(chunk, built)) => {
                    scenery.insert(&mut commands, &shown, key, chunk, built, &mut meshes)
                }
                (Item::Model(model), Payload::Model(levels, occluder)) => {
                    wardrobe.insert(model, levels, occluder, &mut meshes)
                }
                (_, Payload::Textures(mips)) => layers.0 = images.add(ground_textures::image(mips)),
                #[cfg(any(feature = "sound", not(target_os = "linux")))]
                (Item::Sound(clip), Payload::Sound(wave)) => {
                    commands.queue(super::sound::store(clip, Some(wave)))
                }
                _ => {}
            },
            Change::Evicted(Item::Land(key)) => shown.atlas.deliver(key, None),
            Change::Evicted(Item::Scenery(key)) => scenery.remove(&mut commands, key),
            Change::Evicted(Item::Model(model)) => wardrobe.remove(model),
            Change::Evicted(Item::GroundTextures) => {}
            #[cfg(any(feature = "sound", not(target_os = "linux")))]
            Change::Evicted(Item::Sound(clip)) => commands.queue(super::sound::store(clip, None)),
            Change::Failed(_, error) => warn!("{error}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sim::Tool;
    use crate::world::chunks_around;

    #[test]
    fn everything_fits_the_size_that_it_promises() {
        let content = Content::new(Atlas::new(3), AssetFolder::default());
        let chunks = || chunks_around(ChunkKey::default(), 8);
        let houses = chunks()
            .flat_map(|key| content.atlas.load(key).things.clone())
            .filter(|thing| thing.kind.is_house());
        let models = houses
            .flat_map(|house| [Model::House(house), Model::Trim(house, 0), Model::Ruin(house)])
            .chain(Tool::ALL.map(Model::Tool));
        let models = models.chain([
            Model::Well,
            Model::Crate,
            Model::Barrel,
            Model::Pallet,
            Model::Villager(0),
            Model::Firefighter,
        ]);
        for item in chunks().map(Item::Scenery).chain(models.map(Item::Model)) {
            for (level, most) in (0..).zip(content.level_bytes(&item)) {
                let bytes = content.loaded_bytes(&content.load(&item, level).unwrap()).unwrap();
                assert!(bytes <= most, "level {level} of {item:?} takes {bytes}");
            }
        }
    }
}
