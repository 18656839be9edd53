//! Fills the gaps in a grid of heights from the heights around them, by the pull-push method.
//!
//! The grid is averaged down to half its size, ignoring gaps, again and again until no gap is left.
//! On the way back up, each gap is interpolated from the coarser grid. The time depends only on the
//! size of the grid, and not on that of the gaps.

use bevy::math::{UVec2, Vec2};

use crate::world::map::{cells, grid_index};

/// Replaces each NaN. At least one height must be known.
pub(super) fn fill_gaps(heights: &mut [f32], size: UVec2) {
    if size == UVec2::ONE || !heights.iter().any(|height| height.is_nan()) {
        return;
    }
    let half = (size + 1) / 2;
    let index = |cell: UVec2, size: UVec2| grid_index(cell.min(size - 1), size);
    let mean = |cell: UVec2| {
        let known = cells(UVec2::splat(2))
            .map(|within| heights[index(cell * 2 + within, size)])
            .filter(|height| !height.is_nan());
        let (sum, count) =
            known.fold((0.0, 0.0), |(sum, count), height| (sum + height, count + 1.0));
        sum / count
    };
    let mut coarse: Vec<f32> = cells(half).map(mean).collect();
    fill_gaps(&mut coarse, half);
    for (cell, height) in cells(size).zip(heights).filter(|(_, height)| height.is_nan()) {
        let at = ((cell.as_vec2() - 0.5) / 2.0).max(Vec2::ZERO);
        let weight =
            |corner: UVec2| (1.0 - (corner.as_vec2() - at.fract()).abs()).element_product();
        *height = cells(UVec2::splat(2))
            .map(|corner| coarse[index(at.as_uvec2() + corner, half)] * weight(corner))
            .sum();
    }
}
