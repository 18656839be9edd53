//! Turns a glyph's strokes into polygons. They overlap, and all wind the same way, so a rasteriser fills their union.

use std::f32::consts::TAU;

use bevy::math::{Vec2, vec2};

/// The room on each side of a glyph, in thousandths of the font's size.
const BEARING: f32 = 48.0;
const SPACE: f32 = 250.0;
/// A stroke's round end is a polygon of this many sides.
const END_SIDES: u8 = 12;

pub struct Glyph {
    pub polygons: Vec<Vec<Vec2>>,
    pub advance: f32,
}

/// Its lengths are in thousandths of the font's size.
pub(super) struct Pen {
    /// One step of the grid, across and up.
    pub step: [f32; 2],
    pub radius: f32,
    pub baseline: f32,
}

impl Pen {
    pub fn draw(&self, shape: &str) -> Glyph {
        let corner = vec2(BEARING, self.baseline) + self.radius;
        let mut polygons: Vec<Vec<Vec2>> = Vec::new();
        for stroke in shape.split_whitespace() {
            let digits = Vec::from_iter(stroke.chars().filter_map(|digit| digit.to_digit(16)));
            let point =
                |[x, y]: &[u32; 2]| corner + vec2(*x as f32, *y as f32) * Vec2::from(self.step);
            let points = Vec::from_iter(digits.as_chunks().0.iter().map(point));
            let is_filled = stroke.starts_with('#');
            let ends = points.iter().zip(points.iter().cycle().skip(1));
            for (a, b) in ends.take(points.len() - usize::from(!is_filled)) {
                let side = (b - a).normalize_or_zero().perp() * self.radius;
                polygons.push(vec![a + side, b + side, b - side, a - side]);
            }
            let spoke =
                |n: u8| Vec2::from_angle(TAU * f32::from(n) / f32::from(END_SIDES)) * self.radius;
            polygons
                .extend(points.iter().map(|at| (0..END_SIDES).map(|n| at + spoke(n)).collect()));
            polygons.extend(is_filled.then_some(points));
        }
        for polygon in &mut polygons {
            let sides = polygon.iter().zip(polygon.iter().cycle().skip(1));
            if sides.map(|(a, b)| a.perp_dot(*b)).sum::<f32>() > 0.0 {
                polygon.reverse();
            }
        }
        let right = polygons.iter().flatten().map(|point| point.x).reduce(f32::max);
        Glyph { polygons, advance: right.map_or(SPACE, |right| right + BEARING) }
    }
}
