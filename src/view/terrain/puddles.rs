//! Standing water, and the tracks of feet and wheels in mud, as flat polygons just above the ground.
//! Ground that is merely wet is shown by the burn texture.

use std::f32::consts::TAU;

use bevy::prelude::*;

use crate::frame::{Imprint, Wetness};
use crate::render::{FLOOR_CORNERS, Rgb};
use crate::rng::{HashRng, Stream};
use crate::view::scene::{FrameMesh, ViewState, shading};
use crate::world::{cell_corner, chunks_around, corner};

const DRAWN_METRES: f32 = 36.0;
/// A puddle, and a deeper pool.
const WATER: [Rgb; 2] = [[84, 104, 122], [66, 104, 140]];
const TRODDEN: Rgb = [30, 22, 16];
/// The middles of two footprints in a cell, along and across the way that they go, and half of their size.
const FOOTPRINTS: [(Vec2, Vec2); 2] =
    [(vec2(-0.25, -0.12), vec2(0.14, 0.06)), (vec2(0.25, 0.12), vec2(0.14, 0.06))];

/// An uneven heptagon round the origin.
fn puddle_outline(cell: usize, is_deep: bool) -> [Vec2; 7] {
    let mut rng = HashRng::new(cell as u64, Stream::named("puddles"));
    let size = if is_deep { 1.15 } else { 0.95 };
    std::array::from_fn(|n| Vec2::from_angle(n as f32 * -TAU / 7.0) * rng.between(0.62, 0.8) * size)
}

pub fn add_faces(view: Res<ViewState>, mut mesh: ResMut<FrameMesh>) {
    for key in chunks_around(view.eye.chunk(), 1) {
        let Some(patch) = view.frame.soil.patch(key) else { continue };
        let (chunk, least) = (view.store.chunk(key), view.eye.to(corner(key)));
        for (cell, soil) in patch.iter().map(|byte| Wetness(*byte)).enumerate() {
            let middle = cell_corner(cell) + 0.5;
            if soil.0 == 0 || (least.xz() + middle).length() > DRAWN_METRES {
                continue;
            }
            let on_ground = |offset: Vec2, lift: f32| {
                least + (middle + offset).extend(chunk.height(middle + offset) + lift).xzy()
            };
            if soil.water() >= 2 {
                // Neighbours overlap, so they lie at different heights.
                let (is_deep, lift) = (soil.water() > 2, 0.03 + (cell % 3) as f32 * 0.002);
                let outline = puddle_outline(cell, is_deep).map(|at| on_ground(at, lift));
                mesh.face(&outline, WATER[usize::from(is_deep)], shading::WATER);
            } else if let Some((track, way)) = soil.track() {
                let rut = [(Vec2::ZERO, vec2(0.5 / way.abs().max_element(), 0.07))];
                for (centre, half) in if track == Imprint::Feet { &FOOTPRINTS[..] } else { &rut } {
                    let outline = FLOOR_CORNERS.map(|at| way.rotate(centre + half * at));
                    mesh.face(&outline.map(|at| on_ground(at, 0.04)), TRODDEN, shading::INERT);
                }
            }
        }
    }
}
