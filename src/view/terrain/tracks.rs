//! The tracks of feet and wheels in mud, as flat polygons just above the ground.

use bevy::prelude::*;

use crate::frame::{Imprint, Wetness};
use crate::render::{FLOOR_CORNERS, Rgb};
use crate::view::scene::{FrameMesh, ViewState, shading};
use crate::world::{cell_corner, chunks_around, corner};

const DRAWN_METRES: f32 = 36.0;
const TRODDEN: Rgb = [66, 48, 36];
/// The middles of two footprints in a cell, along and across the way that they go, and half of their size.
const FOOTPRINTS: [(Vec2, Vec2); 2] =
    [(vec2(-0.25, -0.12), vec2(0.14, 0.06)), (vec2(0.25, 0.12), vec2(0.14, 0.06))];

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
            // A puddle covers them.
            if let Some((track, way)) = soil.track().filter(|_| soil.water() < 2) {
                let rut = [(Vec2::ZERO, vec2(0.5 / way.abs().max_element(), 0.07))];
                for (centre, half) in if track == Imprint::Feet { &FOOTPRINTS[..] } else { &rut } {
                    let outline = FLOOR_CORNERS.map(|at| way.rotate(centre + half * at));
                    mesh.face(&outline.map(|at| on_ground(at, 0.04)), TRODDEN, shading::INERT);
                }
            }
        }
    }
}
