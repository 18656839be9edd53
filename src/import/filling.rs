//! Filling the gaps in a grid of heights, in time that grows only with its size.

use bevy::math::{UVec2, Vec2};

use crate::world::map::cells;

/// Each gap takes its height from a grid of half the size, whose own gaps are filled in the same
/// way. There must be at least one height.
pub(super) fn fill_gaps(heights: &mut [f32], size: UVec2) {
    if size == UVec2::ONE || !heights.iter().any(|height| height.is_nan()) {
        return;
    }
    let half = (size + 1) / 2;
    let index = |cell: UVec2, size: UVec2| {
        cell.min(size - 1).y as usize * size.x as usize + cell.min(size - 1).x as usize
    };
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
