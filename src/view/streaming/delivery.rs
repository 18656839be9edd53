//! Handing what has been streamed to the features that draw it.

use std::sync::Arc;

use bevy::asset::RenderAssetUsages;
use bevy::ecs::system::SystemParam;
use bevy::image::ImageLoaderSettings;
use bevy::prelude::*;

use super::source::{ChunkScenery, GameSource, Payload, StreamKey};
use crate::files::assets::AssetFolder;
use crate::streaming::{Change, Streamer};
use crate::view::clips::ClipCache;
use crate::view::materials::GroundLayers;
use crate::view::models::ModelCache;
use crate::view::scenery::{LoadedChunk, Scenery};
use crate::view::{ViewState, textures};
use crate::world::{ChunkKey, corner};

const GROUND_FILE: &str = "textures/ground.ktx2";

/// The stand-in for the ground's textures, if `--assets` has one.
#[derive(Resource)]
pub struct GroundFile(pub Option<Handle<Image>>);

impl FromWorld for GroundFile {
    fn from_world(world: &mut World) -> Self {
        let file = world.resource::<AssetFolder>().file(&GROUND_FILE.into());
        let keep_linear = |loader: &mut ImageLoaderSettings| {
            (loader.is_srgb, loader.asset_usage) = (false, RenderAssetUsages::MAIN_WORLD);
        };
        let load = world.resource::<AssetServer>().load_builder().with_settings(keep_linear);
        Self(file.filter(|file| file.exists()).map(|_| load.load(GROUND_FILE)))
    }
}

#[derive(SystemParam)]
pub(super) struct Resident<'w> {
    streamer: ResMut<'w, Streamer<GameSource>>,
    scenery: ResMut<'w, Scenery>,
    models: ResMut<'w, ModelCache>,
    images: ResMut<'w, Assets<Image>>,
}

/// Starts afresh when a session in another world is shown, or the ground's file has been read.
/// After an edit it remakes only the chunks that changed, and at once.
pub(super) fn change_source(
    mut commands: Commands,
    view: Res<ViewState>,
    file: Res<GroundFile>,
    mut events: MessageReader<AssetEvent<Image>>,
    mut meshes: ResMut<Assets<Mesh>>,
    Resident { mut streamer, mut scenery, mut models, mut images }: Resident,
) {
    let was_read =
        |file: &&Handle<Image>| events.read().any(|event| event.is_loaded_with_dependencies(*file));
    let mut new_file = file.0.as_ref().filter(was_read).and_then(|file| images.remove(file));
    if new_file.take_if(|file| !textures::is_valid(file)).is_some() {
        warn!("{GROUND_FILE} must be a square R8G8B8A8_UNORM array of four layers, with mips");
    }
    let before = std::mem::replace(&mut *streamer.source().store(), Arc::clone(&view.store));
    if new_file.is_none() && Arc::ptr_eq(&view.store, &before) {
        return;
    }
    if new_file.is_some()
        || !view.store.is_revision_of(&before)
        || view.origin != streamer.source().origin
    {
        let ground_file = new_file.map(Arc::new).or(streamer.source().ground_file.clone());
        let source = GameSource {
            store: Arc::clone(&view.store).into(),
            origin: view.origin,
            ground_file,
            ..default()
        };
        *streamer = Streamer::new(source, streamer.settings().clone());
        std::mem::take(&mut scenery.0).into_values().for_each(|chunk| chunk.despawn(&mut commands));
        return models.0.clear();
    }
    view.store.inherit(&before);
    let is_edited =
        |key: &ChunkKey| view.store.blueprint().revision(*key) != before.blueprint().revision(*key);
    for key in scenery.0.keys().copied().filter(is_edited).collect::<Vec<_>>() {
        scenery.0.remove(&key).into_iter().for_each(|old| old.despawn(&mut commands));
        let made =
            ChunkScenery::new(&view.store, key, streamer.level(&StreamKey::Scenery(key)) > Some(0));
        show(&mut commands, (&view, &mut scenery, &mut meshes), key, made);
    }
}

fn show(
    commands: &mut Commands,
    (view, scenery, meshes): (&ViewState, &mut Scenery, &mut Assets<Mesh>),
    key: ChunkKey,
    ChunkScenery { chunk, tile, grass }: ChunkScenery,
) {
    let spawn = || LoadedChunk::spawn(commands, (key, view.place(corner(key))), chunk, tile);
    scenery.0.entry(key).or_insert_with(spawn).grass = grass.map(|built| built.upload(meshes));
}

pub(super) fn receive(
    mut commands: Commands,
    view: Res<ViewState>,
    mut meshes: ResMut<Assets<Mesh>>,
    mut layers: ResMut<GroundLayers>,
    mut clips: ResMut<ClipCache>,
    Resident { mut streamer, mut scenery, mut models, mut images }: Resident,
) {
    // A level may have been edited while a load was on its way.
    let is_current = |key, revision| view.store.blueprint().revision(key) == revision;
    for change in streamer.changes() {
        match change {
            Change::Loaded { data, .. } => match data {
                Payload::Land(key, revision, chunk) => {
                    view.store.deliver(key, is_current(key, revision).then_some(chunk));
                }
                Payload::Scenery(key, revision, mut made) => {
                    if !is_current(key, revision) {
                        made = ChunkScenery::new(&view.store, key, made.grass.is_some());
                    }
                    show(&mut commands, (&view, &mut scenery, &mut meshes), key, made);
                }
                Payload::Model(model, built, occluder) => {
                    models
                        .0
                        .insert(model, (built.map(|built| built.upload(&mut meshes)), occluder));
                }
                Payload::Textures(image) => layers.0 = images.add(*image),
                Payload::Sound(clip, samples) => _ = clips.0.insert(clip, samples.into()),
            },
            Change::Evicted(key) => match key {
                StreamKey::Land(key) => view.store.deliver(key, None),
                StreamKey::Scenery(key) => {
                    _ = scenery.0.remove(&key).map(|c| c.despawn(&mut commands))
                }
                StreamKey::Model(model) => _ = models.0.remove(&model),
                StreamKey::GroundTextures => {}
                StreamKey::Sound(clip) => _ = clips.0.remove(&clip),
            },
            Change::Failed(_, error) => warn!("{error}"),
        }
    }
}
