//! Stereo panning: how loud a sound is in each ear, by its distance and direction.

use bevy::prelude::*;

use crate::position::WorldPosition;
use crate::view::scene::Eye;

/// The gains on the left and the right. It is half as loud at `metres` as it is close by.
pub fn gains(eye: &Eye, position: WorldPosition, metres: f32) -> Vec2 {
    let offset = eye.rotation().inverse() * eye.to(position);
    // What is very near is all round, and no ear ever gets nothing.
    let direction = offset / (offset.length() + 2.0);
    let right = 0.5 + 0.45 * direction.x;
    // The ears themselves dull what is behind.
    let loudness = metres / (offset.length() + metres) * (1.0 - 0.2 * direction.z.max(0.0));
    vec2(1.0 - right, right).map(f32::sqrt) * loudness
}
