//! Draws the `map.png` that comes with an imported landscape: its ground cover, with hill shading.

use bevy::math::{UVec2, uvec2};
use image::RgbImage;

use super::layers::Layers;

/// The length of the map's longer side.
const MAP_PIXELS: f64 = 1024.0;

/// The grid's first row is at the top, and the light comes from the top left.
pub(super) fn preview_map(layers: &Layers) -> RgbImage {
    let (metres, cells) = (layers.survey.metres(), layers.survey.size().as_dvec2());
    let pixels = (metres / metres.max_element() * MAP_PIXELS).round().as_uvec2().max(UVec2::ONE);
    RgbImage::from_fn(pixels.x, pixels.y, |x, y| {
        let cell = ((uvec2(x, y).as_dvec2() + 0.5) / pixels.as_dvec2() * cells).as_uvec2();
        let light = (1.0 + 0.8 * layers.gradient(cell).element_sum()).clamp(0.45, 1.55) as f32;
        layers.cover(cell).color().map(|channel| (f32::from(channel) * light) as u8).into()
    })
}
