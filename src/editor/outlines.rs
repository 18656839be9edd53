//! Lines in the world: the selection, the brush, the fires, the start and the forecast.

use std::f64::consts::TAU;

use bevy::math::DVec2;
use bevy::prelude::*;

use super::camera::{REACH_METRES, place_of, position_at};
use super::document::{Item, Target};
use super::forecast::Forecast;
use super::state::{Editor, Tool};
use super::{picking, selection, tools};
use crate::play::Screen;
use crate::position::WorldPosition;
use crate::view::DebugView;
use crate::world::{Layout, Placed, Placement};

const SELECTED: Color = Color::srgb(0.3, 0.85, 1.0);
const FIRE: Color = Color::srgb(1.0, 0.25, 0.05);
const START: Color = Color::srgb(0.4, 1.0, 0.5);
const FAINT: Color = Color::srgb(0.75, 0.75, 0.8);
/// Above the ground, and above the coarser ground that is drawn far off.
const LIFT_METRES: f32 = 0.35;
/// Of a larger selection, the rest are not boxed.
const MAX_BOXES: usize = 600;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(Update, draw.run_if(in_state(Screen::Editor)));
}

struct Pen<'a> {
    editor: &'a Editor,
    lines: &'a mut Vec<(WorldPosition, WorldPosition, Color)>,
}

impl Pen<'_> {
    fn is_near(&self, at: DVec2) -> bool {
        at.distance(place_of(self.editor.view.eye.position)) < REACH_METRES.into()
    }

    /// It follows the ground.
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
        let points: Vec<DVec2> = (0..=24)
            .map(|n| centre + DVec2::from_angle(f64::from(n) / 24.0 * TAU) * radius)
            .collect();
        self.path(&points, color);
    }

    /// Lines across a disc, which show the lie of the ground.
    fn net(&mut self, centre: DVec2, radius: f64) {
        for (share, along) in
            (-3..=3).flat_map(|n| DVec2::AXES.map(|along| (f64::from(n) / 4.0, along)))
        {
            let (middle, half) = (along.perp() * share, along * (1.0 - share * share).sqrt());
            self.path(&[middle - half, middle + half].map(|end| centre + end * radius), FAINT);
        }
    }

    fn arrow(&mut self, from: DVec2, degrees: f64, metres: f64, color: Color) {
        let along = DVec2::from_angle((degrees - 90.0).to_radians());
        let tip = from + along * metres;
        self.path(
            &[from, tip, tip - along + along.perp() * 0.7, tip - along - along.perp() * 0.7, tip],
            color,
        );
    }

    /// Its box, and an arrow from its front.
    fn thing(&mut self, placed: &Placed, color: Color) {
        let (bounds, foot) =
            (picking::bounds(placed), picking::foot(self.editor.document.store(), placed));
        let (min, max) =
            (Vec3::from(bounds.min) + vec3(-0.2, 0.1, -0.2), Vec3::from(bounds.max) + 0.2);
        let corner = |n: u8| {
            foot + placed.thing.rotation()
                * Vec3::select(BVec3::from([1, 2, 4].map(|bit| n & bit != 0)), max, min)
        };
        let edges = (0..8u8)
            .flat_map(|n| [1, 2, 4].map(|bit| (n, n | bit)))
            .filter(|(from, to)| from != to);
        self.lines.extend(edges.map(|(from, to)| (corner(from), corner(to), color)));
        let front = foot + placed.thing.rotation() * Vec3::Z * min.z;
        self.arrow(
            place_of(front),
            f64::from(placed.thing.axis().to_angle().to_degrees()),
            2.0,
            color,
        );
    }

    fn item(&mut self, item: &Item, is_selected: bool) {
        let (color, radius) = match item {
            Item::Fire(_) => (FIRE, 1.5),
            Item::Village(_) => (FAINT, 2.0),
            Item::Stroke(_, stroke)
                if is_selected
                    || (self.editor.options.picks_brushwork && picking::is_brushwork(item)) =>
            {
                (FAINT, stroke.width.0 / 2.0)
            }
            _ => return,
        };
        let (points, color) = (item.points(), if is_selected { SELECTED } else { color });
        self.path(&points, color);
        points
            .first()
            .into_iter()
            .chain(points.last())
            .for_each(|end| self.ring(*end, radius, color));
    }

    /// What a press would do.
    fn cursor(&mut self, screen: Vec2) {
        let Editor { document, view, options, tool, .. } = self.editor;
        let Some(at) = view.ground_at(document.store(), screen).map(place_of) else { return };
        let width = match tool {
            Tool::Select => return,
            Tool::Place if self.editor.is_dragging() => return,
            Tool::Place => {
                let ([x, z], blueprint) =
                    (selection::metres(tools::snap(self.editor, at)), document.store().blueprint());
                let placed = blueprint
                    .catalogue
                    .place(&Placement { x, z, ..options.placing.clone() }, &blueprint.models);
                return placed.iter().for_each(|placed| self.thing(placed, Color::WHITE));
            }
            Tool::Road => options.road_metres,
            Tool::Water => options.water_metres,
            Tool::Height => {
                self.net(at, options.hill_metres / 2.0);
                options.hill_metres
            }
            Tool::Fuel | Tool::Trees => options.brush_metres,
            Tool::Village if self.editor.is_dragging() => return,
            Tool::Village => {
                let ([x, z], blueprint) = (
                    selection::metres(tools::snap(self.editor, at).round()),
                    document.store().blueprint(),
                );
                let pieces =
                    blueprint.plan_village(&Layout { layout: options.layout, x, z }).placements;
                let placed = pieces
                    .iter()
                    .flat_map(|piece| blueprint.catalogue.place(piece, &blueprint.models));
                let houses = placed.filter(|placed| placed.thing.traits.counts);
                return houses.for_each(|house| self.thing(&house, Color::WHITE));
            }
            Tool::Fire | Tool::Start => 2.0,
        };
        self.ring(at, width / 2.0, Color::WHITE);
    }
}

fn draw(editor: Res<Editor>, forecast: Res<Forecast>, mut debug: ResMut<DebugView>) {
    let (document, mut pen) = (&editor.document, Pen { editor: &editor, lines: &mut debug.lines });
    let is_selected = |id| editor.selection.contains(&Target::Item(id));
    let near = document
        .placed()
        .filter(|(id, placed)| is_selected(*id) && pen.is_near(place_of(placed.position())));
    near.take(MAX_BOXES)
        .collect::<Vec<_>>()
        .into_iter()
        .for_each(|(_, placed)| pen.thing(placed, SELECTED));
    document.items().iter().for_each(|(id, item)| pen.item(item, is_selected(*id)));

    let color = if editor.selection.contains(&Target::Start) { SELECTED } else { START };
    let start = picking::start(document).floor() + 0.5;
    pen.ring(start, 1.2, color);
    pen.arrow(start, document.settings().player.start.facing.0, 4.0, color);
    editor.pointer.into_iter().for_each(|screen| pen.cursor(screen));

    let Some(outlook) = forecast.outlook() else { return };
    for (second, pieces) in &outlook.lines {
        let near =
            pieces.iter().filter(|[from, _]| editor.view.eye.to(*from).length() < REACH_METRES);
        debug.lines.extend(near.map(|[from, to]| {
            (*from + Vec3::Y * LIFT_METRES, *to + Vec3::Y * LIFT_METRES, outlook.color(*second))
        }));
    }
}
