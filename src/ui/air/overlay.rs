//! What is drawn over the view from the air: the fire's isochrones, the objectives, the orders, the people, north and a scale.

use bevy::math::dvec2;
use bevy::prelude::*;
use bevy_egui::egui::{self, Pos2, Rect};

use super::orders_overlay;
use super::projection::AirLens;
use crate::editor::metres_of;
use crate::frame::ArrivalMap;
use crate::play::{AirCamera, Plan};
use crate::ui::callouts::MarkedPlaces;
use crate::ui::map::Map;
use crate::ui::map::markers::{ring, tag};
use crate::ui::objectives::draw_objectives;
use crate::ui::widgets::{EMBER, GOLD, TEXT, hours_and_minutes, rgb};
use crate::view::Eye;
use crate::view::maps::{Isochrone, SampleGrid, isochrones};
use crate::world::cell_middle;

/// Isochrones are traced on a grid of up to about this many points a side.
const GRID_POINTS: f64 = 240.0;

/// The lines, and what they were traced from.
#[derive(Default)]
pub(super) struct Traced(Vec<Isochrone>, Option<(SampleGrid, ArrivalMap)>);

/// The isochrones go from blue for the oldest to yellow for the newest. Each is labelled with its
/// time where it is furthest from the fire's origin.
fn draw_isochrones(map: &Map, lines: &[Isochrone]) {
    let (oldest, newest) = (rgb([120, 170, 255]), rgb([255, 236, 150]));
    let color = |n: usize| oldest.lerp_to_gamma(newest, (n + 1) as f32 / lines.len() as f32);
    for (n, line) in lines.iter().enumerate() {
        let segments = line.pieces.iter().map(|ends| ends.map(|end| map.point(end)));
        let shown = segments.filter(|ends| ends.iter().all(|end| map.area.contains(*end)));
        let stroke = (1.0, color(n).gamma_multiply(0.55));
        shown.for_each(|ends| _ = map.painter.line_segment(ends, stroke));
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

pub(super) fn show(
    lens: AirLens,
    camera: Res<AirCamera>,
    plan: Res<Plan>,
    places: MarkedPlaces,
    mut traced: Local<Traced>,
) {
    let (view, screen) = (&*lens.view, lens.egui.content_rect());
    let (centre, half) = (metres_of(camera.centre), dvec2(2.0, 2.0) * f64::from(camera.metres));
    let (grid, arrivals) =
        (SampleGrid::over(centre - half, centre + half, GRID_POINTS), &view.frame.arrivals);
    if traced.1.as_ref().is_none_or(|known| known.0 != grid || !known.1.is(arrivals)) {
        let lines = isochrones(grid, &grid.seconds(arrivals), view.frame.fire.real_seconds);
        *traced = Traced(lines, Some((grid, arrivals.clone())));
    }
    let map = lens.map(&camera);
    if !plan.is_open() {
        draw_isochrones(&map, &traced.0);
    }
    let goal =
        places.playing.as_ref().and_then(|playing| playing.scenario().objectives.goal.as_ref());
    draw_objectives(&map, &view.frame, goal, !plan.is_open());
    let player = Eye { position: view.feet(), look: view.frame.player.look };
    map.draw_people(&view.frame, view.ghost, player);
    orders_overlay::draw(&map, &view.frame, &plan);
    // Every other name stands above its place, so this one goes below.
    map.label(map.point_of(player.position) + egui::vec2(0.0, 36.0), "You", TEXT);
    if let Some(place) = places.of_lesson() {
        ring(&map.painter, map.point_of(cell_middle(place)), 11.0, GOLD);
    }
    if let Some(target) = camera.target {
        ring(&map.painter, map.point_of(cell_middle(target)), 8.0, EMBER);
    }
    map.draw_north(&view.store);
    map.draw_scale(screen.right_top() + egui::vec2(-40.0, 28.0));
}
