//! The cauliflower pattern that breaks up the outline of smoke: two octaves of inverted Worley noise.
//! It is stored in a spare channel of the clouds' texture.

use bevy::prelude::*;

use crate::rng::{HashRng, Stream};

/// Domes on a jittered grid of `cells` a side, from 0 in the creases to 1. It repeats with a period of 1.
fn domes(at: Vec2, cells: i32) -> f32 {
    let at = at * cells as f32;
    let squared = |n: i32| {
        let cell = at.floor().as_ivec2() + ivec2(n % 3 - 1, n / 3 - 1);
        let repeated = cell.rem_euclid(IVec2::splat(cells)).as_i64vec2();
        let mut rng =
            HashRng::new(cells as u64, Stream::named("billows").at(repeated.x, repeated.y));
        at.distance_squared(cell.as_vec2() + vec2(rng.unit_f32(), rng.unit_f32()))
    };
    1.0 - ((0..9).map(squared).fold(f32::MAX, f32::min) * 1.6).min(1.0)
}

/// A square of texels that tiles.
pub fn billows(side: usize) -> Vec<u8> {
    let texel = |n: usize| {
        let at = vec2((n % side) as f32, (n / side) as f32) / side as f32;
        (255.0 * (0.68 * domes(at, 5) + 0.32 * domes(at, 12))) as u8
    };
    (0..side * side).map(texel).collect()
}
