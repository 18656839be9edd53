//! The five operations on pixels that drawing and testing are built from. Each has a scalar and a
//! vector implementation, which give the same answers.

use bevy::math::IVec2;

use super::scanline::Scanner;
use crate::occlusion::raster::depth_buffer::{DepthMut, DepthView};
use crate::occlusion::raster::projection::ScreenBox;
use crate::occlusion::raster::setup::{Contour, ConvexSolid, DepthPlane};
use crate::occlusion::raster::simd::Lanes;

pub trait Kernel {
    /// The vector type with which boxes and vertices are projected.
    type Lanes: Lanes;

    /// Draws the pixels that lie wholly inside `contour`, at the depth of `plane`.
    fn cover(depth: &mut DepthMut, scanner: &mut Scanner, contour: &Contour, plane: &DepthPlane);
    /// Tests eight screen boxes of at most 8 by 4 pixels. Returns a bit for each one in `wanted`
    /// that is hidden.
    fn hides_small(
        depth: &DepthView,
        sides: [Self::Lanes; 4],
        nearest: Self::Lanes,
        wanted: u32,
    ) -> u32;
    /// Whether every pixel of `area` is covered by something nearer.
    fn hides(depth: &DepthView, area: ScreenBox) -> bool;
    /// Finds a pixel of `area` at which the solid is visible.
    fn find_uncovered(depth: &DepthView, solid: &ConvexSolid, area: ScreenBox) -> Option<IVec2>;
    /// Draws the solid, which lies within `area`.
    fn fill(depth: &mut DepthMut, solid: &ConvexSolid, area: ScreenBox);
}
