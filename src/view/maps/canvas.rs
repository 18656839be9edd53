//! Draws smooth polygons, lines and words on a picture, for a map that is saved with no window or GPU.

use std::collections::BTreeMap;
use std::f32::consts::TAU;

use bevy::math::{Rect, UVec2, Vec2, uvec2, vec2};
use image::RgbImage;

use crate::render::Rgb;
use crate::view::lettering::{self, Glyph};
use crate::view::scene::palette;

/// A pixel is sampled this many times along each side.
const SAMPLES: u16 = 4;
/// A line is filled in pieces of this length, so that a slanted one costs no more than a level one.
const PIECE_PIXELS: f32 = 8.0;
const DISC_SIDES: u8 = 16;

/// Its points are in pixels from the top left.
pub(super) struct Canvas {
    pub image: RgbImage,
    glyphs: BTreeMap<char, Glyph>,
}

fn contains(polygon: &[Vec2], point: Vec2) -> bool {
    let sides = polygon.iter().zip(polygon.iter().cycle().skip(1));
    let is_crossed = |(a, b): &(&Vec2, &Vec2)| {
        (a.y > point.y) != (b.y > point.y)
            && point.x < a.x + (point.y - a.y) / (b.y - a.y) * (b.x - a.x)
    };
    sides.filter(is_crossed).count() % 2 == 1
}

pub(super) fn disc(centre: Vec2, radius: f32) -> Vec<Vec2> {
    let spoke = |n: u8| Vec2::from_angle(TAU * f32::from(n) / f32::from(DISC_SIDES)) * radius;
    (0..DISC_SIDES).map(|n| centre + spoke(n)).collect()
}

impl Canvas {
    pub fn new(image: RgbImage) -> Self {
        Self { image, glyphs: lettering::all().into_iter().collect() }
    }

    /// Fills the union of some polygons.
    pub fn fill(&mut self, polygons: impl IntoIterator<Item = Vec<Vec2>>, color: Rgb) {
        // For each pixel, a bit for each of its samples that is covered.
        let (mut covered, size) =
            (BTreeMap::<[u32; 2], u16>::new(), UVec2::from(self.image.dimensions()));
        for polygon in polygons {
            let bounds =
                polygon.iter().fold(Rect::EMPTY, |bounds, point| bounds.union_point(*point));
            let (first, end) = (bounds.min.as_uvec2(), bounds.max.ceil().as_uvec2().min(size));
            for pixel in (first.y..end.y).flat_map(|y| (first.x..end.x).map(move |x| uvec2(x, y))) {
                let sample = |n: u16| {
                    pixel.as_vec2()
                        + (vec2((n % SAMPLES).into(), (n / SAMPLES).into()) + 0.5)
                            / f32::from(SAMPLES)
                };
                let inside = (0..SAMPLES * SAMPLES).filter(|n| contains(&polygon, sample(*n)));
                *covered.entry(pixel.into()).or_default() |= inside.map(|n| 1 << n).sum::<u16>();
            }
        }
        for ([x, y], samples) in covered {
            let (pixel, share) = (
                self.image.get_pixel_mut(x, y),
                samples.count_ones() as f32 / f32::from(SAMPLES * SAMPLES),
            );
            pixel.0 = palette::mix(pixel.0, color, share);
        }
    }

    /// A line through some points, with round ends.
    pub fn line(&mut self, points: &[Vec2], width: f32, color: Rgb) {
        let pieces = points.windows(2).flat_map(|ends| {
            let (from, to) = (ends[0], ends[1]);
            let (count, side) = (
                (from.distance(to) / PIECE_PIXELS).ceil(),
                (to - from).normalize_or_zero().perp() * width / 2.0,
            );
            (0..count as u16).map(move |n| {
                let [a, b] = [n, n + 1].map(|n| from.lerp(to, f32::from(n) / count));
                vec![a + side, b + side, b - side, a - side]
            })
        });
        self.fill(pieces.chain(points.iter().map(|point| disc(*point, width / 2.0))), color);
    }

    pub fn text_width(&self, words: &str, size: f32) -> f32 {
        words
            .chars()
            .filter_map(|letter| self.glyphs.get(&letter))
            .map(|glyph| glyph.advance * size / 1000.0)
            .sum()
    }

    /// Writes from a point on the baseline. A letter that the typeface lacks is left out.
    pub fn text(&mut self, mut at: Vec2, words: &str, size: f32, color: Rgb) {
        let (mut polygons, scale) = (Vec::new(), vec2(size, -size) / 1000.0);
        for glyph in words.chars().filter_map(|letter| self.glyphs.get(&letter)) {
            polygons.extend(
                glyph
                    .polygons
                    .iter()
                    .map(|polygon| polygon.iter().map(|point| at + point * scale).collect()),
            );
            at.x += glyph.advance * scale.x;
        }
        self.fill(polygons, color);
    }
}
