//! The camera of the view from the air. It looks north and down from high above, with an
//! orthographic projection, and can keep the player and the fire's front in view by itself.

use bevy::math::{DVec2, dvec2};
use bevy::prelude::*;
use bevy_egui::egui::{Pos2, Rect};

use crate::fire::Cell;
use crate::view::ViewState;
use crate::view::maps::Relief;
use crate::world::map::place_of;

/// How far up the screen a metre north and a metre of height go, relative to a metre east.
pub(super) const TILT: DVec2 = dvec2(0.82, 0.57);
/// The closest and the widest zoom.
pub(super) const METRES_PER_POINT: [f64; 2] = [1.0, 400.0];
/// While it follows, the player and the front span about this many points.
const FRAME_POINTS: f64 = 300.0;

#[derive(Resource, Default)]
pub(super) struct AirCamera {
    pub centre: DVec2,
    pub metres_per_point: f64,
    /// Whether it keeps the player and the whole front in view.
    pub is_following: bool,
    /// Where the player would drop in.
    pub target: Option<DVec2>,
}

impl AirCamera {
    /// Moves `share` of the way to where it would show the player and the whole front.
    pub fn follow(&mut self, view: &ViewState, share: f64) {
        let player = place_of(Cell::containing(view.feet()));
        let front = view.frame.arrivals.front().map(place_of);
        let (least, most) =
            front.fold((player, player), |(least, most), at| (least.min(at), most.max(at)));
        let zoom = ((most - least) * dvec2(0.6, TILT.x)).max_element() / FRAME_POINTS;
        self.centre = self.centre.lerp(least.midpoint(most), share);
        self.metres_per_point =
            self.metres_per_point.lerp(zoom.clamp(2.0, METRES_PER_POINT[1]), share);
    }

    /// The metres east and south for so many points right and down.
    pub fn metres(&self, points: DVec2) -> DVec2 {
        points * self.metres_per_point / dvec2(1.0, TILT.x)
    }

    pub fn projection<'a>(&self, screen: Rect, relief: &'a Relief) -> Projection<'a> {
        let Self { centre, metres_per_point, .. } = *self;
        let level = relief.height(centre);
        Projection { middle: screen.center(), centre, metres_per_point, level, relief }
    }
}

pub(super) fn frame_the_fire(view: Res<ViewState>, mut camera: ResMut<AirCamera>) {
    *camera = AirCamera { is_following: true, ..default() };
    camera.follow(&view, 1.0);
}

pub(super) struct Projection<'a> {
    middle: Pos2,
    centre: DVec2,
    metres_per_point: f64,
    /// The height of the ground at the centre.
    level: f64,
    relief: &'a Relief,
}

impl Projection<'_> {
    /// Where the ground at a place is drawn.
    pub fn point(&self, place: DVec2) -> Pos2 {
        let (offset, rise) = (place - self.centre, self.relief.height(place) - self.level);
        let points = dvec2(offset.x, offset.y * TILT.x - rise * TILT.y) / self.metres_per_point;
        self.middle + points.as_vec2().to_array().into()
    }

    /// The inverse of `point`. It iterates, since the height depends on the place that is sought.
    pub fn place(&self, point: Pos2) -> DVec2 {
        (0..24).fold(self.centre, |place, _| {
            let miss = Vec2::from(<[f32; 2]>::from(point - self.point(place))).as_dvec2();
            place + miss * self.metres_per_point * 0.7
        })
    }
}
