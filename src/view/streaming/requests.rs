//! Who asks for what, and how urgently.

use bevy::prelude::*;
use strum::VariantArray;

use super::source::{GameSource, StreamKey};
use crate::frame::{PieceKind, Switch, Tool};
use crate::occlusion::CameraOcclusion;
use crate::position::WorldPosition;
use crate::streaming::{Doorway, MipView, Streamer, Want, flood};
use crate::view::flames::VisibleFires;
use crate::view::meshes::Model;
use crate::view::models::{ModelInstance, model_level};
use crate::view::scenery::{Scenery, metres_to, scenery_level};
use crate::view::{Effect, GameCamera, Graphics, ViewState};
use crate::world::{CHUNK_METRES, ChunkKey, Cover, SIGHT_CHUNKS, chunk_at, chunks_around, corner};

/// Factors on the priority that distance gives.
const OCCLUDED: f32 = 0.4;
const BEHIND: f32 = 0.2;
const FUTURE: f32 = 0.7;
const ABOUT_TO_BE_NEEDED: f32 = 0.5;
const IMPORTANT: f32 = 8.0;
const MERE_DETAIL: f32 = 0.5;
/// Priority floods from the chunks seen within this distance, for two steps.
const FLOOD_METRES: f32 = 40.0;
/// Detail is asked for this much before it is drawn.
const EARLY_METRES: f32 = 10.0;

fn nearness(metres: f32) -> f32 {
    100.0 / (metres + 12.0)
}

/// With `streaming` off, all that is in range is loaded in full.
fn detail(view: &ViewState, level: u8) -> u8 {
    if view.switches.is_on(Switch::Streaming) { level } else { u8::MAX }
}

/// Lanes, roads and meadows are open; woods are slow; water and rock bar the way.
fn doorway(scenery: &Scenery, key: ChunkKey) -> Doorway {
    match scenery.0.get(&key).map(|loaded| loaded.chunk.cover[0][0]) {
        Some(Cover::Water | Cover::Rock) => Doorway::Locked,
        Some(Cover::Forest | Cover::Scrub) => Doorway::Closed,
        _ => Doorway::Open,
    }
}

pub(super) fn request_scenery(
    view: Res<ViewState>,
    graphics: Res<Graphics>,
    scenery: Res<Scenery>,
    camera: Single<(&Camera, Option<&CameraOcclusion>), With<GameCamera>>,
    mut streamer: ResMut<Streamer<GameSource>>,
) {
    let (camera, occlusion) = *camera;
    let height = camera.physical_viewport_size().map_or(1.0, |size| size.y as f32);
    let mip_view = MipView::new(height, graphics.field_of_view_degrees.to_radians());
    if let Ok(mut shared) = streamer.source().mip_view.lock() {
        *shared = graphics.has(Effect::GroundTextures).then_some(mip_view);
    }
    let mut prod = |key: ChunkKey, eye: WorldPosition, priority: f32| {
        let metres = metres_to(key, eye);
        if let Some(level) = scenery_level(&graphics, metres - EARLY_METRES) {
            let want = Want::new(priority, detail(&view, level)).at(metres);
            streamer.prod(&StreamKey::Scenery(key), want);
        }
    };

    let (eye, mut seen) = (view.eye, Vec::new());
    let ahead = (eye.rotation() * Vec3::NEG_Z).xz().normalize_or_zero();
    for key in chunks_around(eye.chunk(), SIGHT_CHUNKS) {
        let (metres, offset) =
            (metres_to(key, eye.position), eye.to(corner(key)).xz() + CHUNK_METRES / 2.0);
        let ground = scenery.0.get(&key).map(|loaded| loaded.ground);
        let is_hidden = occlusion.zip(ground).is_some_and(|(depth, ground)| depth.hides(ground));
        let share = match offset.dot(ahead) + CHUNK_METRES > offset.length() * 0.55 {
            false => BEHIND,
            true if is_hidden => OCCLUDED,
            true => 1.0,
        };
        prod(key, eye.position, nearness(metres) * share);
        seen.extend((share == 1.0 && metres < FLOOD_METRES).then_some((key, nearness(metres))));
    }
    if !view.switches.is_on(Switch::Streaming) {
        return;
    }
    let doors = |key: &ChunkKey| {
        [(1, 0), (-1, 0), (0, 1), (0, -1)]
            .map(|(x, z)| ChunkKey { x: key.x + x, z: key.z + z })
            .map(|next| (next, doorway(&scenery, next)))
    };
    for (key, priority) in flood(seen, 2, doors) {
        prod(key, eye.position, priority);
    }
    for future in view.future.iter().filter(|future| eye.to(**future).length() > EARLY_METRES) {
        for key in chunks_around(chunk_at(*future), SIGHT_CHUNKS) {
            prod(key, *future, nearness(metres_to(key, *future)) * FUTURE);
        }
    }
}

pub(super) fn request_models(
    view: Res<ViewState>,
    graphics: Res<Graphics>,
    fires: Res<VisibleFires>,
    occlusion: Option<Single<&CameraOcclusion, With<GameCamera>>>,
    entities: Query<(Entity, &ModelInstance, &WorldPosition, &Visibility)>,
    mut streamer: ResMut<Streamer<GameSource>>,
) {
    let eye = view.place(view.eye.position);
    let looks_ahead = view.switches.is_on(Switch::Streaming);
    let burning: Vec<WorldPosition> =
        fires.threatened.iter().map(|key| view.place(corner(*key))).collect();
    let shown = entities.iter().filter(|(.., visibility)| **visibility != Visibility::Hidden);
    for (entity, ModelInstance(model), position, _) in shown {
        let metres = (*position - eye).length() as f32;
        let share = match model {
            Model::Person(_)
            | Model::BodyPart(..)
            | Model::Piece(_)
            | Model::Well
            | Model::Tool(_) => IMPORTANT,
            Model::Trim(..) => MERE_DETAIL,
            _ if occlusion.as_ref().is_some_and(|occlusion| occlusion.hides(entity)) => OCCLUDED,
            _ => 1.0,
        };
        let Some(level) = model_level(*model, &graphics, metres - EARLY_METRES) else { continue };
        let want = Want::new(nearness(metres) * share, detail(&view, level)).at(metres);
        streamer.prod(&StreamKey::Model(*model), want);
        // A house by a fire may fall, and a rewind may raise a ruin.
        let from_middle =
            |corner| (*position - corner).xz().as_vec2().distance(Vec2::splat(CHUNK_METRES / 2.0));
        let is_by_fire = || burning.iter().any(|corner| from_middle(*corner) < CHUNK_METRES);
        let is_due = |_: &Model| looks_ahead && (matches!(model, Model::Ruin(_)) || is_by_fire());
        if let Some(other) = model.counterpart().filter(is_due) {
            let want = Want::new(nearness(metres) * ABOUT_TO_BE_NEEDED, level);
            streamer.prod(&StreamKey::Model(other), want);
        }
    }
    let want = Want::new(nearness(0.0) * ABOUT_TO_BE_NEEDED, 0);
    let pieces =
        PieceKind::VARIANTS[..4].iter().copied().map(Model::Piece).filter(|_| !burning.is_empty());
    for model in Tool::ALL.map(Model::Tool).into_iter().chain(pieces).filter(|_| looks_ahead) {
        streamer.prod(&StreamKey::Model(model), want);
    }
}

/// The simulation never waits for this: what is late, it makes on the spot.
pub(super) fn request_land(
    view: Res<ViewState>,
    fires: Res<VisibleFires>,
    mut streamer: ResMut<Streamer<GameSource>>,
) {
    let mut bubble = |centre: ChunkKey, radius: i64, priority: f32| {
        chunks_around(centre, radius)
            .for_each(|key| streamer.prod(&StreamKey::Land(key), Want::new(priority, 0)));
    };
    let villagers = view.frame.villager_actors().map(|(actor, _)| actor.position);
    for person in villagers.chain([view.feet()]) {
        bubble(chunk_at(person), 1, Want::TOP_PRIORITY);
    }
    // Further out props appear, and fire wakes new tiles.
    for place in view.future.iter().copied().chain([view.feet()]) {
        bubble(chunk_at(place), 4, 0.5);
    }
    fires.threatened.iter().for_each(|key| bubble(*key, 1, 0.5));
}
