//! The land, the fire, its lines of equal time, and the people.

use std::sync::Arc;

use bevy::math::{DVec2, dvec2, uvec2};
use bevy::prelude::*;
use bevy_egui::egui::{
    self, Color32, ColorImage, Painter, Pos2, Rect, TextureHandle, TextureOptions,
};

use super::camera::{AirCamera, Projection, TILT};
use crate::fire::Cell;
use crate::frame::ArrivalMap;
use crate::ui::context::Egui;
use crate::ui::markers::{self, label};
use crate::ui::widgets::{EMBER, TEXT, hours_and_minutes};
use crate::view::ViewState;
use crate::view::aerial::{BEYOND, Isochrone, Lattice, Relief, isochrones};
use crate::world::ChunkStore;
use crate::world::map::{cells, place_of};

/// The picture of the land has up to this many texels across the screen.
const TEXELS: f64 = 360.0;
/// A lattice reaches up to 65 texels beyond that.
const TEXTURE_SIDE: usize = 448;
/// Its mesh has a vertex for each so many of them.
const TEXELS_PER_QUAD: u32 = 4;
/// Ground this much higher or lower than the middle may come into view from beyond the edge.
const RELIEF_METRES: f64 = 700.0;

#[derive(Resource, Default)]
pub(super) struct AirScene {
    pub relief: Option<Relief>,
    texture: Option<TextureHandle>,
    lines: Vec<Isochrone>,
    front: Vec<DVec2>,
    /// What those were made from.
    store: Arc<ChunkStore>,
    arrivals: Option<ArrivalMap>,
}

impl AirScene {
    fn refresh(&mut self, context: &egui::Context, view: &ViewState, lattice: Lattice) {
        if !Arc::ptr_eq(&self.store, &view.store)
            || self.relief.as_ref().is_none_or(|known| known.lattice != lattice)
        {
            self.relief =
                view.store.blueprint().landscape.as_ref().map(|real| Relief::new(real, lattice));
            (self.store, self.arrivals) = (Arc::clone(&view.store), None);
        }
        let arrivals = &view.frame.arrivals;
        let is_stale = self.arrivals.as_ref().is_none_or(|known| !known.is(arrivals));
        if let Some(relief) = self.relief.as_ref().filter(|_| is_stale) {
            let seconds = lattice.seconds(arrivals);
            let pixels = relief.colors(&seconds).map(markers::color);
            // One of a new size would be missing for a frame, so each picture goes in a corner of the same.
            let blank = || ColorImage::filled([TEXTURE_SIDE; 2], Color32::BLACK);
            let texture = self.texture.get_or_insert_with(|| {
                context.load_texture("land", blank(), TextureOptions::LINEAR)
            });
            let picture = ColorImage::new(lattice.size.as_usizevec2().into(), pixels.collect());
            texture.set_partial([0, 0], picture, TextureOptions::LINEAR);
            self.lines = isochrones(lattice, &seconds, view.frame.fire.real_seconds as u32);
            (self.front, self.arrivals) =
                (arrivals.front().map(place_of).collect(), Some(arrivals.clone()));
        }
    }
}

/// Its rows go from north to south, so nearer hills cover further ones.
fn land(lattice: Lattice, to: &Projection, texture: egui::TextureId) -> egui::Mesh {
    let (mut mesh, quads) = (egui::Mesh::with_texture(texture), lattice.size / TEXELS_PER_QUAD);
    for texel in cells(quads + 1).map(|vertex| vertex * TEXELS_PER_QUAD) {
        let uv = ((texel.as_vec2() + 0.5) / TEXTURE_SIDE as f32).to_array().into();
        let pos = to.point(lattice.place(texel.as_dvec2()));
        mesh.vertices.push(egui::epaint::Vertex { pos, uv, color: Color32::WHITE });
    }
    for quad in cells(quads) {
        let corners =
            [(0, 0), (1, 0), (0, 1), (1, 0), (1, 1), (0, 1)].map(|(x, y)| quad + uvec2(x, y));
        mesh.indices.extend(corners.map(|corner| corner.y * (quads.x + 1) + corner.x));
    }
    mesh
}

/// From blue for the oldest to yellow for the newest, each with its time where it is furthest out.
fn draw_lines(painter: &Painter, to: &Projection, lines: &[Isochrone]) {
    let color = |n: usize| {
        Color32::from_rgb(120, 170, 255)
            .lerp_to_gamma(Color32::from_rgb(255, 236, 150), (n + 1) as f32 / lines.len() as f32)
    };
    for (n, line) in lines.iter().enumerate() {
        painter.extend(
            line.pieces.iter().map(|ends| {
                egui::Shape::line_segment(ends.map(|end| to.point(end)), (1.2, color(n)))
            }),
        );
    }
    let origin =
        lines.iter().flat_map(|line| &line.pieces).next().map_or(DVec2::ZERO, |ends| ends[0]);
    // No label may cover a fire that is still small.
    let mut taken = vec![Rect::from_center_size(to.point(origin), egui::vec2(70.0, 40.0))];
    for (n, line) in lines.iter().enumerate().rev() {
        let is_free = |at: Pos2| {
            painter.clip_rect().shrink(24.0).contains(at)
                && !taken.iter().any(|area| area.contains(at))
        };
        let places =
            line.pieces.iter().map(|ends| ends[0]).filter(|place| is_free(to.point(*place)));
        if let Some(place) =
            places.max_by(|a, b| a.distance_squared(origin).total_cmp(&b.distance_squared(origin)))
        {
            let area =
                label(painter, to.point(place), hours_and_minutes(line.second.into()), color(n));
            taken.push(area.expand2(area.size() / 2.0 + egui::vec2(8.0, 6.0)));
        }
    }
}

fn draw_scale(painter: &Painter, metres_per_point: f64) {
    let tens = 10f64.powf((150.0 * metres_per_point).log10().floor());
    let metres = [5.0, 2.0]
        .map(|n| n * tens)
        .into_iter()
        .find(|metres| *metres < 150.0 * metres_per_point)
        .unwrap_or(tens);
    let start = painter.clip_rect().right_top() + egui::vec2(-24.0, 40.0);
    let end = start - egui::Vec2::X * (metres / metres_per_point) as f32;
    painter.line_segment([start, end], (3.0, TEXT));
    let words =
        if metres < 1000.0 { format!("{metres} m") } else { format!("{} km", metres / 1000.0) };
    label(painter, start.lerp(end, 0.5) - egui::vec2(0.0, 14.0), words, TEXT);
}

pub(super) fn show(
    egui: Res<Egui>,
    view: Res<ViewState>,
    camera: Res<AirCamera>,
    mut scene: ResMut<AirScene>,
) {
    let (screen, painter) = (egui.content_rect(), egui.layer_painter(egui::LayerId::background()));
    let half = camera.metres(dvec2(screen.width().into(), screen.height().into()) / 2.0);
    let half = half + DVec2::Y * (RELIEF_METRES * TILT.y / TILT.x).min(half.y);
    scene.refresh(&egui, &view, Lattice::over(camera.centre - half, camera.centre + half, TEXELS));
    let Some((relief, texture)) = scene.relief.as_ref().zip(scene.texture.as_ref()) else { return };
    let to = camera.projection(screen, relief);
    painter.rect_filled(screen, 0, markers::color(BEYOND));
    painter.add(land(relief.lattice, &to, texture.id()));

    let mut flames = egui::Mesh::default();
    let side = (12.0 / camera.metres_per_point as f32).max(2.0);
    for (size, color) in [
        (side + 3.0, Color32::from_rgb(255, 130, 0)),
        (side * 0.7, Color32::from_rgb(255, 240, 110)),
    ] {
        for at in scene.front.iter().map(|place| to.point(*place)).filter(|at| screen.contains(*at))
        {
            flames.add_colored_rect(Rect::from_center_size(at, egui::Vec2::splat(size)), color);
        }
    }
    painter.add(flames);
    draw_lines(&painter, &to, &scene.lines);

    let point = |position| to.point(place_of(Cell::containing(position)));
    for house in view.store.blueprint().houses() {
        let is_ruin = !view.frame.burn.is_standing(house.key, &house.thing);
        let area = Rect::from_center_size(point(house.position()), egui::Vec2::splat(4.0));
        painter.rect_filled(area, 0, if is_ruin { Color32::BLACK } else { TEXT });
    }
    markers::people(&painter, &view.frame, view.ghost, point);
    painter.circle(point(view.feet()), 5.0, Color32::WHITE, (1.5, Color32::BLACK));
    label(&painter, point(view.feet()) - egui::vec2(0.0, 17.0), "You".to_owned(), TEXT);
    if let Some(target) = camera.target {
        markers::ring(&painter, to.point(target), 8.0, EMBER);
    }
    draw_scale(&painter, camera.metres_per_point);
    let north = markers::true_bearing(&view.store, 0.0) * vec2(1.0, TILT.x as f32);
    markers::north_arrow(&painter, screen.right_top() + egui::vec2(-37.0, 66.0), north.normalize());
}
