//! Collisions between a hose and buildings, trees and walls, worked out in two dimensions as seen from above.
//!
//! Each obstacle is a box, and each link of the hose a line segment. The separating axis test tells which
//! side of a box a link is on, and the link is pushed back to that side after each round of the solver.

use std::sync::Arc;

use bevy::math::FloatPow;
use bevy::prelude::*;

use crate::position::WorldPosition;
use crate::sim::physics::Felled;
use crate::world::{CHUNK_METRES, ChunkStore, chunk_at, chunks_around, corner};

/// A hose is pushed this far from a wall.
const GAP_METRES: f32 = 0.09;
/// Links of a metre would jam on a sharp corner. So the masses keep the first of these from a box
/// that is smaller by the second, and the links between them just touch its corners.
const ROUNDING_METRES: [f32; 2] = [0.66, 0.25];
/// Masses that are this near the start are still on the reel.
const REEL_METRES: f32 = 0.8;
/// No mass moves further in a tick, so walls that are further off can be left out.
pub(super) const MAX_MOVE_METRES: f32 = 0.25;
const NEAR_METRES: f32 = MAX_MOVE_METRES + ROUNDING_METRES[0];
/// It passes over what is lower than this, and under what is lifted higher.
const CLEARED_METRES: f32 = 0.5;

#[derive(Clone, Copy)]
struct Wall {
    centre: Vec2,
    axis: Vec2,
    half: Vec2,
    /// Half the sides of an upright box round it.
    reach: Vec2,
}

impl Wall {
    fn local(&self, place: Vec3) -> Vec2 {
        (self.axis * vec2(1.0, -1.0)).rotate(place.xz() - self.centre)
    }

    /// By separating axes: the way out from it along which a segment is furthest clear, how far
    /// that is, and whether it is the segment's own normal.
    fn clearance(&self, ends: [Vec3; 2]) -> (Vec2, f32, bool) {
        let [from, to] = ends.map(|end| self.local(end));
        let (middle, half) = (from.midpoint(to), (to - from) / 2.0);
        let along = |(axis, is_normal): (Vec2, bool)| {
            let metres = middle.dot(axis).abs() - self.half.dot(axis.abs()) - half.dot(axis).abs();
            (axis * middle.dot(axis).signum(), metres, is_normal)
        };
        let [x, z, normal] =
            [(Vec2::X, false), (Vec2::Y, false), (half.perp().normalize_or(Vec2::X), true)]
                .map(along);
        [z, normal].into_iter().fold(x, |best, next| if next.1 > best.1 { next } else { best })
    }

    fn meets(&self, ends: [Vec3; 2]) -> bool {
        self.clearance(ends).1 < 0.0
    }

    fn stand_off(&self, place: &mut Vec3) {
        let at = self.local(*place);
        let core = (self.half - ROUNDING_METRES[1]).max(Vec2::ZERO);
        let away = at - at.clamp(-core, core);
        if away.length_squared() < ROUNDING_METRES[0].squared() && place.xz().length() > REEL_METRES
        {
            *place += self
                .axis
                .rotate(away.normalize_or_zero() * ROUNDING_METRES[0] - away)
                .extend(0.0)
                .xzy();
        }
    }

    /// Keeps a link on the side that it was on: off a face, or off the corner that it is wrapped round.
    fn push(&self, (out, is_corner): (Vec2, bool), ends: &mut [Vec3]) {
        let ([from, to], corner) = ([0, 1].map(|n| self.local(ends[n])), self.half * out.signum());
        let share = (corner - from).dot(to - from) / from.distance_squared(to).max(1e-9);
        let shoves = if !is_corner {
            [from, to].map(|end| out * (GAP_METRES - (end - corner).dot(out)).max(0.0))
        } else if (0.0..=1.0).contains(&share) {
            let normal = (to - from).perp().normalize_or(out);
            let normal = normal * normal.dot(out).signum();
            let shove = normal * (GAP_METRES - (from - corner).dot(normal)).max(0.0);
            [1.0 - share, share]
                .map(|own| shove * own / (share * share + (1.0 - share) * (1.0 - share)))
        } else {
            return;
        };
        ends.iter_mut()
            .zip(shoves)
            .for_each(|(end, shove)| *end += self.axis.rotate(shove).extend(0.0).xzy());
    }
}

/// A link that is near a wall, and how it lay to that at the start of the tick.
pub(super) struct Contact<'a> {
    link: usize,
    wall: &'a Wall,
    side: (Vec2, bool),
    was_clear: bool,
}

pub(super) fn push_out(contacts: &[Contact], places: &mut [Vec3]) {
    for Contact { link, wall, side, .. } in contacts {
        let ends = &mut places[*link..link + 2];
        wall.stand_off(&mut ends[0]);
        if wall.clearance([ends[0], ends[1]]).1 < GAP_METRES {
            wall.push(*side, ends);
        }
    }
}

/// What is still in a wall, or has gone through one, goes back. That may undo its neighbours too.
pub(super) fn turn_back(contacts: &[Contact], before: &[Vec3], places: &mut [Vec3]) {
    let is_through = |contact: &&Contact, places: &[Vec3]| {
        let [a, b] = [contact.link, contact.link + 1];
        let has_moved = places[a].xz() != before[a].xz() || places[b].xz() != before[b].xz();
        let paths = [[places[a], places[b]], [before[a], places[a]], [before[b], places[b]]];
        contact.was_clear && has_moved && paths.into_iter().any(|ends| contact.wall.meets(ends))
    };
    while let Some(Contact { link, .. }) =
        contacts.iter().find(|contact| is_through(contact, places))
    {
        [*link, link + 1].into_iter().for_each(|n| places[n] = before[n].with_y(places[n].y));
    }
}

/// Those within a hose's length, from its start, as they stood when so many things had been felled.
#[derive(Clone, Default)]
pub(super) struct Walls(Arc<[Wall]>, Option<usize>);

impl Walls {
    pub fn refresh(
        &mut self,
        store: &ChunkStore,
        felled: &Felled,
        start: WorldPosition,
        metres: f32,
    ) {
        if self.1.replace(felled.count()) == Some(felled.count()) {
            return;
        }
        let mut walls = Vec::new();
        for key in chunks_around(chunk_at(start), (metres / CHUNK_METRES) as i64 + 2) {
            let (chunk, least) = (store.chunk(key), (corner(key) - start).as_vec3().xz());
            for thing in chunk.things.iter().filter(|thing| thing.lift_metres() < CLEARED_METRES) {
                let Some(size) =
                    felled.obstacle(key, thing).filter(|size| size.y >= CLEARED_METRES)
                else {
                    continue;
                };
                let (centre, half) = (least + thing.centre(), size.xz() / 2.0);
                let wall = Wall { centre, axis: thing.axis(), half, reach: thing.reach(half) };
                walls.extend((centre.length() < metres * 1.1 + half.length()).then_some(wall));
            }
        }
        self.0 = walls.into();
    }

    /// Each link and wall that could meet in a tick.
    pub fn contacts(&self, places: &[Vec3]) -> Vec<Contact<'_>> {
        let mut contacts = Vec::new();
        for first in (0..places.len() - 1).step_by(8) {
            let links = first..(first + 8).min(places.len() - 1);
            let all = places[first..=links.end].iter().map(|place| place.xz());
            let (least, most) =
                all.fold((Vec2::MAX, Vec2::MIN), |(least, most), at| (least.min(at), most.max(at)));
            let is_near = |wall: &&Wall| {
                (wall.centre - wall.centre.clamp(least, most))
                    .abs()
                    .cmplt(wall.reach + NEAR_METRES)
                    .all()
            };
            for (link, wall) in self
                .0
                .iter()
                .filter(is_near)
                .flat_map(|wall| links.clone().map(move |link| (link, wall)))
            {
                let (out, metres, is_corner) = wall.clearance([places[link], places[link + 1]]);
                contacts.extend((metres < NEAR_METRES).then_some(Contact {
                    link,
                    wall,
                    side: (out, is_corner),
                    was_clear: metres >= 0.0,
                }));
            }
        }
        contacts
    }
}
