//! Finds the rectangle of the screen in which an object can show past the occluders.
//!
//! In a narrow street most buildings show only as a sliver. A software adapter pays for each pixel
//! that fails the depth test, so such pixels are cut off with a scissor first. The object's screen
//! rectangle is scanned in the occlusion buffer, row by row, for pixels that no nearer occluder covers.

use bevy::prelude::*;

use crate::occlusion::Culler;

/// An occluder must be nearer by this share, which is far more than the rounding of either depth.
const MARGIN: f32 = 1.001;
/// A scissor is a change of state, so it must save this many pixels of the occlusion buffer.
const MIN_SAVING: u32 = 64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum VisibleRegion {
    /// A scissor would save too little, or cannot be worked out.
    Whole,
    /// From 0 at the top left of the screen to 1 at the bottom right.
    Within(Rect),
    Hidden,
}

/// A copy of the occlusion buffer. It is empty while culling is off.
#[derive(Default)]
pub struct OccluderDepth {
    size: UVec2,
    depths: Vec<f32>,
}

impl OccluderDepth {
    pub fn copy(&mut self, culler: Option<&Culler>) {
        self.size = culler.map_or(UVec2::ZERO, Culler::size);
        self.depths.clear();
        culler
            .into_iter()
            .flat_map(Culler::rows)
            .for_each(|row| self.depths.extend_from_slice(row));
    }

    /// The region for anything inside the convex hull of these points, which are in clip space.
    pub fn visible_region(&self, points: impl IntoIterator<Item = Vec4>) -> VisibleRegion {
        let (size, mut area, mut nearest) = (self.size.as_vec2(), Rect::EMPTY, 0.0f32);
        for point in points {
            if self.depths.is_empty() || point.w <= point.z {
                return VisibleRegion::Whole;
            }
            area = area.union_point((point.xy() / point.w * vec2(0.5, -0.5) + 0.5) * size);
            nearest = nearest.max(point.z / point.w * MARGIN);
        }
        let pixel = |at: Vec2| at.clamp(Vec2::ZERO, size).as_uvec2();
        let area = URect { min: pixel(area.min - 0.01), max: pixel(area.max + 1.01) };
        let mut region = URect::EMPTY;
        for y in area.min.y..area.max.y {
            let row = &self.depths[(y * self.size.x) as usize..]
                [area.min.x as usize..area.max.x as usize];
            let shows = |depth: &f32| *depth <= nearest;
            if let Some((first, last)) = row.iter().position(shows).zip(row.iter().rposition(shows))
            {
                let [left, right] = [first, last + 1].map(|x| area.min.x + x as u32);
                region = region.union(URect::new(left, y, right, y + 1));
            }
        }
        match region.is_empty() {
            true => VisibleRegion::Hidden,
            false
                if area.size().element_product() < region.size().element_product() + MIN_SAVING =>
            {
                VisibleRegion::Whole
            }
            false => VisibleRegion::Within(Rect {
                min: region.min.as_vec2() / size,
                max: region.max.as_vec2() / size,
            }),
        }
    }
}

#[cfg(test)]
mod tests {
    use bevy::math::Affine3A;

    use super::*;
    use crate::occlusion::{Bounds, OccluderMesh};

    #[test]
    fn the_visible_region_is_what_a_wall_leaves_in_sight() {
        let lens = Mat4::perspective_infinite_reverse_rh(std::f32::consts::FRAC_PI_2, 1.0, 0.1);
        // It covers the left of the screen, up to a tenth right of the middle.
        let wall = Bounds::new(vec3(-50.0, -50.0, -11.0), vec3(2.0, 50.0, -10.0));
        let (mut culler, mut depth) = (Culler::new(UVec2::splat(200)), OccluderDepth::default());
        culler.draw(
            lens.as_dmat4(),
            [(&OccluderMesh::cuboid(wall).unwrap(), &Affine3A::IDENTITY)],
            None,
        );
        let sheet = |right: f32, z: f32| {
            [vec4(-10.0, -10.0, z, 1.0), vec4(right, 10.0, z, 1.0)].map(|p| lens * p)
        };
        assert_eq!(depth.visible_region(sheet(0.0, -20.0)), VisibleRegion::Whole);

        depth.copy(Some(&culler));
        assert_eq!(depth.visible_region(sheet(0.0, -20.0)), VisibleRegion::Hidden);
        assert_eq!(depth.visible_region(sheet(0.0, -9.0)), VisibleRegion::Whole);
        assert_eq!(depth.visible_region(sheet(0.0, 1.0)), VisibleRegion::Whole);
        let VisibleRegion::Within(region) = depth.visible_region(sheet(10.0, -20.0)) else {
            panic!("no scissor")
        };
        let exact = Rect::new(0.6, 0.25, 0.75, 0.75);
        assert!(
            region.union(exact) == region
                && exact.inflate(0.011).union(region) == exact.inflate(0.011),
            "{region:?}"
        );
    }
}
