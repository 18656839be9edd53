//! Flags and washing, seen from both sides.

use bevy::prelude::*;

use super::sketch::Sketch;
use crate::sim::{ActorKind, CLOTH_MASSES};
use crate::view::meshes::BurnEffect;
use crate::view::{ViewState, palette};

const LINEN: palette::Rgb = [240, 236, 226];

pub(super) fn sketch(view: &ViewState, sketch: &mut Sketch) {
    let [wide, long] = CLOTH_MASSES;
    for masses in view.frame.strands(ActorKind::Cloth).filter(|masses| masses.len() == wide * long)
    {
        let (is_washing, variant) =
            (masses[0].look & 1 == 1, (masses[0].look >> 1).rem_euclid(4) as usize);
        for (row, column) in
            (0..long - 1).flat_map(|row| (0..wide - 1).map(move |column| (row, column)))
        {
            let color = match is_washing {
                true if row == 1 => palette::TUNICS[variant],
                false if column == 0 => palette::OIL_RED,
                _ => LINEN,
            };
            let corner = |(down, across): (usize, usize)| {
                view.eye.to(view.pose(&masses[(row + down) * wide + column + across]).0)
            };
            let [a, b, c, d]: [Vec3; 4] = [(0, 0), (0, 1), (1, 1), (1, 0)].map(corner);
            for triangle in [[a, b, c], [a, c, d], [c, b, a], [d, c, a]] {
                sketch.face(&triangle, color, BurnEffect::Cloth);
            }
        }
    }
}
