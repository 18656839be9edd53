//! Asks streaming for what the view wants, in every frame.
//!
//! A request's priority falls with distance. It is lowered for what is hidden or behind the eye, and raised
//! for people and tools. What may soon be needed is asked for too: the chunks round a future camera, the
//! ruins of houses near fire, and the tools that are not in hand.

use std::sync::Arc;

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;

use super::source::{GameSource, StreamKey};
use crate::frame::{PieceKind, Switch, Tool};
use crate::occlusion::CameraOcclusion;
use crate::position::WorldPosition;
use crate::render::GameCamera;
use crate::streaming::{Doorway, Lateness, MipView, Streamer, Verdict, Want, flood};
use crate::view::actors::ActorModel;
use crate::view::far_land::FarLand;
use crate::view::flames::VisibleFires;
use crate::view::scene::{Effect, Graphics, Model, ModelInstance, ViewState};
use crate::view::scenery::Structure;
use crate::view::sound::{Clip, ClipCache, Cue, Cues, Footing, Speakers};
use crate::view::terrain::{ChunkRange, Terrain, metres_to};
use crate::world::{CHUNK_METRES, ChunkKey, Cover, SIGHT_CHUNKS, chunk_at, chunks_around, corner};

/// Factors on the priority that distance gives.
const OCCLUDED: f32 = 0.4;
const BEHIND: f32 = 0.2;
const FUTURE: f32 = 0.7;
const ABOUT_TO_BE_NEEDED: f32 = 0.5;
const IMPORTANT: f32 = 8.0;
const FAR_LAND: f32 = 0.3;
const MERE_DETAIL: f32 = 0.5;
/// From the chunks that are seen within this distance, priority spreads to their neighbours for two steps.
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

/// How easily the player could walk into a chunk: woods are slow, and water and rock bar the way.
fn doorway(terrain: &Terrain, key: ChunkKey) -> Doorway {
    match terrain.0.get(&key).map(|loaded| loaded.chunk.cover[0][0]) {
        Some(Cover::Water | Cover::Rock) => Doorway::Locked,
        Some(Cover::Forest | Cover::Scrub) => Doorway::Closed,
        _ => Doorway::Open,
    }
}

pub fn request_scenery(
    view: Res<ViewState>,
    graphics: Res<Graphics>,
    terrain: Res<Terrain>,
    range: Res<ChunkRange>,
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
        let reach = if eye == view.eye.position { *range } else { ChunkRange::ON_FOOT };
        if metres - EARLY_METRES < reach.metres {
            streamer.prod(&StreamKey::Scenery(key), Want::new(priority, 0).at(metres));
        }
    };

    let (eye, mut seen) = (view.eye, Vec::new());
    let ahead = (eye.rotation() * Vec3::NEG_Z).xz().normalize_or_zero();
    for key in chunks_around(eye.chunk(), SIGHT_CHUNKS) {
        let (metres, offset) =
            (metres_to(key, eye.position), eye.to(corner(key)).xz() + CHUNK_METRES / 2.0);
        let ground = terrain.0.get(&key).map(|loaded| loaded.ground);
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
            .map(|next| (next, doorway(&terrain, next)))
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

/// The far land chose these in the last frame, once it knew what was in view.
pub fn request_far_land(
    view: Res<ViewState>,
    mut land: ResMut<FarLand>,
    mut streamer: ResMut<Streamer<GameSource>>,
) {
    land.outdate(&view.store, |key| streamer.forget(&StreamKey::FarTile(key)));
    for (key, priority) in &land.wanted {
        streamer.prod(&StreamKey::FarTile(*key), Want::new(*priority * FAR_LAND, 0));
    }
}

/// What the requests for both kinds of model need.
#[derive(SystemParam)]
pub struct ModelRequests<'w, 's> {
    view: Res<'w, ViewState>,
    graphics: Res<'w, Graphics>,
    fires: Res<'w, VisibleFires>,
    occlusion: Query<'w, 's, &'static CameraOcclusion, With<GameCamera>>,
    streamer: ResMut<'w, Streamer<GameSource>>,
}

impl ModelRequests<'_, '_> {
    fn metres_to(&self, position: WorldPosition) -> f32 {
        (position - self.view.place(self.view.eye.position)).length() as f32
    }

    fn usual_share(&self, entity: Entity) -> f32 {
        if self.occlusion.iter().any(|camera| camera.hides(entity)) { OCCLUDED } else { 1.0 }
    }

    /// Asks for a model that is shown now. It returns the level that is needed, if it is drawn at all.
    fn request(
        &mut self,
        key: StreamKey,
        model: impl Model,
        metres: f32,
        share: f32,
    ) -> Option<u8> {
        let level = model.level(&self.graphics, metres - EARLY_METRES)?;
        let want = Want::new(nearness(metres) * share, detail(&self.view, level));
        self.streamer.prod(&key, want.at(metres));
        Some(level)
    }

    /// Asks for a model that is not shown yet.
    fn prefetch(&mut self, key: StreamKey, metres: f32, level: u8) {
        if self.view.switches.is_on(Switch::Streaming) {
            self.streamer.prod(&key, Want::new(nearness(metres) * ABOUT_TO_BE_NEEDED, level));
        }
    }
}

pub fn request_structures(
    entities: Query<(Entity, &ModelInstance<Structure>, &WorldPosition, &Visibility)>,
    mut requests: ModelRequests,
) {
    let place = |key: &ChunkKey| requests.view.place(corner(*key));
    let burning: Vec<WorldPosition> = requests.fires.burning_chunks.iter().map(place).collect();
    let shown = entities.iter().filter(|(.., visibility)| **visibility != Visibility::Hidden);
    for (entity, &ModelInstance(model), position, _) in shown {
        let share = match model {
            Structure::Well => IMPORTANT,
            Structure::Trim(..) => MERE_DETAIL,
            _ => requests.usual_share(entity),
        };
        let (key, metres) = (StreamKey::Structure(model), requests.metres_to(*position));
        let Some(level) = requests.request(key, model, metres, share) else { continue };
        // A house by a fire may fall, and a rewind may raise a ruin.
        let from_middle = |corner: WorldPosition| {
            (*position - corner).xz().as_vec2().distance(Vec2::splat(CHUNK_METRES / 2.0))
        };
        let is_by_fire = || burning.iter().any(|corner| from_middle(*corner) < CHUNK_METRES);
        let is_ruin = matches!(model, Structure::Ruin(_));
        if let Some(other) = model.counterpart().filter(|_| is_ruin || is_by_fire()) {
            requests.prefetch(StreamKey::Structure(other), metres, level);
        }
    }
}

pub fn request_actors(
    entities: Query<(Entity, &ModelInstance<ActorModel>, &WorldPosition, &Visibility)>,
    mut requests: ModelRequests,
) {
    let shown = entities.iter().filter(|(.., visibility)| **visibility != Visibility::Hidden);
    for (entity, &ModelInstance(model), position, _) in shown {
        let is_important = matches!(
            model,
            ActorModel::Person(_)
                | ActorModel::BodyPart(..)
                | ActorModel::Piece(_)
                | ActorModel::HeldTool(_)
        );
        let share = if is_important { IMPORTANT } else { requests.usual_share(entity) };
        requests.request(StreamKey::Actor(model), model, requests.metres_to(*position), share);
    }
    let rubble = [PieceKind::Wall, PieceKind::Gable, PieceKind::Thatch, PieceKind::Shingles];
    let is_burning = !requests.fires.burning_chunks.is_empty();
    let rubble = rubble.map(ActorModel::Piece).into_iter().filter(|_| is_burning);
    for model in Tool::ALL.map(ActorModel::HeldTool).into_iter().chain(rubble) {
        requests.prefetch(StreamKey::Actor(model), 0.0, 0);
    }
}

/// Plays each cue once its clip has been streamed in, unless that has taken too long. There are no cues
/// in an app with no sound.
pub fn play_cues(
    time: Res<Time<Real>>,
    clips: Res<ClipCache>,
    speakers: If<Res<Speakers>>,
    mut cues: If<ResMut<Cues>>,
    mut streamer: ResMut<Streamer<GameSource>>,
) {
    // A late footstep is worse than none, so all of them are kept at hand.
    use Footing::*;
    for footing in [Grass, Gravel, Stone, Water, Ash] {
        for step in [false, true].map(|is_left| Clip::Step(footing, is_left)) {
            streamer.prod(&StreamKey::Sound(step), Want::new(1.0, 0));
        }
    }
    cues.waiting.retain(|(Cue { clip, gains }, due)| {
        let lateness =
            if matches!(clip, Clip::Step(..)) { Lateness::Skip } else { Lateness::WithinASecond };
        let key = StreamKey::Sound(*clip);
        streamer.prod(&key, Want::new(lateness.priority(20.0), 0));
        let verdict = lateness.judge(streamer.level(&key), 0, time.elapsed() - *due);
        if let Some(samples) = clips.0.get(clip).filter(|_| verdict == Verdict::Use) {
            speakers.lock().play(Arc::clone(samples), *gains);
        }
        verdict == Verdict::Wait
    });
}
