//! The map of the valley on the Missions screen: where each mission lies, and in which month of the
//! fire season. Its land is painted from a formula, and is not that of the missions themselves.

use bevy::prelude::*;
use bevy_egui::egui::{self, Align2, Color32, ColorImage, FontId, Sense, Shape, TextureHandle, Ui};

use crate::rng::Stream;
use crate::session::bundled::MISSIONS;
use crate::ui::map::markers::tag;
use crate::ui::widgets::{EMBER, GOLD, NIGHT, TEXT, upload};

const TEXELS: UVec2 = uvec2(600, 170);
/// For each mission in order, its month and its place, from 0 to 1 across and down the map.
const SITES: [(&str, Vec2); MISSIONS.len()] = [
    ("May", vec2(0.08, 0.72)),
    ("June", vec2(0.22, 0.42)),
    ("July", vec2(0.36, 0.66)),
    ("August", vec2(0.5, 0.24)),
    ("September", vec2(0.64, 0.68)),
    ("October", vec2(0.78, 0.56)),
    ("November", vec2(0.91, 0.3)),
];
/// The colours of the land, from the valley's floor to the snow.
const BANDS: [[u8; 3]; 6] =
    [[168, 152, 78], [122, 128, 66], [70, 98, 62], [58, 76, 62], [112, 102, 100], [222, 218, 224]];
const RIVER: Vec3 = vec3(74.0, 122.0, 168.0);

/// Value noise from 0 to 1, with a cell to each unit.
fn noise(at: Vec2) -> f32 {
    let corner = |x: f32, y: f32| {
        let cell = (at + vec2(x, y)).floor().as_i64vec2();
        (Stream::named("valley").at(cell.x, cell.y).to_bits() >> 40) as f32 / (1 << 24) as f32
    };
    let share = at.fract_gl().map(|part| part * part * (3.0 - 2.0 * part));
    let row = |y| corner(0.0, y).lerp(corner(1.0, y), share.x);
    row(0.0).lerp(row(1.0), share.y)
}

/// How far a point is across the valley from the river, which winds down from the east.
fn from_river(at: Vec2) -> f32 {
    (at.y - 0.55 - 0.1 * ops::sin(at.x * 9.0 + 2.2) - 0.03 * ops::sin(at.x * 31.0)).abs()
}

fn height(at: Vec2) -> f32 {
    let ridge = |scale: f32| (1.0 - (2.0 * noise(at * vec2(3.0, 1.0) * scale) - 1.0).abs()) / scale;
    let ridges: f32 = [3.0, 6.0, 12.0, 24.0].map(ridge).iter().sum();
    0.12 * at.x + from_river(at) * (0.5 + 1.3 * at.x) * (0.3 + 2.0 * ridges)
}

fn land() -> ColorImage {
    let color = |number: u32| {
        let texel = uvec2(number % TEXELS.x, number / TEXELS.x).as_vec2();
        let [own, beside] = [0.0, 1.0].map(|step| height((texel + step) / TEXELS.as_vec2()));
        let band = (own * 5.0).clamp(0.0, 4.999);
        let [low, high] = [0, 1].map(|next| Vec3::from(BANDS[band as usize + next].map(f32::from)));
        let shaded = low.lerp(high, band.fract()) * (0.9 + 14.0 * (beside - own)).clamp(0.55, 1.25);
        let at = texel / TEXELS.as_vec2();
        let water = ((0.016 - 0.008 * at.x - from_river(at)) * 200.0).clamp(0.0, 1.0);
        let [r, g, b] = shaded.lerp(RIVER, water).to_array().map(|part| part as u8);
        Color32::from_rgb(r, g, b)
    };
    ColorImage::new(
        TEXELS.as_usizevec2().into(),
        (0..TEXELS.element_product()).map(color).collect(),
    )
}

/// The missions that are won are gold, and `next` is ringed. Returns the number of one that was clicked.
pub(super) fn show(
    ui: &mut Ui,
    texture: &mut Option<TextureHandle>,
    is_won: [bool; MISSIONS.len()],
    next: usize,
) -> Option<usize> {
    let id = texture
        .as_ref()
        .map(TextureHandle::id)
        .unwrap_or_else(|| upload(ui.ctx(), texture, land()));
    let size = egui::vec2(1.0, TEXELS.y as f32 / TEXELS.x as f32) * ui.available_width();
    let area = ui.add(egui::Image::new((id, size)).corner_radius(4)).rect;
    let (painter, places) =
        (ui.painter_at(area), SITES.map(|(_, at)| area.lerp_inside(at.to_array())));
    painter.extend(Shape::dashed_line(&places, (1.5, TEXT), 4.0, 4.0));
    let mut clicked = None;
    for (number, at) in places.into_iter().enumerate() {
        let button = egui::Rect::from_center_size(at, egui::Vec2::splat(30.0));
        let response = ui.interact(button, ui.id().with(number), Sense::CLICK);
        let (fill, ink) = if is_won[number] { (GOLD, NIGHT) } else { (NIGHT, TEXT) };
        let rim = if number == next || response.hovered() { (3.0, EMBER) } else { (1.0, TEXT) };
        painter.circle(at, 11.0, fill, rim);
        painter.text(at, Align2::CENTER_CENTER, number + 1, FontId::proportional(14.0), ink);
        tag(&painter, at + egui::Vec2::Y * 25.0, SITES[number].0, TEXT);
        clicked = clicked.or(response.clicked().then_some(number));
    }
    clicked
}
