//! Draws the editor's lines in the 3D world: boxes round the selection, the brush under the
//! pointer, the fires, the marks, the player's start, and the forecast's isochrones.

use std::f64::consts::TAU;

use bevy::math::DVec2;
use bevy::prelude::*;

use super::camera::{REACH_METRES, metres_of, position_at};
use super::document::{Item, Target};
use super::forecast::{Forecast, time_color};
use super::marks::{MarkShape, mark_shapes};
use super::state::Editor;
use super::tool_options::EditorTool;
use super::{picking, selection, tools};
use crate::play::Screen;
use crate::position::WorldPosition;
use crate::view::DebugView;
use crate::world::{Layout, Placed, Placement};

const SELECTED: Color = Color::srgb(0.3, 0.85, 1.0);
const FIRE: Color = Color::srgb(1.0, 0.25, 0.05);
const START: Color = Color::srgb(0.4, 1.0, 0.5);
const MARK: Color = Color::srgb(1.0, 0.84, 0.35);
const FAINT: Color = Color::srgb(0.75, 0.75, 0.8);
/// Lines float this far above the ground, to clear the coarser mesh that is drawn in the distance.
const LIFT_METRES: f32 = 0.35;
/// At most this many selected things get a box.
const MAX_BOXES: usize = 600;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(Update, draw.run_if(in_state(Screen::Editor)));
}

struct LinePainter<'a> {
    editor: &'a Editor,
    lines: &'a mut Vec<(WorldPosition, WorldPosition, Color)>,
}

impl LinePainter<'_> {
    fn is_near(&self, at: DVec2) -> bool {
        at.distance(metres_of(self.editor.camera.eye.position)) < REACH_METRES.into()
    }

    /// A polyline that follows the ground.
    fn path(&mut self, points: &[DVec2], color: Color) {
        let ground = |at: DVec2| {
            self.editor.document.store().ground(position_at(at)) + Vec3::Y * LIFT_METRES
        };
        for pair in points.windows(2) {
            let steps = (pair[0].distance(pair[1]) / 3.0).ceil().max(1.0);
            for step in 0..steps as u32 {
                let [from, to] =
                    [step, step + 1].map(|n| pair[0].lerp(pair[1], f64::from(n) / steps));
                if self.is_near(from) {
                    self.lines.push((ground(from), ground(to), color));
                }
            }
        }
    }

    fn ring(&mut self, centre: DVec2, radius: f64, color: Color) {
        let point = |n: usize| centre + DVec2::from_angle(n as f64 / 24.0 * TAU) * radius;
        self.path(&std::array::from_fn::<_, 25, _>(point), color);
    }

    /// A grid across a disc, which shows the shape of the ground.
    fn net(&mut self, centre: DVec2, radius: f64) {
        let shares = (-3..=3).map(|n| f64::from(n) / 4.0);
        for (share, along) in shares.flat_map(|share| DVec2::AXES.map(|along| (share, along))) {
            let (middle, half) = (along.perp() * share, along * (1.0 - share * share).sqrt());
            self.path(&[middle - half, middle + half].map(|end| centre + end * radius), FAINT);
        }
    }

    fn arrow(&mut self, from: DVec2, degrees: f64, metres: f64, color: Color) {
        let along = DVec2::from_angle((degrees - 90.0).to_radians());
        let tip = from + along * metres;
        let barb = along.perp() * 0.7;
        self.path(&[from, tip, tip - along + barb, tip - along - barb, tip], color);
    }

    /// A thing's bounding box, and an arrow from its front.
    fn thing(&mut self, placed: &Placed, color: Color) {
        let foot = picking::foot(self.editor.document.store(), placed);
        let (bounds, rotation) = (picking::bounds(placed), placed.thing.rotation());
        let min = Vec3::from(bounds.min) + vec3(-0.2, 0.1, -0.2);
        let max = Vec3::from(bounds.max) + 0.2;
        // The three bits of a corner's number choose its side on each axis.
        let sides = |n: u8| BVec3::from([1, 2, 4].map(|bit| n & bit != 0));
        let corner = |n: u8| foot + rotation * Vec3::select(sides(n), max, min);
        let pairs = (0..8u8).flat_map(|n| [1, 2, 4].map(|bit| (n, n | bit)));
        let edges = pairs.filter(|(from, to)| from != to);
        self.lines.extend(edges.map(|(from, to)| (corner(from), corner(to), color)));
        let degrees = placed.thing.axis().to_angle().to_degrees();
        self.arrow(metres_of(foot + rotation * Vec3::Z * min.z), degrees.into(), 2.0, color);
    }

    fn item(&mut self, item: &Item, is_selected: bool) {
        let is_shown =
            is_selected || (self.editor.options.picks_brushwork && picking::is_brushwork(item));
        let (color, radius) = match item {
            Item::Fire(_) => (FIRE, 1.5),
            Item::Village(_) => (FAINT, 2.0),
            Item::Stroke(_, stroke) if is_shown => (FAINT, stroke.width.0 / 2.0),
            _ => return,
        };
        let (points, color) = (item.points(), if is_selected { SELECTED } else { color });
        self.path(&points, color);
        for end in points.first().into_iter().chain(points.last()) {
            self.ring(*end, radius, color);
        }
    }

    /// A preview of what a press at this point would make.
    fn cursor(&mut self, screen: Vec2) {
        let Editor { document, camera, options, tool, .. } = self.editor;
        let Some(at) = camera.ground_at(document.store(), screen).map(metres_of) else { return };
        let (snapped, blueprint) = (tools::snap(self.editor, at), document.store().blueprint());
        let place = |placement: &Placement| blueprint.catalogue.place(placement, &blueprint.models);
        let width = match tool {
            EditorTool::Select => return,
            EditorTool::Place | EditorTool::Village if self.editor.is_dragging() => return,
            EditorTool::Place => {
                let [x, z] = selection::metres(snapped);
                let placed = place(&Placement { x, z, ..options.placing.clone() });
                return placed.iter().for_each(|placed| self.thing(placed, Color::WHITE));
            }
            EditorTool::Road => options.road_metres,
            EditorTool::Water => options.water_metres,
            EditorTool::Break => options.break_metres,
            EditorTool::Height => {
                self.net(at, options.hill_metres / 2.0);
                options.hill_metres
            }
            EditorTool::Fuel | EditorTool::Trees => options.brush_metres,
            EditorTool::Village => {
                let [x, z] = selection::metres(snapped.round());
                let pieces =
                    blueprint.plan_village(&Layout { layout: options.layout, x, z }).placements;
                let houses = pieces.iter().flat_map(place).filter(|it| it.thing.traits.counts);
                return houses.for_each(|house| self.thing(&house, Color::WHITE));
            }
            EditorTool::Fire | EditorTool::Start | EditorTool::Mark => 2.0,
        };
        self.ring(at, width / 2.0, Color::WHITE);
    }
}

fn draw(editor: Res<Editor>, forecast: Res<Forecast>, mut debug: ResMut<DebugView>) {
    if editor.camera.map.is_some() {
        return;
    }
    let document = &editor.document;
    let mut painter = LinePainter { editor: &editor, lines: &mut debug.lines };
    let is_selected = |id| editor.selection.contains(&Target::Item(id));
    let mut boxed: Vec<_> = document.placed().filter(|(id, _)| is_selected(*id)).collect();
    boxed.retain(|(_, placed)| painter.is_near(metres_of(placed.position())));
    boxed.iter().take(MAX_BOXES).for_each(|(_, placed)| painter.thing(placed, SELECTED));
    document.items().iter().for_each(|(id, item)| painter.item(item, is_selected(*id)));

    for MarkShape { points, width, .. } in mark_shapes(document.scenario()) {
        points.iter().for_each(|point| painter.ring(*point, width / 2.0, MARK));
        for &[from, to] in points.array_windows() {
            let side = (to - from).normalize_or_zero().perp() * width / 2.0;
            [side, -side]
                .into_iter()
                .for_each(|side| painter.path(&[from + side, to + side], MARK));
        }
    }
    let color = if editor.selection.contains(&Target::Start) { SELECTED } else { START };
    let start = document.start().floor() + 0.5;
    painter.ring(start, 1.2, color);
    painter.arrow(start, document.settings().player.start.facing.0, 4.0, color);
    editor.pointer.into_iter().for_each(|screen| painter.cursor(screen));

    if let Some(outlook) = forecast.outlook() {
        for line in &outlook.map.isochrones {
            line.pieces.iter().for_each(|piece| {
                painter.path(piece, time_color(line.second as f32 / outlook.seconds as f32))
            });
        }
    }
    let Some(prediction) = forecast.prediction() else { return };
    for (second, pieces) in &prediction.lines {
        let (lift, color) = (Vec3::Y * LIFT_METRES, prediction.color(*second));
        let near =
            pieces.iter().filter(|[from, _]| editor.camera.eye.to(*from).length() < REACH_METRES);
        debug.lines.extend(near.map(|[from, to]| (*from + lift, *to + lift, color)));
    }
}
