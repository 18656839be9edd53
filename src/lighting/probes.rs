//! A grid of light probes over the ground, which lights meshes that are too large for one sample.
//!
//! Each probe adds up the lights that reach it, as two bands of spherical harmonics. A vertex then
//! blends the four probes round it, by its x and z.

use bevy::math::DVec3;
use bevy::prelude::*;

use super::blocker::{Receiver, transmittance};
use super::light_grid::LightGrid;
#[cfg(feature = "position")]
use crate::position::{OriginJumped, RenderOrigin};

/// Probes hold two bands, since a vertex blends four of them. This is the clamped cosine cut to
/// two bands and scaled to give 1 on a facing surface.
const TWO_BANDS: [f32; 3] = [1.0 / 3.0, 2.0 / 3.0, 0.0];
/// The vectors that the probes take in the shader's buffer: one for each of red, green and blue.
pub(super) const PROBE_VECTORS: usize = 3 * ProbeGrid::SIDE * ProbeGrid::SIDE;

/// A sheet of light probes over the ground, for meshes too large to be lit at one point.
///
/// Every mesh reads the same sheet by world position, so there are no seams between meshes. Local
/// lights fade out at its edge. Move it with the camera in whole spacings, or the light will swim.
///
/// It is laid in the space of `Transform`s. When the `position` plugin moves that space's origin, the
/// sheet stays over the same ground.
///
/// It has 64 by 64 probes, and starts level, 126 m across and centred on zero. With `position`, lay it where
/// `RenderOrigin::to_render` says. One that is laid before there is an `OriginFocus` is counted from where the first focus appears.
/// Probes hold two bands of harmonics and no real lights, since each vertex blends four of them.
#[derive(Resource, Reflect, Clone, Debug, PartialEq)]
#[reflect(opaque, Resource, Default, Clone, Debug, PartialEq)]
#[doc(alias("light probes", "irradiance volume", "terrain lighting"))]
pub struct ProbeGrid {
    corner: Vec2,
    pub(super) spacing: f32,
    heights: Vec<f32>,
    /// What jumps of the origin have added since it was laid. It is kept apart, so that a journey far
    /// away and back rounds nothing.
    shift_metres: DVec3,
}

impl Default for ProbeGrid {
    /// Level, two metres apart, and centred on zero.
    fn default() -> Self {
        Self::new(Vec2::splat(-(Self::SIDE as f32)), 2.0, |_| 0.0)
    }
}

impl ProbeGrid {
    /// The probes along each side.
    pub const SIDE: usize = 64;

    /// A sheet from `corner` along +x and +z, with each probe at the `height` of its x and z.
    pub fn new(corner: Vec2, spacing_metres: f32, mut height: impl FnMut(Vec2) -> f32) -> Self {
        let place = |n: usize| {
            corner + vec2((n % Self::SIDE) as f32, (n / Self::SIDE) as f32) * spacing_metres
        };
        let heights = (0..Self::SIDE * Self::SIDE).map(|n| height(place(n))).collect();
        Self { corner, spacing: spacing_metres, heights, shift_metres: DVec3::ZERO }
    }

    /// Where its first probe is now, along x and z.
    pub(super) fn corner(&self) -> Vec2 {
        self.corner + self.shift_metres.xz().as_vec2()
    }

    /// Adds the light on one row of probes, in the layout that `sh.wgsl` reads.
    pub(super) fn light_row(&self, row: usize, lights: &LightGrid, packed: &mut [Vec4]) {
        let (corner, lift) = (self.corner(), self.shift_metres.y as f32);
        let z = corner.y + row as f32 * self.spacing;
        for ((position, light), blockers) in
            lights.all().filter(|((at, light), _)| (at.z - z).abs() < light.outer_metres)
        {
            let column = |x: f32| (((x - corner.x) / self.spacing).ceil() as usize).min(Self::SIDE);
            for column in
                column(position.x - light.outer_metres)..column(position.x + light.outer_metres)
            {
                let height = self.heights[row * Self::SIDE + column] + lift;
                let probe = vec3(corner.x + column as f32 * self.spacing, height, z);
                let Some(mut incident) = light.incident_on(position - probe, self.spacing / 2.0)
                else {
                    continue;
                };
                incident.falloff *= transmittance(blockers, *position, probe, Receiver::Probe);
                let [constant, linear, _] = incident.response(TWO_BANDS);
                let constant = constant + incident.bounced();
                for channel in 0..3 {
                    packed[3 * column + channel] +=
                        (incident.direction * linear[channel]).extend(constant[channel]);
                }
            }
        }
    }
}

/// Keeps the grid over the same ground when the origin jumps.
///
/// The first move is no jump: a grid that was laid before there was a focus is counted from it.
#[cfg(feature = "position")]
pub(super) fn follow_origin(
    jump: On<OriginJumped>,
    origin: Res<RenderOrigin>,
    mut grid: ResMut<ProbeGrid>,
) {
    if origin.moves() > 1 {
        grid.shift_metres += jump.shift_metres;
    }
}
