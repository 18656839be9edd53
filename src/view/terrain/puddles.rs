//! Standing water, and the tracks in mud. The ground's own map shows what is merely wet.

use std::f32::consts::TAU;

use bevy::prelude::*;

use super::sketch::Sketch;
use crate::fire::TILE_CELLS;
use crate::frame::{Imprint, Wetness};
use crate::rng::{HashRng, Stream};
use crate::view::ViewState;
use crate::view::meshes::BurnEffect;
use crate::view::palette::Rgb;
use crate::world::{cell_corner, chunks_around, corner};

const DRAWN_METRES: f32 = 36.0;
const WATER: [Rgb; 2] = [[84, 104, 122], [66, 104, 140]];
const TRODDEN: Rgb = [30, 22, 16];

pub(super) fn sketch(view: &ViewState, sketch: &mut Sketch) {
    for (key, patch) in chunks_around(view.eye.chunk(), 1)
        .filter_map(|key| Some((key, view.frame.soil.patch(key)?)))
    {
        let (chunk, least) = (view.store.peek(key), view.eye.to(corner(key)));
        let mut lay = |outline: &[Vec2], lift: f32, color, role| {
            let corners: Vec<Vec3> = outline
                .iter()
                .map(|at| least + at.extend(chunk.height(*at) + lift).xzy())
                .collect();
            sketch.face(&corners, color, role);
        };
        for (cell, soil) in
            (0..TILE_CELLS).map(|cell| (cell, Wetness(patch[cell]))).filter(|(_, soil)| soil.0 != 0)
        {
            let middle = cell_corner(cell) + 0.5;
            if (least.xz() + middle).length() > DRAWN_METRES {
                continue;
            }
            if soil.water() >= 2 {
                let (mut rng, is_deep) =
                    (HashRng::new(cell as u64, Stream::named("puddles")), soil.water() > 2);
                let spoke = |n: usize| {
                    Vec2::from_angle(n as f32 * -TAU / 7.0)
                        * rng.between(0.62, 0.8)
                        * if is_deep { 1.15 } else { 0.95 }
                };
                lay(
                    &std::array::from_fn::<_, 7, _>(spoke).map(|spoke| middle + spoke),
                    0.03 + (cell % 3) as f32 * 0.002,
                    WATER[usize::from(is_deep)],
                    BurnEffect::Water,
                );
            }
            let Some((track, way)) = soil.track().filter(|_| soil.water() < 2) else { continue };
            let marks: &[(Vec2, Vec2)] = match track {
                Imprint::Feet => {
                    &[(vec2(-0.25, -0.12), vec2(0.14, 0.06)), (vec2(0.25, 0.12), vec2(0.14, 0.06))]
                }
                Imprint::Wheel => &[(Vec2::ZERO, vec2(0.5 / way.abs().max_element(), 0.07))],
            };
            for (centre, half) in marks {
                let outline = [(-1.0, -1.0), (-1.0, 1.0), (1.0, 1.0), (1.0, -1.0)]
                    .map(|(x, y)| middle + way.rotate(centre + half * vec2(x, y)));
                lay(&outline, 0.04, TRODDEN, BurnEffect::Inert);
            }
        }
    }
}
