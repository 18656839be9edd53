//! Draws the view from the air: the land with its burnt area, the fire's front, its isochrones, the
//! houses and the people. The land's texture is made again only when the camera or the fire has
//! moved.

use std::sync::Arc;

use bevy::math::{DVec2, dvec2, uvec2};
use bevy::prelude::*;
use bevy_egui::egui::{self, Color32, ColorImage, Pos2, Rect, TextureHandle, TextureOptions};

use super::camera::{AirCamera, TILT};
use crate::frame::ArrivalMap;
use crate::ui::context::Egui;
use crate::ui::map::Map;
use crate::ui::map::markers::{ring, tag};
use crate::ui::widgets::{EMBER, TEXT, hours_and_minutes, rgb};
use crate::view::maps::{BEYOND, Isochrone, Relief, SampleGrid, isochrones};
use crate::view::{Eye, ViewState};
use crate::world::ChunkStore;
use crate::world::map::{cells, place_of};

/// The picture of the land has up to this many texels across the screen.
const TEXELS: f64 = 360.0;
/// The sampling grid may reach up to 65 texels beyond that.
const TEXTURE_SIDE: usize = 448;
/// The relief's mesh is this much coarser than its texture.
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
    fn refresh(&mut self, context: &egui::Context, view: &ViewState, grid: SampleGrid) {
        let has_moved = self.relief.as_ref().is_none_or(|known| known.grid != grid);
        if has_moved || !Arc::ptr_eq(&self.store, &view.store) {
            let landscape = view.store.blueprint().landscape.as_ref();
            self.relief = landscape.map(|landscape| Relief::new(landscape, grid));
            (self.store, self.arrivals) = (Arc::clone(&view.store), None);
        }
        let arrivals = &view.frame.arrivals;
        let is_stale = self.arrivals.as_ref().is_none_or(|known| !known.is(arrivals));
        if let Some(relief) = self.relief.as_ref().filter(|_| is_stale) {
            let seconds = grid.seconds(arrivals);
            let pixels = relief.colors(&seconds).map(rgb);
            // A new texture would be missing for a frame, so each picture goes in a corner of the
            // same one.
            let blank = || ColorImage::filled([TEXTURE_SIDE; 2], Color32::BLACK);
            let load = || context.load_texture("land", blank(), TextureOptions::LINEAR);
            let texture = self.texture.get_or_insert_with(load);
            let picture = ColorImage::new(grid.size.as_usizevec2().into(), pixels.collect());
            texture.set_partial([0, 0], picture, TextureOptions::LINEAR);
            self.lines = isochrones(grid, &seconds, view.frame.fire.real_seconds);
            self.front = arrivals.front().map(place_of).collect();
            self.arrivals = Some(arrivals.clone());
        }
    }
}

/// Its rows go from north to south, so nearer hills cover further ones.
fn land(grid: SampleGrid, map: &Map, texture: egui::TextureId) -> egui::Mesh {
    let (mut mesh, quads) = (egui::Mesh::with_texture(texture), grid.size / TEXELS_PER_QUAD);
    for texel in cells(quads + 1).map(|vertex| vertex * TEXELS_PER_QUAD) {
        let uv = ((texel.as_vec2() + 0.5) / TEXTURE_SIDE as f32).to_array().into();
        let pos = map.point(grid.place(texel.as_dvec2()));
        mesh.vertices.push(egui::epaint::Vertex { pos, uv, color: Color32::WHITE });
    }
    for quad in cells(quads) {
        let corners =
            [(0, 0), (1, 0), (0, 1), (1, 0), (1, 1), (0, 1)].map(|(x, y)| quad + uvec2(x, y));
        mesh.indices.extend(corners.map(|corner| corner.y * (quads.x + 1) + corner.x));
    }
    mesh
}

/// The isochrones go from blue for the oldest to yellow for the newest. Each is labelled with its
/// time where it is furthest from the fire's origin.
fn draw_isochrones(map: &Map, lines: &[Isochrone]) {
    let (oldest, newest) = (rgb([120, 170, 255]), rgb([255, 236, 150]));
    let color = |n: usize| oldest.lerp_to_gamma(newest, (n + 1) as f32 / lines.len() as f32);
    for (n, line) in lines.iter().enumerate() {
        let segments = line.pieces.iter().map(|ends| ends.map(|end| map.point(end)));
        map.painter.extend(segments.map(|ends| egui::Shape::line_segment(ends, (1.2, color(n)))));
    }
    let Some(&[origin, _]) = lines.iter().flat_map(|line| &line.pieces).next() else { return };
    // No label may cover a fire that is still small.
    let mut taken = vec![Rect::from_center_size(map.point(origin), egui::vec2(70.0, 40.0))];
    for (n, line) in lines.iter().enumerate().rev() {
        let is_free = |at: Pos2| {
            map.area.shrink(24.0).contains(at) && !taken.iter().any(|it| it.contains(at))
        };
        let places = line.pieces.iter().map(|[from, _]| (from.distance(origin), map.point(*from)));
        let furthest = places.filter(|(_, at)| is_free(*at)).max_by(|a, b| a.0.total_cmp(&b.0));
        if let Some((_, at)) = furthest {
            let area = tag(&map.painter, at, hours_and_minutes(line.second), color(n));
            taken.push(area.expand2(area.size() / 2.0 + egui::vec2(8.0, 6.0)));
        }
    }
}

/// Each burning cell is a yellow square on a larger orange one.
fn draw_front(map: &Map, front: &[DVec2]) {
    let mut flames = egui::Mesh::default();
    let side = (12.0 / map.metres_per_point as f32).max(2.0);
    for (size, color) in [(side + 3.0, rgb([255, 130, 0])), (side * 0.7, rgb([255, 240, 110]))] {
        for at in front.iter().map(|place| map.point(*place)).filter(|at| map.area.contains(*at)) {
            flames.add_colored_rect(Rect::from_center_size(at, egui::Vec2::splat(size)), color);
        }
    }
    map.painter.add(flames);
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
    let grid = SampleGrid::over(camera.centre - half, camera.centre + half, TEXELS);
    scene.refresh(&egui, &view, grid);
    let Some((relief, texture)) = scene.relief.as_ref().zip(scene.texture.as_ref()) else { return };
    let to = camera.projection(screen, relief);
    let map = Map {
        painter,
        area: screen,
        metres_per_point: camera.metres_per_point,
        foreshortening: TILT.x as f32,
        projection: Box::new(move |place| to.point(place)),
    };
    map.painter.rect_filled(screen, 0, rgb(BEYOND));
    map.painter.add(land(relief.grid, &map, texture.id()));
    draw_front(&map, &scene.front);
    draw_isochrones(&map, &scene.lines);
    for house in view.store.blueprint().houses() {
        let is_ruin = !view.frame.burn.is_standing(house.key, &house.thing);
        let area = Rect::from_center_size(map.point_of(house.position()), egui::Vec2::splat(4.0));
        map.painter.rect_filled(area, 0, if is_ruin { Color32::BLACK } else { TEXT });
    }
    let player = Eye { position: view.feet(), look: view.frame.player.look };
    map.draw_people(&view.frame, view.ghost, player);
    map.label(map.point_of(player.position), "You", TEXT);
    if let Some(target) = camera.target {
        ring(&map.painter, map.point(target), 8.0, EMBER);
    }
    map.draw_north(&view.store);
    map.draw_scale(screen.right_top() + egui::vec2(-40.0, 28.0));
}
