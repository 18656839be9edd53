//! Who asks for what, and how urgently.

use bevy::prelude::*;

use super::blazes::Blazes;
use super::content::{Content, Item};
use super::meshes::Model;
use super::scenery::{Scenery, metres_to, scenery_levels};
use super::wardrobe::{Wears, model_level};
use super::{Effect, GameCamera, Graphics, Shown};
use crate::occlusion::CameraOcclusion;
use crate::position::WorldPosition;
use crate::sim::{ActorKind, Switch, Tool};
use crate::streaming::{Doorway, MipView, Streamer, Want, flood};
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
fn detail(shown: &Shown, level: u8) -> u8 {
    if shown.switches.is_on(Switch::Streaming) { level } else { u8::MAX }
}

/// Lanes, roads and meadows are open; woods are slow; water and rock bar the way.
fn doorway(scenery: &Scenery, key: ChunkKey) -> Doorway {
    match scenery.0.get(&key).map(|plot| plot.chunk.cover[0][0]) {
        Some(Cover::Water | Cover::Rock) => Doorway::Locked,
        Some(Cover::Forest | Cover::Scrub) => Doorway::Closed,
        _ => Doorway::Open,
    }
}

pub(super) fn prod_scenery(
    (shown, graphics, scenery): (Res<Shown>, Res<Graphics>, Res<Scenery>),
    camera: Single<(&Camera, Option<&CameraOcclusion>), With<GameCamera>>,
    mut streamer: ResMut<Streamer<Content>>,
) {
    let (camera, occlusion) = *camera;
    let height = camera.physical_viewport_size().map_or(1.0, |size| size.y as f32);
    let mip_view = MipView::new(height, graphics.field_of_view_degrees.to_radians());
    streamer.source().set_mip_view(graphics.has(Effect::GroundTextures).then_some(mip_view));
    let mut prod = |key: ChunkKey, eye: WorldPosition, priority: f32| {
        let metres = metres_to(key, eye);
        if let Some([_, level]) = scenery_levels(&graphics, metres - EARLY_METRES) {
            streamer
                .prod(&Item::Scenery(key), Want::new(priority, detail(&shown, level)).at(metres));
        }
    };

    let (eye, mut seen) = (shown.eye, Vec::new());
    let ahead = (eye.rotation() * Vec3::NEG_Z).xz().normalize_or_zero();
    for key in chunks_around(eye.chunk(), SIGHT_CHUNKS) {
        let (metres, offset) =
            (metres_to(key, eye.position), eye.to(corner(key)).xz() + CHUNK_METRES / 2.0);
        let is_hidden = scenery
            .0
            .get(&key)
            .zip(occlusion)
            .is_some_and(|(plot, occlusion)| occlusion.hides(plot.entities[0]));
        let share = match offset.dot(ahead) + CHUNK_METRES > offset.length() * 0.55 {
            false => BEHIND,
            true if is_hidden => OCCLUDED,
            true => 1.0,
        };
        prod(key, eye.position, nearness(metres) * share);
        seen.extend((share == 1.0 && metres < FLOOD_METRES).then_some((key, nearness(metres))));
    }
    if !shown.switches.is_on(Switch::Streaming) {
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
    for future in shown.future.iter().filter(|future| eye.to(**future).length() > EARLY_METRES) {
        for key in chunks_around(chunk_at(*future), SIGHT_CHUNKS) {
            prod(key, *future, nearness(metres_to(key, *future)) * FUTURE);
        }
    }
}

pub(super) fn prod_models(
    (shown, graphics, blazes): (Res<Shown>, Res<Graphics>, Res<Blazes>),
    occlusion: Option<Single<&CameraOcclusion, With<GameCamera>>>,
    entities: Query<(Entity, &Wears, &WorldPosition, &Visibility)>,
    mut streamer: ResMut<Streamer<Content>>,
) {
    let eye = shown.place(shown.eye.position);
    let looks_ahead = shown.switches.is_on(Switch::Streaming);
    let fires: Vec<WorldPosition> =
        blazes.threatened.iter().map(|key| shown.place(corner(*key))).collect();
    for (entity, Wears(model), position, _) in
        entities.iter().filter(|(.., visibility)| **visibility != Visibility::Hidden)
    {
        let metres = (*position - eye).length() as f32;
        let share = match model {
            Model::Villager(_) | Model::Well | Model::Tool(_) => IMPORTANT,
            Model::Trim(..) => MERE_DETAIL,
            _ if occlusion.as_ref().is_some_and(|occlusion| occlusion.hides(entity)) => OCCLUDED,
            _ => 1.0,
        };
        let Some(level) = model_level(*model, &graphics, metres - EARLY_METRES) else { continue };
        streamer.prod(
            &Item::Model(*model),
            Want::new(nearness(metres) * share, detail(&shown, level)).at(metres),
        );
        // A house by a fire may fall, and a rewind may raise a ruin.
        let is_by_fire = || {
            fires.iter().any(|corner| {
                (*position - *corner).xz().as_vec2().distance(Vec2::splat(16.0)) < CHUNK_METRES
            })
        };
        let other = match *model {
            Model::House(house) if is_by_fire() => Model::Ruin(house),
            Model::Ruin(house) => Model::House(house),
            _ => continue,
        };
        if looks_ahead {
            streamer
                .prod(&Item::Model(other), Want::new(nearness(metres) * ABOUT_TO_BE_NEEDED, level));
        }
    }
    for tool in Tool::ALL.into_iter().filter(|_| looks_ahead) {
        streamer.prod(
            &Item::Model(Model::Tool(tool)),
            Want::new(nearness(0.0) * ABOUT_TO_BE_NEEDED, 0),
        );
    }
}

/// The simulation never waits for this: what is late, it makes on the spot.
pub(super) fn prod_collision(
    shown: Res<Shown>,
    blazes: Res<Blazes>,
    mut streamer: ResMut<Streamer<Content>>,
) {
    let mut bubble = |centre: ChunkKey, radius: i64, priority: f32| {
        chunks_around(centre, radius)
            .for_each(|key| streamer.prod(&Item::Land(key), Want::new(priority, 0)));
    };
    let villagers = shown
        .frame
        .actors
        .iter()
        .filter(|actor| actor.kind() == ActorKind::Villager)
        .map(|actor| actor.position());
    for person in villagers.chain([shown.feet()]) {
        bubble(chunk_at(person), 1, Want::TOP_PRIORITY);
    }
    // Further out props appear, and fire wakes new tiles.
    for place in shown.future.iter().copied().chain([shown.feet()]) {
        bubble(chunk_at(place), 4, 0.5);
    }
    blazes.threatened.iter().for_each(|key| bubble(*key, 1, 0.5));
}
