//! The impostors of single plants: an atlas with a picture of each species from 16 bearings, and the quads
//! that show them. Each quad is lit, tinted and charred as its own plant would be.

use std::f32::consts::TAU;

use bevy::math::{Affine3A, FloatOrd};
use bevy::prelude::*;

use super::revision::LightRevision;
use crate::render::{
    CameraCulling, DrawList, Lens, Quad, Stages, TargetRegion, ViewDraws, ViewKind,
};
use crate::view::scene::{Graphics, ShadowId, materials};
use crate::view::scenery::{ImpostorChoices, Plant, PlantMeshes, SceneryDraws, Species};

/// The atlas has a column for each bearing and a row for each species.
const SLOTS: UVec2 = ViewKind::PlantImpostors.slots();
const _: () = assert!(SLOTS.y as usize == Species::ALL.len());
const REDRAWN_PER_FRAME: usize = 4;
/// What a picture shows, in shares of the plant's width and height. Its border is empty.
const FRAME: Rect = Rect { min: vec2(-0.62, -0.05), max: vec2(0.62, 1.05) };
/// The camera stands this far from a plant, and sees twice as deep.
const CAMERA_METRES: f32 = 20.0;

#[derive(Resource, Default)]
pub struct PlantImpostors {
    /// The slots that were drawn in an older light.
    stale: Vec<u32>,
    revision: LightRevision,
}

impl PlantImpostors {
    pub fn are_fresh(&self) -> bool {
        self.stale.is_empty()
    }
}

/// Draws the slot of the atlas that has this number.
fn picture(meshes: &PlantMeshes, number: u32, slot_size: UVec2) -> ViewDraws {
    let slot = uvec2(number % SLOTS.x, number / SLOTS.x);
    let species = Species::ALL[slot.y as usize];
    // It has its species' usual proportions, which decide how its faces are tilted to the light.
    let height = match species {
        Species::Pine => 2.25,
        Species::Oak => 1.4,
        Species::Bush | Species::Boulder => 0.7,
    };
    let (size, turn) = (vec3(1.0, height, 1.0), Quat::IDENTITY);
    let plant = Plant { species, foot: Vec3::ZERO, size, tint: 1.0, id: ShadowId::GROUND, turn };
    let bearing = Quat::from_rotation_y(slot.x as f32 * TAU / SLOTS.x as f32);
    let camera = Affine3A::from_rotation_translation(bearing, bearing * Vec3::Z * CAMERA_METRES);
    let [min, max] = [FRAME.min, FRAME.max].map(|corner| corner * size.xy());
    let clip = Mat4::orthographic_rh(min.x, max.x, min.y, max.y, 2.0 * CAMERA_METRES, 0.0);
    let region = TargetRegion::Slot(URect::from_corners(slot * slot_size, (slot + 1) * slot_size));
    let draws = vec![meshes.draw(&plant, Vec3::ZERO, 0.0)];
    ViewDraws::new(ViewKind::PlantImpostors, Lens::new(clip, camera), region, draws)
}

pub fn redraw(
    meshes: Res<PlantMeshes>,
    stages: Res<Stages>,
    revision: Res<LightRevision>,
    mut pictures: ResMut<PlantImpostors>,
    mut list: ResMut<DrawList>,
) {
    let Some(pixels) = atlas_size(&stages) else { return pictures.stale.clear() };
    let before = std::mem::replace(&mut pictures.revision, *revision);
    if before != *revision {
        // Those that have waited longest stay first, so each gets its turn even if the light never stops changing.
        let fresh: Vec<u32> =
            (0..SLOTS.element_product()).filter(|n| !pictures.stale.contains(n)).collect();
        pictures.stale.extend(fresh);
    }
    let allowed =
        if before.generation == revision.generation { REDRAWN_PER_FRAME } else { usize::MAX };
    let count = pictures.stale.len().min(allowed);
    list.views.extend(pictures.stale.drain(..count).map(|n| picture(&meshes, n, pixels / SLOTS)));
    list.is_catching_up |= count > 0;
}

/// A plant becomes an impostor only once its picture need not be enlarged.
pub fn choose(
    stages: Res<Stages>,
    graphics: Res<Graphics>,
    culling: Res<CameraCulling>,
    mut choices: ResMut<ImpostorChoices>,
) {
    let heights =
        |pixels: UVec2| culling.focal_pixels * FRAME.height() / (pixels.y / SLOTS.y) as f32;
    let least_metres = graphics.either(40.0, 70.0);
    choices.plant_distances = atlas_size(&stages).map(|pixels| (least_metres, heights(pixels)));
}

/// The atlas's size, while the stages both draw and show it.
pub fn atlas_size(stages: &Stages) -> Option<UVec2> {
    Some(stages.view(ViewKind::PlantImpostors).filter(|_| stages.draws(&materials::TREES))?.1)
}

/// The quads of plants, from far to near. Each is given with its chunk's corner and its opacity.
pub fn plant_quads<'a>(
    plants: impl Iterator<Item = (&'a Plant, Vec3, f32)>,
    eye: Vec3,
) -> impl Iterator<Item = Quad> {
    let mut plants: Vec<_> = plants.collect();
    plants.sort_by_key(|(plant, corner, _)| FloatOrd(-eye.distance_squared(*corner + plant.foot)));
    plants.into_iter().map(move |(plant, corner, opacity)| {
        let foot = corner + plant.foot;
        let turns = ops::atan2(eye.x - foot.x, eye.z - foot.z) / TAU;
        let column = (turns * SLOTS.x as f32).round().rem_euclid(SLOTS.x as f32);
        let slot = vec2(column, plant.species as u8 as f32);
        // A pine's quad narrows with it, since an empty pixel costs as much as a full one.
        let (side, top) = if plant.species == Species::Pine { (0.6, 0.12) } else { (0.55, 0.55) };
        let corners =
            [(-side, FRAME.min.y), (side, FRAME.min.y), (top, FRAME.max.y), (-top, FRAME.max.y)];
        corners.map(Vec2::from).map(|at| {
            let within = (at - FRAME.min) / FRAME.size();
            let place = (slot + vec2(within.x, 1.0 - within.y)) / SLOTS.as_vec2();
            let (metres, burns) = (at * plant.size.xy(), plant.species != Species::Boulder);
            [
                foot.extend(plant.size.x / 2.0),
                vec4(place.x, place.y, metres.x, metres.y),
                vec4(plant.tint, opacity, plant.id.0.into(), burns.into()),
            ]
        })
    })
}

pub fn draw(
    chunks: SceneryDraws,
    culling: Res<CameraCulling>,
    choices: Res<ImpostorChoices>,
    mut list: ResMut<DrawList>,
) {
    let mut plants = Vec::new();
    for (key, _, own) in chunks.iter() {
        if !culling.visible.contains(&own.plant_box) || choices.chunks.contains(&key) {
            continue;
        }
        let corner = chunks.corner(key);
        for plant in &own.plants {
            let middle = corner + plant.middle();
            let share = choices.impostor_share(plant, middle.distance(culling.eye));
            if share > 0.0 && culling.is_in_frustum(middle, plant.radius()) {
                plants.push((plant, corner, share));
            }
        }
    }
    list.draw_quads(&materials::TREES, plant_quads(plants.into_iter(), culling.eye));
}
