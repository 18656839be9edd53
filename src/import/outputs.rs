//! The scenario and the map that go with a baked landscape.

use bevy::math::{DVec2, UVec2, dvec2, uvec2};
use image::RgbImage;

use super::fuel_grid::gradient;
use super::land::Land;
use crate::view::palette;
use crate::world::Cover;
use crate::world::landscape::cover_of_fuel;

pub(super) const LANDSCAPE_FILE: &str = "landscape.bbland";
const MAP_PIXELS: f64 = 1024.0;
/// The player starts this far north and west of the fire, out of the wind's way.
const START_METRES: DVec2 = dvec2(-30.0, -30.0);

impl Land {
    fn size(&self) -> UVec2 {
        self.survey.size()
    }

    fn cover(&self, cell: UVec2) -> Cover {
        let cell = cell.min(self.size() - 1);
        cover_of_fuel(self.fuels[cell.y as usize * self.size().x as usize + cell.x as usize])
    }

    fn gradient(&self, cell: UVec2) -> DVec2 {
        gradient(&self.heights, self.size(), self.survey.cell_metres.into(), cell)
    }

    /// Gentle, open ground near the middle that burns all round, if anything burns.
    fn fire_site(&self) -> Option<DVec2> {
        let stride = (self.size() / 256).max(UVec2::ONE);
        let rows = (0..self.size().y).step_by(stride.y as usize);
        let cells = rows
            .flat_map(|y| (0..self.size().x).step_by(stride.x as usize).map(move |x| uvec2(x, y)));
        let cost_of = |cell: UVec2| match self.cover(cell) {
            Cover::Grass | Cover::Wheat => 0.0,
            Cover::Scrub => 50.0,
            Cover::Forest => 150.0,
            _ => 1e6,
        };
        let costs = cells.filter(|cell| cost_of(*cell) < 1e6).map(|cell| {
            let around: f64 = (0..9)
                .map(|n| cost_of((cell + uvec2(n % 3, n / 3)).saturating_sub(UVec2::ONE)))
                .sum();
            (
                around
                    + 3000.0 * self.gradient(cell).length()
                    + self.survey.place_of(cell).length(),
                cell,
            )
        });
        costs.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, cell)| self.survey.place_of(cell).round())
    }

    pub fn scenario(&self, name: &str, notes: &mut Vec<String>) -> String {
        let (site, metres) = (self.fire_site(), self.survey.metres().round());
        notes.extend(
            site.is_none().then(|| "Nothing on it burns, so its scenario has no fire.".to_owned()),
        );
        let start = site.unwrap_or_default() + START_METRES;
        let fire = |at: DVec2| {
            format!("\n[[fire]]\nx = {}\nz = {}\nto_z = {}\n", at.x, at.y - 6.0, at.y + 6.0)
        };
        [
            format!(
                "# {} m from west to east, and {} m from north to south. Its middle is (0, 0).",
                metres.x, metres.y
            ),
            format!(
                "name = {}\nlandscape = \"{LANDSCAPE_FILE}\"\nfire_speed = 10    # times faster than life\nhour = 16",
                toml::Value::from(name)
            ),
            format!("start = {{ x = {}, z = {}, facing = 135 }}\n", start.x, start.y),
            format!("[[wind]]\nspeed = 8    # m/s at 10 m in the open, as a forecast gives it\ntoward = 90\n{}", site.map(fire).unwrap_or_default()),
        ]
        .join("\n")
    }

    /// The fuels, shaded by a sun at the top left. The grid's first row is at the top.
    pub fn map(&self) -> RgbImage {
        let metres = self.survey.metres();
        let pixels =
            (metres / metres.max_element() * MAP_PIXELS).round().as_uvec2().max(UVec2::ONE);
        RgbImage::from_fn(pixels.x, pixels.y, |x, y| {
            let cell = ((uvec2(x, y).as_dvec2() + 0.5) / pixels.as_dvec2()
                * self.size().as_dvec2())
            .as_uvec2();
            let light = (1.0 + 0.8 * self.gradient(cell).element_sum()).clamp(0.45, 1.55);
            palette::shade(palette::ground(self.cover(cell)), light as f32).into()
        })
    }
}
