//! A level's map as a picture to save: the land with its roads and houses, marks for the fire and the
//! start, a north arrow, and a footer with the scale and the legend.

use bevy::math::{DVec2, Vec2, uvec2, vec2};
use image::{RgbImage, imageops};

use super::canvas::{Canvas, disc};
use super::colors::{HOUSE, chance_color};
use super::ground::{BEYOND, MapArea, ground_picture};
use crate::odds::{DISCLAIMER, Odds};
use crate::render::Rgb;
use crate::view::scene::palette;
use crate::world::map::cells;
use crate::world::{Blueprint, Cover, Placed, Stroke};

const MAP_PIXELS: u32 = 1024;
/// A narrow map is centred in this width, which the footer needs.
const MIN_WIDTH: u32 = 900;
const FOOTER_PIXELS: u32 = 112;
const MARGIN: f32 = 16.0;
const TEXT_SIZE: f32 = 17.0;
const PAPER: Rgb = [27, 19, 24];
const INK: Rgb = [246, 236, 218];
const FIRE: Rgb = [255, 70, 30];
const START: Rgb = [90, 230, 255];
const ROAD: Rgb = [226, 200, 160];

/// What a sheet shows of a level, besides its land and its houses.
pub struct LevelMarks<'a> {
    pub strokes: Vec<(Cover, &'a Stroke)>,
    /// The two ends of each line of fire.
    pub fires: Vec<[DVec2; 2]>,
    pub start: DVec2,
    pub wind_metres_per_second: f64,
    /// Where the wind blows toward, from true north.
    pub wind_degrees: f64,
}

/// What a sheet shows.
pub struct MapSheet<'a> {
    pub marks: LevelMarks<'a>,
    pub blueprint: &'a Blueprint,
    /// The north-west and south-east corners.
    pub corners: [DVec2; 2],
    /// The odds of burning, and the words that say of what fires.
    pub odds: Option<(&'a Odds, String)>,
}

impl Cover {
    /// The colour of a stroke of it on a map. A road must stand out from bare ground.
    pub fn stroke_color(self) -> Rgb {
        if self == Self::Road { ROAD } else { self.color() }
    }
}

fn square(centre: Vec2, half: f32) -> Vec<Vec2> {
    [vec2(-1.0, -1.0), vec2(1.0, -1.0), vec2(1.0, 1.0), vec2(-1.0, 1.0)]
        .map(|corner| centre + corner * half)
        .into()
}

fn mark_fire(canvas: &mut Canvas, at: Vec2) {
    let triangle = |size: f32| {
        [vec2(0.0, -1.2), vec2(1.05, 0.7), vec2(-1.05, 0.7)].map(|corner| at + corner * size).into()
    };
    canvas.fill([triangle(10.5)], INK);
    canvas.fill([triangle(7.5)], FIRE);
}

fn mark_start(canvas: &mut Canvas, at: Vec2) {
    for (radius, color) in [(8.5, PAPER), (6.5, START), (2.5, PAPER)] {
        canvas.fill([disc(at, radius)], color);
    }
}

/// A disc with an arrow toward so many degrees right of the top, and a caption under it.
fn draw_arrow(canvas: &mut Canvas, middle: Vec2, degrees: f64, caption: &str) {
    let along = Vec2::from_angle(degrees.to_radians() as f32).rotate(Vec2::NEG_Y);
    let corners = [vec2(15.0, 0.0), vec2(-11.0, 8.0), vec2(-6.0, 0.0), vec2(-11.0, -8.0)];
    canvas.fill([disc(middle, 20.0)], PAPER);
    canvas.fill([corners.map(|corner| middle + along.rotate(corner)).into()], INK);
    let half = Vec2::X * canvas.text_width(caption, TEXT_SIZE) / 2.0;
    canvas.line(&[-half, half].map(|end| middle + end + Vec2::Y * 33.0), 20.0, PAPER);
    canvas.text(middle - half + Vec2::Y * 39.0, caption, TEXT_SIZE, INK);
}

/// A bar that ends at `right`. Its length is 1, 2 or 5 times a power of ten.
fn draw_scale(canvas: &mut Canvas, right: Vec2, metres_per_pixel: f64) {
    let (metres, words) = scale_bar(160.0 * metres_per_pixel);
    let left = right - Vec2::X * (metres / metres_per_pixel) as f32;
    canvas.line(&[left - Vec2::Y * 8.0, left, right, right - Vec2::Y * 8.0], 2.0, INK);
    canvas.text(
        left - Vec2::X * (canvas.text_width(&words, TEXT_SIZE) + 8.0),
        &words,
        TEXT_SIZE,
        INK,
    );
}

/// The longest round length that is under so many metres, and its name.
pub fn scale_bar(longest: f64) -> (f64, String) {
    let tens = 10f64.powf(longest.log10().floor());
    let metres = [5.0 * tens, 2.0 * tens].into_iter().find(|it| *it < longest).unwrap_or(tens);
    (metres, if metres < 1e3 { format!("{metres} m") } else { format!("{} km", metres / 1e3) })
}

/// Writes a row of the legend from a point on its baseline.
fn draw_keys<'a>(
    canvas: &mut Canvas,
    mut at: Vec2,
    keys: impl IntoIterator<Item = (Rgb, &'a str)>,
) {
    for (color, name) in keys {
        let symbol = at + vec2(8.0, -6.0);
        match color {
            FIRE => mark_fire(canvas, symbol),
            START => mark_start(canvas, symbol),
            _ => canvas.fill([square(symbol, 7.0)], color),
        }
        canvas.text(at + Vec2::X * 22.0, name, TEXT_SIZE, INK);
        at.x += canvas.text_width(name, TEXT_SIZE) + 38.0;
    }
}

impl MapSheet<'_> {
    fn draw_land(&self, area: MapArea) -> Canvas {
        let mut image = ground_picture(self.blueprint, area);
        for (pixel, at) in image.pixels_mut().zip(cells(area.size)) {
            let chance =
                self.odds.as_ref().map_or(0.0, |(odds, _)| odds.chance(odds.at(area.place(at))));
            pixel.0 =
                palette::mix(pixel.0, chance_color(chance), if chance > 0.0 { 0.8 } else { 0.0 });
        }
        let mut canvas = Canvas::new(image);
        let point = |place: DVec2| ((place - area.north_west) / area.metres_per_pixel).as_vec2();
        let pixels = |metres: f64| (metres / area.metres_per_pixel) as f32;
        for (cover, stroke) in &self.marks.strokes {
            let points: Vec<Vec2> = stroke.line().map(point).collect();
            canvas.line(&points, pixels(stroke.width.0).max(1.1), cover.stroke_color());
        }
        // A house is never too small to see, and has a shadow to set it off from pale ground.
        for (shift, color) in [(Vec2::splat(0.8), PAPER), (Vec2::ZERO, HOUSE)] {
            let shapes = |house: &Placed| {
                [
                    house.corners().map(|at| point(at) + shift).into(),
                    square(point(house.centre()) + shift, 1.0),
                ]
            };
            canvas.fill(self.blueprint.houses().flat_map(shapes), color);
        }
        for ends in self.marks.fires.iter().map(|ends| ends.map(point)) {
            canvas.line(&ends, 3.0, FIRE);
            mark_fire(&mut canvas, ends[0].midpoint(ends[1]));
        }
        mark_start(&mut canvas, point(self.marks.start));
        canvas
    }

    pub fn draw(&self) -> RgbImage {
        let area = MapArea::between(self.corners, MAP_PIXELS);
        let size = area.size.max(uvec2(MIN_WIDTH, 160));
        let ground = |_, y| if y < size.y { BEYOND } else { PAPER }.into();
        let mut canvas = Canvas::new(RgbImage::from_fn(size.x, size.y + FOOTER_PIXELS, ground));
        let inset = (size - area.size).as_i64vec2() / 2;
        imageops::replace(&mut canvas.image, &self.draw_land(area).image, inset.x, inset.y);

        let (north, right) = (self.blueprint.north_degrees(), size.x as f32 - MARGIN);
        draw_arrow(&mut canvas, vec2(right - 26.0, 36.0), north, "North");
        if self.marks.wind_metres_per_second > 0.0 {
            draw_arrow(
                &mut canvas,
                vec2(MARGIN + 50.0, 36.0),
                north + self.marks.wind_degrees,
                &format!("Wind {:.0} m/s", self.marks.wind_metres_per_second),
            );
        }
        let row = |number: f32| vec2(MARGIN, size.y as f32 + 30.0 + 32.0 * number);
        let covers = [
            (Cover::Grass, "Grass"),
            (Cover::Wheat, "Tall grass"),
            (Cover::Scrub, "Scrub"),
            (Cover::Forest, "Forest"),
            (Cover::Rock, "Rock"),
            (Cover::Road, "Bare"),
            (Cover::Cobbles, "Built up"),
            (Cover::Water, "Water"),
        ];
        draw_keys(
            &mut canvas,
            row(1.0),
            [(FIRE, "Fire"), (START, "Start"), (HOUSE, "House"), (ROAD, "Road or break")],
        );
        draw_scale(&mut canvas, row(1.0).with_x(right), area.metres_per_pixel);
        canvas.text(row(2.0), DISCLAIMER, TEXT_SIZE, [255, 150, 60]);
        let Some((_, caption)) = &self.odds else {
            draw_keys(&mut canvas, row(0.0), covers.map(|(cover, name)| (cover.color(), name)));
            return canvas.image;
        };
        canvas.text(row(0.0), caption, TEXT_SIZE, INK);
        let steps = [(0.05, "5%"), (0.25, "25%"), (0.5, "50%"), (0.75, "75%"), (1.0, "100%")];
        let after = row(0.0) + Vec2::X * (canvas.text_width(caption, TEXT_SIZE) + MARGIN);
        draw_keys(&mut canvas, after, steps.map(|(chance, name)| (chance_color(chance), name)));
        canvas.image
    }
}
