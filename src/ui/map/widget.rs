//! The [`Map`] widget: a projection from the ground to the screen, and the symbols that every map
//! has.

use bevy::math::{DVec2, Vec2, Vec3, Vec3Swizzles, vec2};
use bevy_egui::egui::{
    self, Align2, Color32, FontId, Painter, Pos2, Rect, Shape, Stroke, TextureHandle, Ui,
};

use super::markers::{OUTLINE, arrow, bearing, cross, diamond, ring, tag, true_bearing};
use crate::editor::metres_of;
use crate::frame::{ActorKind, Assignment, Frame, Mood};
use crate::position::WorldPosition;
use crate::ui::widgets::{SAFE, TEXT, echo_color, rgb, unit_color};
use crate::view::maps::{MapArea, scale_bar};
use crate::view::palette::GHOST;
use crate::view::{Eye, Ghost};
use crate::world::ChunkStore;

/// A map as it lies on the screen in this frame. A place is in metres east and south.
pub struct Map<'a> {
    pub painter: Painter,
    pub area: Rect,
    /// Along a line from west to east.
    pub metres_per_point: f64,
    /// How much shorter a line from north to south is drawn. It is 1 from straight above.
    pub foreshortening: f32,
    pub projection: Box<dyn Fn(DVec2) -> Pos2 + 'a>,
}

impl Map<'_> {
    /// A square map from straight above, `metres` wide, with `north_west` at its top left.
    pub fn flat(ui: &Ui, area: Rect, north_west: DVec2, metres: f64) -> Self {
        let share = move |place: DVec2| ((place - north_west) / metres).as_vec2().to_array();
        let projection = Box::new(move |place| area.lerp_inside(share(place)));
        let metres_per_point = metres / f64::from(area.width());
        Self {
            painter: ui.painter_at(area),
            area,
            metres_per_point,
            foreshortening: 1.0,
            projection,
        }
    }

    pub fn point(&self, place: DVec2) -> Pos2 {
        (self.projection)(place)
    }

    pub fn point_of(&self, position: WorldPosition) -> Pos2 {
        self.point(metres_of(position))
    }

    /// Lays a picture over the part of the ground that it shows.
    pub fn draw_picture(&self, texture: &TextureHandle, shown: MapArea) {
        let area = Rect::from_min_max(self.point(shown.north_west), self.point(shown.south_east()));
        self.painter.image(
            texture.id(),
            area,
            Rect::from_min_max(Pos2::ZERO, Pos2::new(1.0, 1.0)),
            Color32::WHITE,
        );
    }

    /// Writes above a point, and keeps the words within the map. Returns the room that they take.
    pub fn label(&self, at: Pos2, words: impl Into<String>, color: Color32) -> Rect {
        let at = self.area.shrink2(egui::vec2(46.0, 10.0)).clamp(at - egui::Vec2::Y * 17.0);
        tag(&self.painter, at, words, color)
    }

    /// An order's line, which is solid for the metres that are done and dashed beyond them.
    pub fn draw_assignment(&self, assignment: Assignment, metres_done: f64) {
        /// The line is drawn in this many pieces, so that it follows the ground.
        const PIECES: u8 = 16;
        let path = |from: f64, to: f64| {
            let metres =
                (0..=PIECES).map(move |n| from + (to - from) * f64::from(n) / f64::from(PIECES));
            let points = metres.map(|metres| self.point(assignment.place_at(metres)));
            Vec::from_iter(
                points.filter(|point| self.area.expand(self.area.width()).contains(*point)),
            )
        };
        let (color, metres) = (unit_color(assignment.unit), assignment.course().1);
        let width = (assignment.unit.spec().width_metres / self.metres_per_point) as f32;
        self.painter.line(path(0.0, metres), (width, color.gamma_multiply(0.3)));
        self.painter.line(path(0.0, metres), (3.5, Color32::from_black_alpha(150)));
        self.painter.line(path(0.0, metres_done), (2.0, color));
        self.painter.extend(Shape::dashed_line(
            &path(metres_done, metres),
            Stroke::new(2.0, color),
            6.0,
            4.0,
        ));
    }

    /// Units are small arrows on their lines. Villagers are dots, the dead are crosses, echoes are diamonds, a ghost is a ring, and `eye`
    /// is an arrow.
    pub fn draw_people(&self, frame: &Frame, ghost: Option<Ghost>, eye: Eye) {
        let painter = &self.painter;
        for waypoint in &frame.waypoints {
            painter.circle_filled(self.point_of(waypoint.position), 1.0, echo_color(waypoint.lane));
        }
        if let Some(ghost) = ghost {
            ring(painter, self.point_of(ghost.body.position), 3.5, rgb(GHOST));
        }
        for actor in &frame.actors {
            let at = || self.point_of(actor.position);
            match actor.kind {
                ActorKind::Villager(villager) if villager.mood == Mood::Dead => {
                    cross(painter, at())
                }
                ActorKind::Villager(_) => _ = painter.circle(at(), 2.5, SAFE, OUTLINE),
                ActorKind::Echo(echo) => diamond(painter, at(), 5.0, echo_color(echo.lane)),
                ActorKind::Unit(deployment) => {
                    self.draw_assignment(
                        deployment.assignment(actor.position),
                        deployment.metres_done.into(),
                    );
                    if !deployment.has_left {
                        let heading = self.on_screen((actor.rotation * Vec3::NEG_Z).xz());
                        arrow(painter, at(), heading * 5.0, unit_color(deployment.unit));
                    }
                }
                _ => {}
            }
        }
        let heading = self.on_screen(bearing(eye.look.x));
        arrow(painter, self.point_of(eye.position), heading * 6.5, Color32::WHITE);
    }

    /// An arrow to true north in the top right corner, with an N at its tip.
    pub fn draw_north(&self, store: &ChunkStore) {
        let middle = self.area.right_top() + egui::vec2(-15.0, 15.0);
        let north = self.on_screen(true_bearing(store, 0.0));
        let (way, font) = (egui::vec2(north.x, north.y), FontId::proportional(10.0));
        self.painter.circle_filled(middle, 13.0, Color32::from_black_alpha(150));
        arrow(&self.painter, middle - way * 5.0, north * 6.0, TEXT);
        self.painter.text(middle + way * 7.0, Align2::CENTER_CENTER, "N", font, Color32::WHITE);
    }

    /// A scale bar that ends at `right`. Its length is 1, 2 or 5 times a power of ten.
    pub fn draw_scale(&self, right: Pos2) {
        let longest = f64::from(self.area.width() / 3.0).min(150.0) * self.metres_per_point;
        let (metres, words) = scale_bar(longest);
        let left = right - egui::Vec2::X * (metres / self.metres_per_point) as f32;
        self.painter.line_segment([left, right], (3.0, TEXT));
        tag(&self.painter, left.lerp(right, 0.5) - egui::vec2(0.0, 14.0), words, TEXT);
    }

    /// The unit vector on the screen for a direction on the ground.
    fn on_screen(&self, direction: Vec2) -> Vec2 {
        (direction * vec2(1.0, self.foreshortening)).normalize()
    }
}
