//! Hands what has been streamed to the features that use it, and takes back what has been evicted.

use std::sync::Arc;

use bevy::asset::RenderAssetUsages;
use bevy::ecs::system::SystemParam;
use bevy::image::ImageLoaderSettings;
use bevy::prelude::*;

use super::source::{GameSource, Payload, StreamKey};
use crate::files::assets::AssetFolder;
use crate::platform::storage;
use crate::render::{BuiltMesh, GroundLayers};
use crate::streaming::{Change, Streamer};
use crate::view::actors::ActorModel;
use crate::view::far_land::FarLand;
use crate::view::scene::{ModelCache, ModelTextures, ViewState};
use crate::view::scenery::Structure;
use crate::view::sound::ClipCache;
use crate::view::terrain::{BuiltChunk, LoadedChunk, Terrain, detail_textures};
use crate::world::{ChunkKey, corner};

const GROUND_FILE: &str = "textures/ground.ktx2";

/// The file that replaces the ground's generated textures, if `--assets` has one.
#[derive(Resource)]
pub struct GroundFile(pub Option<Handle<Image>>);

impl FromWorld for GroundFile {
    fn from_world(world: &mut World) -> Self {
        let file = world.resource::<AssetFolder>().file(&GROUND_FILE.into());
        let keep_linear = |loader: &mut ImageLoaderSettings| {
            (loader.is_srgb, loader.asset_usage) = (false, RenderAssetUsages::MAIN_WORLD);
        };
        let load = world.resource::<AssetServer>().load_builder().with_settings(keep_linear);
        Self(file.filter(|file| storage::exists(file)).map(|_| load.load(GROUND_FILE)))
    }
}

/// The places where streamed data is kept.
#[derive(SystemParam)]
pub struct Resident<'w, 's> {
    commands: Commands<'w, 's>,
    view: Res<'w, ViewState>,
    terrain: ResMut<'w, Terrain>,
    structures: ResMut<'w, ModelCache<Structure>>,
    actors: ResMut<'w, ModelCache<ActorModel>>,
    textures: ResMut<'w, ModelTextures>,
    far_land: ResMut<'w, FarLand>,
    meshes: ResMut<'w, Assets<Mesh>>,
}

impl Resident<'_, '_> {
    fn add_chunk(&mut self, key: ChunkKey, BuiltChunk { chunk, tile }: BuiltChunk) {
        self.view.store.deliver(key, Some(Arc::clone(&chunk)));
        let spawn =
            || LoadedChunk::spawn(&mut self.commands, self.view.place(corner(key)), chunk, tile);
        self.terrain.0.entry(key).or_insert_with(spawn);
    }

    fn remove_chunk(&mut self, key: ChunkKey) {
        self.view.store.deliver(key, None);
        if let Some(loaded) = self.terrain.0.remove(&key) {
            self.commands.entity(loaded.ground).despawn();
        }
    }
}

/// Starts afresh when another world is shown, or the ground's file has been read. After an edit it
/// remakes only the chunks that changed, and does so at once.
pub fn change_source(
    file: Res<GroundFile>,
    mut events: MessageReader<AssetEvent<Image>>,
    mut images: ResMut<Assets<Image>>,
    mut streamer: ResMut<Streamer<GameSource>>,
    mut resident: Resident,
) {
    let was_read =
        |file: &&Handle<Image>| events.read().any(|event| event.is_loaded_with_dependencies(*file));
    let mut new_file = file.0.as_ref().filter(was_read).and_then(|file| images.remove(file));
    if new_file.take_if(|file| !detail_textures::is_valid(file)).is_some() {
        warn!("{GROUND_FILE} must be a square R8G8B8A8_UNORM array of four layers, with mips");
    }
    let (store, origin) = (Arc::clone(&resident.view.store), resident.view.origin);
    let before = std::mem::replace(&mut *streamer.source().store(), Arc::clone(&store));
    if new_file.is_none() && Arc::ptr_eq(&store, &before) {
        return;
    }
    let loaded: Vec<ChunkKey> = resident.terrain.0.keys().copied().collect();
    if new_file.is_some() || !store.is_revision_of(&before) || origin != streamer.source().origin {
        let ground_file = new_file.map(Arc::new).or(streamer.source().ground_file.clone());
        let source = GameSource { store: store.into(), origin, ground_file, ..default() };
        *streamer = Streamer::new(source, streamer.settings().clone());
        loaded.into_iter().for_each(|key| resident.remove_chunk(key));
        resident.structures.0.clear();
        resident.textures.0.clear();
        *resident.far_land = default();
        return resident.actors.0.clear();
    }
    for key in loaded {
        if store.blueprint().revision(key) == before.blueprint().revision(key) {
            store.deliver(key, Some(Arc::clone(&resident.terrain.0[&key].chunk)));
        } else {
            resident.remove_chunk(key);
            resident.add_chunk(key, BuiltChunk::new(&store, key));
        }
    }
}

pub fn receive(
    mut streamer: ResMut<Streamer<GameSource>>,
    mut images: ResMut<Assets<Image>>,
    mut layers: ResMut<GroundLayers>,
    mut clips: ResMut<ClipCache>,
    mut resident: Resident,
) {
    for change in streamer.changes() {
        let mut upload = |built: Option<BuiltMesh>| Some(built?.upload(&mut resident.meshes));
        match change {
            Change::Loaded { data, .. } => match data {
                Payload::Scenery(key, revision, mut built) => {
                    // The level may have been edited while the load was on its way.
                    if resident.view.store.blueprint().revision(key) != revision {
                        built = BuiltChunk::new(&resident.view.store, key);
                    }
                    resident.add_chunk(key, built);
                }
                Payload::FarTile(key, built) => {
                    resident.far_land.insert(key, *built, &mut resident.meshes, &mut images)
                }
                Payload::Structure(model, built, occluder) => {
                    resident.structures.0.insert(model, (upload(built), occluder));
                }
                Payload::Actor(model, built) => {
                    _ = resident.actors.0.insert(model, (upload(built), None))
                }
                Payload::ModelTexture(key, image) => {
                    resident.textures.0.insert(key, images.add(*image));
                }
                Payload::Textures(image) => layers.0 = images.add(*image),
                Payload::Sound(clip, samples) => _ = clips.0.insert(clip, samples.into()),
            },
            Change::Evicted(key) => match key {
                StreamKey::Scenery(key) => resident.remove_chunk(key),
                StreamKey::FarTile(key) => resident.far_land.remove(key),
                StreamKey::Structure(model) => _ = resident.structures.0.remove(&model),
                StreamKey::Actor(model) => _ = resident.actors.0.remove(&model),
                StreamKey::ModelTexture(key) => _ = resident.textures.0.remove(&key),
                StreamKey::GroundTextures => {}
                StreamKey::Sound(clip) => _ = clips.0.remove(&clip),
            },
            Change::Failed(_, error) => warn!("{error}"),
        }
    }
}
