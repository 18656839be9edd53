//! Draws a cube map of the camera's surroundings in every frame, for windows, ponds and wet ground to reflect.
//! Its six faces lie in an atlas of three by two.

use std::f32::consts::{FRAC_PI_2, SQRT_2};

use bevy::math::Affine3A;
use bevy::prelude::*;

use super::parallax_box::fit_parallax_box;
use super::roof_heightmap::RoofHeightmap;
use crate::render::{
    CameraCulling, Draw, DrawList, Lens, Stages, TargetRegion, ViewDraws, ViewKind,
};
use crate::view::scene::{Globals, ModelBounds};
use crate::view::scenery::SceneryDraws;
use crate::view::terrain::metres_to;

/// Each face's forward and up directions. `reflections.wgsl` reads them in this order.
const FACES: [(Vec3, Vec3); 6] = [
    (Vec3::X, Vec3::Y),
    (Vec3::Y, Vec3::Z),
    (Vec3::Z, Vec3::Y),
    (Vec3::NEG_X, Vec3::Y),
    (Vec3::NEG_Y, Vec3::Z),
    (Vec3::NEG_Z, Vec3::Y),
];
/// Timbers and shutters are too fine for the map beyond this.
const TRIM_METRES: f32 = 12.0;

pub fn draw(
    chunks: SceneryDraws,
    roofs: Res<RoofHeightmap>,
    stages: Res<Stages>,
    culling: Res<CameraCulling>,
    mut globals: ResMut<Globals>,
    mut list: ResMut<DrawList>,
) {
    let Some((stage, pixels)) = stages.view(ViewKind::Surroundings) else { return };
    let (slot, eye) = (pixels / ViewKind::Surroundings.slots(), culling.eye);
    let tolerance = move |centre: Vec3| centre.distance(eye) * 2.0 / slot.y as f32;
    globals.parallax_box = fit_parallax_box(&roofs);
    for (n, (ahead, up)) in (0..).zip(FACES) {
        let is_seen = |centre: Vec3, radius: f32| {
            let offset = centre - eye;
            let aside = offset.reject_from_normalized(ahead).abs().max_element();
            offset.dot(ahead) + radius * SQRT_2 > aside && offset.length() < stage.metres + radius
        };
        let mut draws: Vec<Draw> = Vec::new();
        let is_near = |key| metres_to(key, chunks.view.eye.position) < stage.metres;
        for (key, loaded, own) in chunks.iter().filter(|(key, ..)| is_near(*key)) {
            let (corner, ground) = (chunks.corner(key), loaded.tile.bounds());
            if is_seen(corner + Vec3::from(ground.center), ground.half_extents.length()) {
                draws.push(chunks.ground_for_eye(key, loaded));
            }
            for plant in own.plants.iter().filter(|it| is_seen(corner + it.middle(), it.radius())) {
                draws.push(chunks.plants.draw(plant, corner, tolerance(corner + plant.middle())));
            }
            let detail = |ModelBounds { centre, radius, is_trim }| {
                let is_too_fine = is_trim && centre.distance(eye) > TRIM_METRES;
                (!is_too_fine && is_seen(centre, radius)).then(|| tolerance(centre))
            };
            draws.extend(own.structures.iter().flat_map(|id| chunks.models.whole(*id, detail)));
        }
        draws.retain(|draw| stage.materials.contains(&draw.material));
        let turn = Transform::default().looking_to(ahead, up).rotation;
        let clip = Mat4::perspective_infinite_reverse_rh(FRAC_PI_2, 1.0, 0.05);
        let lens = Lens::new(clip, Affine3A::from_rotation_translation(turn, eye));
        let least = uvec2(n % 3, n / 3) * slot;
        let region = TargetRegion::Slot(URect { min: least, max: least + slot });
        list.views.push(ViewDraws::new(ViewKind::Surroundings, lens, region, draws));
    }
}
