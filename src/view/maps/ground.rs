//! A picture of a level's natural ground from straight above, at any scale: its cover, with hill shading.

use bevy::math::{DVec2, UVec2, dvec2, uvec2};
use image::RgbImage;

use crate::render::Rgb;
use crate::view::scene::palette;
use crate::world::Blueprint;
use crate::world::landscape::{Layer, cover_of_fuel};
use crate::world::map::{cell_at, cells, grid_index};

/// The colour of all that is past a landscape's edge.
pub(super) const BEYOND: Rgb = [40, 46, 60];
/// Pixels up to this large are drawn from a landscape's fine layer.
const FINE_METRES: f64 = 48.0;
/// A slope is taken over at least this much on each side, which hides the steps in a source's heights.
const SHADING_METRES: f64 = 24.0;
const MAX_SHADING_PIXELS: u32 = 16;

/// A rectangle of the world, and the pixels that it is cut into.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MapArea {
    pub north_west: DVec2,
    pub metres_per_pixel: f64,
    pub size: UVec2,
}

impl MapArea {
    /// From one corner to the other, with so many pixels along its longer side.
    pub fn between([least, most]: [DVec2; 2], pixels: u32) -> Self {
        let metres_per_pixel = (most - least).max_element() / f64::from(pixels);
        let size = ((most - least) / metres_per_pixel).round().as_uvec2().max(UVec2::ONE);
        Self { north_west: least, metres_per_pixel, size }
    }

    pub fn south_east(&self) -> DVec2 {
        self.north_west + self.size.as_dvec2() * self.metres_per_pixel
    }

    /// The place at the middle of a pixel.
    pub fn place(&self, pixel: UVec2) -> DVec2 {
        self.north_west + (pixel.as_dvec2() + 0.5) * self.metres_per_pixel
    }
}

/// It leaves out what the level paints and places. The light comes from the top left.
pub fn ground_picture(blueprint: &Blueprint, area: MapArea) -> RgbImage {
    let apart = ((SHADING_METRES / area.metres_per_pixel).ceil() as u32).min(MAX_SHADING_PIXELS);
    let north_west = area.north_west - f64::from(apart) * area.metres_per_pixel;
    let wider = MapArea { north_west, size: area.size + 2 * apart, ..area };
    let layer = if area.metres_per_pixel <= FINE_METRES { Layer::Fine } else { Layer::Coarse };
    let mut sampler = blueprint.sampler();
    let height = |pixel: UVec2| match &mut sampler {
        Some(sampler) => sampler.bilinear_sample(layer, wider.place(pixel)).0,
        None => blueprint.height(wider.place(pixel)),
    };
    let heights: Vec<f64> = cells(wider.size).map(height).collect();
    RgbImage::from_fn(area.size.x, area.size.y, |x, y| {
        let (own, place) = (uvec2(x, y) + apart, area.place(uvec2(x, y)));
        let rise = |axis: UVec2| {
            heights[grid_index(own + axis * apart, wider.size)]
                - heights[grid_index(own - axis * apart, wider.size)]
        };
        let gradient = dvec2(rise(UVec2::X), rise(UVec2::Y))
            / (2.0 * f64::from(apart) * area.metres_per_pixel);
        let cover = match sampler.as_mut().zip(blueprint.landscape.as_ref()) {
            Some((_, landscape)) if !landscape.survey.contains(place) => return BEYOND.into(),
            Some((sampler, _)) if layer == Layer::Fine => {
                cover_of_fuel(sampler.fuel(cell_at(place)))
            }
            Some((sampler, _)) => cover_of_fuel(sampler.bilinear_sample(layer, place).1),
            None => blueprint.generated_cover(cell_at(place), gradient.length()),
        };
        palette::shade(cover.color(), (1.0 + 0.7 * gradient.element_sum()).clamp(0.5, 1.45) as f32)
            .into()
    })
}
