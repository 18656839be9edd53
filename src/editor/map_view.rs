//! The editor's map: the level from straight above, at any scale from a street to the whole landscape.
//!
//! While it is open it stands in for the camera, so every tool works on it as it does in 3D. This file
//! says what part of the level it shows, and `ui/editor/map` draws that.

use bevy::math::{DVec2, dvec2};
use bevy::prelude::*;

use crate::files::text;
use crate::world::landscape::Survey;
use crate::world::{Blueprint, WORLD_METRES};

/// Zooming in past this goes back to the 3D view.
pub(super) const NEAREST_METRES: f64 = 40.0;
/// Generated land has no edge, so its map goes out this far.
const GENERATED_METRES: f64 = 2000.0;
const ZOOM_PER_NOTCH: f64 = 1.25;

/// What the map shows. A point on the screen is from -1 to 1, right and up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MapView {
    pub middle: DVec2,
    /// From the middle of the screen to its top.
    pub half_height_metres: f64,
}

impl MapView {
    /// The whole of a landscape, or else the land round `near`.
    pub fn of_level(blueprint: &Blueprint, near: DVec2) -> Self {
        match &blueprint.landscape {
            Some(landscape) => {
                Self::round([-0.5, 0.5].map(|side| landscape.survey.metres() * side))
            }
            None => Self { middle: near, half_height_metres: 250.0 },
        }
    }

    /// A box between two corners, with room for the cards at the edges of the screen.
    pub fn round([least, most]: [DVec2; 2]) -> Self {
        let half_height_metres = ((most - least).max_element() * 0.62).max(2.0 * NEAREST_METRES);
        Self { middle: least.midpoint(most), half_height_metres }
    }

    /// The metres from the middle to the right edge and to the top, on a screen of this width over height.
    fn half_size(&self, aspect: f32) -> DVec2 {
        dvec2(aspect.into(), -1.0) * self.half_height_metres
    }

    pub fn place_at(&self, screen: Vec2, aspect: f32) -> DVec2 {
        self.middle + screen.as_dvec2() * self.half_size(aspect)
    }

    pub fn screen_of(&self, place: DVec2, aspect: f32) -> Vec2 {
        ((place - self.middle) / self.half_size(aspect)).as_vec2()
    }

    /// Keeps a landscape from sliding off the screen.
    pub(super) fn shift(&mut self, blueprint: &Blueprint, metres: DVec2) {
        let edge = blueprint
            .landscape
            .as_ref()
            .map_or(DVec2::splat(WORLD_METRES as f64), |land| land.survey.metres() / 2.0);
        self.middle = (self.middle + metres).clamp(-edge, edge);
    }

    /// Zooms by so many notches of the wheel, and keeps a place where it is on the screen.
    pub(super) fn zoom(&mut self, blueprint: &Blueprint, fixed: DVec2, notches: f32) {
        let furthest = blueprint.landscape.as_ref().map_or(GENERATED_METRES, |land| {
            land.survey.metres().max_element().max(GENERATED_METRES)
        });
        let wanted = (self.half_height_metres / ZOOM_PER_NOTCH.powf(notches.into())).min(furthest);
        self.shift(blueprint, (fixed - self.middle) * (1.0 - wanted / self.half_height_metres));
        self.half_height_metres = wanted;
    }
}

/// Finds a place that has been typed: a longitude and a latitude in either order, or whole metres
/// east and south.
pub fn parse_place(typed: &str, survey: Option<&Survey>) -> Result<DVec2, String> {
    const EXPECTED: &str =
        "Type a longitude and a latitude, such as -114.2, 46.7, or x and z in whole metres";
    let typed = typed.replace('\u{2212}', "-").to_uppercase();
    // With a semicolon between the two, a comma is a decimal point.
    let separators: &[char] =
        if typed.contains(';') { &[';', ' ', '°'] } else { &[',', ' ', '°'] };
    let mut numbers: Vec<f64> = Vec::new();
    for word in typed.split(separators).filter(|word| !word.is_empty()) {
        let digits = word.trim_end_matches(['N', 'E', 'S', 'W']);
        if !digits.is_empty() {
            numbers.push(
                text::number(digits, -WORLD_METRES as f64, WORLD_METRES as f64)
                    .or(Err(EXPECTED))?,
            );
        }
        numbers
            .last_mut()
            .into_iter()
            .filter(|_| word.ends_with(['S', 'W']))
            .for_each(|last| *last = -last.abs());
    }
    let pair = DVec2::from(<[f64; 2]>::try_from(numbers).or(Err(EXPECTED))?);
    match survey {
        Some(survey) if pair != pair.round() => {
            survey.locate(pair).or_else(|cause| survey.locate(pair.yx()).or(Err(cause)))
        }
        Some(survey) if !survey.contains(pair) => {
            Err("That is past the edge of the landscape".into())
        }
        _ => Ok(pair),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::world::landscape::Georeference;

    #[test]
    fn a_place_is_found_as_maps_and_people_write_it() {
        let degrees =
            Georeference::fit(|shares| Some(dvec2(-114.3, 46.8) + shares * dvec2(0.2, -0.2)));
        let survey =
            Survey { columns: 100, rows: 100, cell_metres: [100.0; 2], degrees, ..default() };
        for typed in [
            "-114.25,46.75",
            "46.75, -114.25",
            " 46.75° N, 114.25° W",
            "−114,25; 46,75",
            "-2500 -2500",
        ] {
            let found = parse_place(typed, Some(&survey)).unwrap();
            assert!(found.distance(DVec2::splat(-2500.0)) < 0.01, "{typed}: {found}");
        }
        let cause = |typed: &str| parse_place(typed, Some(&survey)).unwrap_err();
        assert!(cause("-72.6, 44.4").contains("longitude -114.3000 to -114.1000"));
        assert!(cause("Lolo").starts_with("Type") && cause("9000, 0").contains("edge"));
    }
}
