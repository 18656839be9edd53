//! The colour of wild ground at any place. The chunks and the far land both take it from here, so they match.

use crate::fire::Cell;
use crate::render::Rgb;
use crate::view::scene::palette;
use crate::world::{Cover, Noise};

/// Grass and scrub drift toward these from place to place.
const LUSH: Rgb = [112, 142, 72];
const PARCHED: Rgb = [206, 168, 84];

pub struct GroundColors {
    swathes: Noise,
    patches: Noise,
}

impl Default for GroundColors {
    fn default() -> Self {
        Self { swathes: Noise::new(0, "swathes", 110), patches: Noise::new(0, "patches", 13) }
    }
}

impl GroundColors {
    /// Whether a cover blends into its neighbours. The others, such as roads, have a sharp border.
    pub fn is_wild(cover: Cover) -> bool {
        matches!(cover, Cover::Grass | Cover::Yard | Cover::Scrub | Cover::Forest)
    }

    /// A wild cover's `color`, as it is at this place.
    pub fn varied(&self, color: Rgb, place: Cell) -> Rgb {
        let dryness = self.swathes.at(place) as f32;
        // Dark ground, such as a forest's floor, varies less.
        let share = dryness.abs() * (f32::from(color[1]) / 160.0).powi(3);
        palette::mix(color, if dryness > 0.0 { PARCHED } else { LUSH }, share)
    }

    /// From 0 to 1. The ground is a shade lighter where this is over a half.
    pub fn patch(&self, place: Cell) -> f32 {
        (0.5 + 0.7 * self.patches.at(place) as f32).clamp(0.0, 1.0)
    }
}
