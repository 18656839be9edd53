//! Handing what has been streamed to the features that draw it.

use std::sync::Arc;

use bevy::asset::RenderAssetUsages;
use bevy::ecs::system::SystemParam;
use bevy::image::ImageLoaderSettings;
use bevy::prelude::*;

use super::source::{GameSource, Payload, StreamKey};
use crate::files::assets::AssetFolder;
use crate::streaming::{Change, Streamer};
use crate::view::clips::ClipCache;
use crate::view::materials::GroundLayers;
use crate::view::models::ModelCache;
use crate::view::scenery::{LoadedChunk, Scenery};
use crate::view::{ViewState, textures};
use crate::world::corner;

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
pub(super) fn change_source(
    mut commands: Commands,
    (view, file, mut events): (Res<ViewState>, Res<GroundFile>, MessageReader<AssetEvent<Image>>),
    Resident { mut streamer, mut scenery, mut models, mut images }: Resident,
) {
    let was_read =
        |file: &&Handle<Image>| events.read().any(|event| event.is_loaded_with_dependencies(*file));
    let mut new_file = file.0.as_ref().filter(was_read).and_then(|file| images.remove(file));
    if new_file.take_if(|file| !textures::is_valid(file)).is_some() {
        warn!("{GROUND_FILE} must be a square R8G8B8A8_UNORM array of four layers, with mips");
    }
    if new_file.is_some() || !Arc::ptr_eq(&view.store, &streamer.source().store) {
        let ground_file = new_file.map(Arc::new).or(streamer.source().ground_file.clone());
        let source = GameSource { store: Arc::clone(&view.store), ground_file, ..default() };
        *streamer = Streamer::new(source, streamer.settings().clone());
        std::mem::take(&mut scenery.0).into_values().for_each(|chunk| chunk.despawn(&mut commands));
        models.0.clear();
    }
}

pub(super) fn receive(
    mut commands: Commands,
    (view, mut meshes): (Res<ViewState>, ResMut<Assets<Mesh>>),
    (mut layers, mut clips): (ResMut<GroundLayers>, ResMut<ClipCache>),
    Resident { mut streamer, mut scenery, mut models, mut images }: Resident,
) {
    for change in streamer.changes() {
        match change {
            Change::Loaded { data, .. } => match data {
                Payload::Land(key, chunk) => view.store.deliver(key, Some(chunk)),
                Payload::Scenery(key, chunk, tile, grass) => {
                    let place = (key, view.place(corner(key)));
                    let spawn = || LoadedChunk::spawn(&mut commands, place, chunk, tile);
                    let grass = grass.map(|built| built.upload(&mut meshes));
                    scenery.0.entry(key).or_insert_with(spawn).grass = grass;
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
