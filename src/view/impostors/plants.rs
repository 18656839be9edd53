//! Pictures of each kind of plant from all round, and the quads that show them.

use std::f32::consts::TAU;

use bevy::math::{Affine3A, FloatOrd};
use bevy::prelude::*;

use super::light::Lighting;
use crate::view::Graphics;
use crate::view::draws::{DrawList, Lens, Part, QuadVertex, Sight, Take, View};
use crate::view::materials::GameMaterial;
use crate::view::meshes::Species;
use crate::view::models::ShadowId;
use crate::view::scenery::{ChunkDraws, Plant, StandIns};
use crate::view::stages::Stages;

/// The atlas has a column for each bearing and a row for each species.
const SLOTS: UVec2 = View::Trees.slots();
const _: () = assert!(SLOTS.y as usize == Species::ALL.len());
const REDRAWN_PER_FRAME: usize = 4;
/// What a picture shows, in shares of the plant's width and height. Its border is empty.
const FRAME: Rect = Rect { min: vec2(-0.62, -0.05), max: vec2(0.62, 1.05) };
/// The camera stands this far from a plant, and sees twice as deep.
const CAMERA_METRES: f32 = 20.0;

#[derive(Resource, Default)]
pub(super) struct TreePictures {
    /// The slots that were drawn in an older light.
    stale: Vec<u32>,
    lighting: Lighting,
}

impl TreePictures {
    pub fn are_fresh(&self) -> bool {
        self.stale.is_empty()
    }
}

fn picture(chunks: &ChunkDraws, number: u32, slot_size: UVec2) -> Take {
    let slot = uvec2(number % SLOTS.x, number / SLOTS.x);
    let species = Species::ALL[slot.y as usize];
    // Of the usual proportions, which tilt its faces to the light.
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
    let part = Part::Slot(URect::from_corners(slot * slot_size, (slot + 1) * slot_size));
    let draws = vec![chunks.plants.draw(&plant, Vec3::ZERO, 0.0)];
    Take { view: View::Trees, lens: Lens::new(clip, camera), part, draws }
}

pub(super) fn redraw(
    chunks: ChunkDraws,
    stages: Res<Stages>,
    lighting: Res<Lighting>,
    graphics: Res<Graphics>,
    sight: Res<Sight>,
    mut pictures: ResMut<TreePictures>,
    mut stand_ins: ResMut<StandIns>,
    mut list: ResMut<DrawList>,
) {
    let plan = stages.plan().filter(|_| stages.draws(GameMaterial::Trees));
    let Some((_, pixels)) = plan.and_then(|plan| plan.view(View::Trees)) else {
        stand_ins.trees = None;
        return pictures.stale.clear();
    };
    let before = std::mem::replace(&mut pictures.lighting, *lighting);
    if before != *lighting {
        // Those that have waited longest stay first, so a light that never rests starves none.
        let fresh: Vec<u32> =
            (0..SLOTS.element_product()).filter(|n| !pictures.stale.contains(n)).collect();
        pictures.stale.extend(fresh);
    }
    let allowed =
        if before.generation == lighting.generation { REDRAWN_PER_FRAME } else { usize::MAX };
    let count = pictures.stale.len().min(allowed);
    list.takes.extend(pictures.stale.drain(..count).map(|n| picture(&chunks, n, pixels / SLOTS)));
    list.is_catching_up |= count > 0;
    // No picture is enlarged.
    let heights = sight.focal_pixels * FRAME.height() / (pixels.y / SLOTS.y) as f32;
    stand_ins.trees = Some((graphics.either(40.0, 70.0), heights));
}

/// The quads of plants, from far to near. Each is given with its chunk's corner and its opacity.
pub(super) fn quads<'a>(
    plants: impl Iterator<Item = (&'a Plant, Vec3, f32)>,
    eye: Vec3,
) -> impl Iterator<Item = [QuadVertex; 4]> {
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

pub(super) fn draw(
    chunks: ChunkDraws,
    sight: Res<Sight>,
    stand_ins: Res<StandIns>,
    mut list: ResMut<DrawList>,
) {
    let mut plants = Vec::new();
    for (key, loaded) in chunks.scenery.in_sight() {
        if !sight.seen.contains(&loaded.growth) || stand_ins.woods.contains(&key) {
            continue;
        }
        let corner = chunks.corner(key);
        for plant in &loaded.plants {
            let middle = corner + plant.middle();
            let share = stand_ins.picture_share(plant, middle.distance(sight.eye));
            if share > 0.0 && sight.reaches(middle, plant.radius()) {
                plants.push((plant, corner, share));
            }
        }
    }
    let draw = list.add_quads(GameMaterial::Trees, quads(plants.into_iter(), sight.eye));
    list.eye.draws.push(draw);
}
