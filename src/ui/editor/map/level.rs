//! Draws a level on the editor's map: its strokes, its things, its fires and its start.

use bevy::math::DVec2;
use bevy_egui::egui::{self, Color32, Pos2, Rect, Shape};

use crate::editor::{Editor, Item, Target, mark_shapes};
use crate::ui::map::Map;
use crate::ui::map::markers::{arrow, bearing, ring};
use crate::ui::widgets::{DANGER, EMBER, GOLD, SAFE, WATER, clock_at, rgb};
use crate::view::maps::HOUSE;
use crate::world::{Cover, Placed, Stroke, ThingKind};

/// A house is drawn at least this many points wide. Any other thing is left out when it is smaller.
const LEAST_POINTS: f32 = 2.0;
const BREAK: Color32 = Color32::from_rgb(255, 255, 255);

fn draw_line(map: &Map, places: impl Iterator<Item = DVec2>, width: f32, color: Color32) {
    let points: Vec<Pos2> = places.map(|place| map.point(place)).collect();
    if !Rect::from_points(&points).expand(width).intersects(map.area) {
        return;
    }
    // Egui's own joins overshoot where a wide line turns sharply, so each is a disc.
    map.painter.extend(
        points.windows(2).map(|ends| Shape::line_segment([ends[0], ends[1]], (width, color))),
    );
    let joins = points.iter().filter(|_| width > LEAST_POINTS || points.len() == 1);
    map.painter.extend(joins.map(|point| Shape::circle_filled(*point, width / 2.0, color)));
}

fn points_wide(map: &Map, stroke: &Stroke) -> f32 {
    ((stroke.width.0 / map.metres_per_point) as f32).max(1.0)
}

fn draw_thing(map: &Map, placed: &Placed, is_selected: bool) {
    let (thing, middle) = (&placed.thing, map.point(placed.centre()));
    let points = thing.metres().x.max(thing.metres().z) / map.metres_per_point as f32;
    let color = match thing.kind {
        _ if is_selected => WATER,
        _ if thing.is_building() => rgb(HOUSE),
        _ if thing.traits.gives_water => rgb(Cover::Water.color()),
        ThingKind::SafeGround | ThingKind::Villager => SAFE,
        kind if kind.is_tree() || kind == ThingKind::Bush => Color32::from_rgb(44, 66, 40),
        _ => Color32::from_gray(70),
    };
    if !map.area.expand(points).contains(middle) {
        return;
    }
    if points > 2.0 * LEAST_POINTS {
        map.painter.add(Shape::convex_polygon(
            placed.corners().map(|at| map.point(at)).into(),
            color,
            (0.5, Color32::BLACK),
        ));
    } else if points > LEAST_POINTS || thing.is_building() || is_selected {
        map.painter.rect_filled(
            Rect::from_center_size(middle, egui::Vec2::splat(LEAST_POINTS)),
            0,
            color,
        );
    }
}

pub(super) fn draw(map: &Map, editor: &Editor) {
    let (document, level) = (&editor.document, editor.document.scenario());
    // Each has an outline, so that a break or the selection shows on any ground.
    for stroke in level.world.paint.iter().filter(|stroke| stroke.is_bare_earth()) {
        draw_line(map, stroke.line(), points_wide(map, stroke) + 3.0, BREAK);
    }
    for (_, item) in editor.selected().filter(|(_, item)| !matches!(item, Item::Place(_))) {
        let width = if let Item::Stroke(_, stroke) = item { points_wide(map, stroke) } else { 4.0 };
        draw_line(map, item.points().into_iter(), width + 5.0, WATER);
    }
    for (cover, stroke) in level.world.painted_strokes() {
        draw_line(map, stroke.line(), points_wide(map, stroke), rgb(cover.stroke_color()));
    }
    document.store().blueprint().placed.iter().for_each(|placed| draw_thing(map, placed, false));
    let is_selected = |id| editor.selection.contains(&Target::Item(id));
    document
        .placed()
        .filter(|(id, _)| is_selected(*id))
        .for_each(|(_, placed)| draw_thing(map, placed, true));

    for mark in mark_shapes(level) {
        let width = ((mark.width / map.metres_per_point) as f32).max(4.0);
        draw_line(map, mark.points.iter().copied(), width, EMBER.gamma_multiply(0.5));
        let at =
            mark.points.first().map(|point| map.point(*point)).filter(|at| map.area.contains(*at));
        at.map(|at| map.label(at, mark.name, GOLD));
    }
    for fire in &level.wildfire.fire {
        draw_line(map, fire.ends().into_iter(), 7.0, Color32::BLACK);
        draw_line(map, fire.ends().into_iter(), 4.0, DANGER);
        // Its name goes under it, and that of the start over it, since the two are often close.
        let at = map.point(fire.ends()[0]).max(map.point(fire.ends()[1])) + egui::Vec2::Y * 34.0;
        map.area
            .contains(at)
            .then(|| map.label(at, format!("Fire at {}", clock_at(fire.at.0)), EMBER));
    }
    let (start, facing) = (map.point(document.start()), level.player.start.facing.0.to_radians());
    if editor.selection.contains(&Target::Start) {
        ring(&map.painter, start, 10.0, WATER);
    }
    arrow(&map.painter, start, bearing(facing as f32) * 7.0, SAFE);
    map.area.contains(start).then(|| map.label(start, "Start", SAFE));
}
