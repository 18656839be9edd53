//! The six faces, in an atlas of three by two. They are drawn from the eye in every frame.

use std::f32::consts::{FRAC_PI_2, SQRT_2};

use bevy::math::Affine3A;
use bevy::prelude::*;

use super::room::room;
use crate::view::draws::{Draw, DrawList, Lens, Part, Sight, Take, View};
use crate::view::meshes::Model;
use crate::view::scenery::{ChunkDraws, Rooftops, metres_to};
use crate::view::stages::Stages;

/// Each face's way ahead and way up. `reflections.wgsl` reads them in this order.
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
    chunks: ChunkDraws,
    rooftops: Res<Rooftops>,
    stages: Res<Stages>,
    sight: Res<Sight>,
    mut list: ResMut<DrawList>,
) {
    let Some((stage, pixels)) = stages.plan().and_then(|plan| plan.view(View::Surroundings)) else {
        return;
    };
    let (slot, eye) = (pixels / View::Surroundings.slots(), sight.eye);
    let tolerance = move |centre: Vec3| centre.distance(eye) * 2.0 / slot.y as f32;
    list.globals.room = room(&rooftops);
    for (n, (ahead, up)) in (0..).zip(FACES) {
        let is_seen = |centre: Vec3, radius: f32| {
            let offset = centre - eye;
            let aside = offset.reject_from_normalized(ahead).abs().max_element();
            offset.dot(ahead) + radius * SQRT_2 > aside && offset.length() < stage.metres + radius
        };
        let mut draws: Vec<Draw> = Vec::new();
        let is_near = |key| metres_to(key, chunks.view.eye.position) < stage.metres;
        for (key, loaded) in chunks.scenery.in_sight().filter(|(key, _)| is_near(*key)) {
            let (corner, ground) = (chunks.corner(key), loaded.tile.bounds());
            if is_seen(corner + Vec3::from(ground.center), ground.half_extents.length()) {
                draws.push(chunks.ground_for_eye(key, loaded));
            }
            let plants = loaded
                .plants
                .iter()
                .filter(|plant| is_seen(corner + plant.middle(), plant.radius()));
            draws.extend(plants.map(|plant| {
                chunks.plants.draw(plant, corner, tolerance(corner + plant.middle()))
            }));
            let detail = |model: Model, centre: Vec3, radius: f32| {
                let is_fine =
                    matches!(model, Model::Trim(..)) && centre.distance(eye) > TRIM_METRES;
                (!is_fine && is_seen(centre, radius)).then(|| tolerance(centre))
            };
            draws.extend(
                loaded.models.iter().flat_map(|entity| chunks.models.whole(*entity, detail)),
            );
        }
        let turn = Transform::default().looking_to(ahead, up).rotation;
        let clip = Mat4::perspective_infinite_reverse_rh(FRAC_PI_2, 1.0, 0.05);
        let lens = Lens::new(clip, Affine3A::from_rotation_translation(turn, eye));
        let least = uvec2(n % 3, n / 3) * slot;
        let part = Part::Slot(URect { min: least, max: least + slot });
        list.takes.push(Take { view: View::Surroundings, lens, part, draws });
    }
}
