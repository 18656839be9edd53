//! Finds what is under the pointer, or within a box on the screen. Things are picked by casting a
//! ray at their bounding boxes, and fires and strokes by their distance from the ground under the
//! pointer.

use bevy::math::DVec2;
use bevy::math::bounding::{Aabb3d, RayCast3d};
use bevy::prelude::*;

use super::camera::{EditorCamera, REACH_METRES, metres_of, position_at};
use super::document::{Item, Target};
use super::state::Editor;
use crate::position::WorldPosition;
use crate::world::map::nearest_on_segment;
use crate::world::{ChunkStore, Placed, StrokeKind, ThingKind};

/// No piece of a generated village is further than this from its middle.
const VILLAGE_METRES: f64 = 130.0;

/// The box round all that is drawn of a thing, relative to its foot and along its own axes.
pub(super) fn bounds(placed: &Placed) -> Aabb3d {
    let size = placed.thing.metres();
    let height = match placed.thing.kind {
        kind if kind.is_house() => size.y + 0.4 * size.xz().min_element(),
        ThingKind::Well => 3.0 * size.y,
        // It is kept low, so that whatever stands on it is picked first.
        ThingKind::SafeGround => 0.3,
        _ => size.y,
    };
    let half = (size.xz() / 2.0).max(Vec2::splat(0.4));
    Aabb3d { min: vec3a(-half.x, 0.0, -half.y), max: vec3a(half.x, height, half.y) }
}

pub(super) fn foot(store: &ChunkStore, placed: &Placed) -> WorldPosition {
    store.ground(placed.position()) + Vec3::Y * placed.thing.lift_metres()
}

/// Paint and sculpting lie under everything, so they are picked only when that is asked for. A fuel
/// break is the exception.
pub(super) fn is_brushwork(item: &Item) -> bool {
    matches!(item, Item::Stroke(StrokeKind::Paint | StrokeKind::Sculpt, stroke) if !stroke.is_bare_earth())
}

fn metres_to_line(points: &[DVec2], at: DVec2) -> f64 {
    let to_segment = |(from, to): (&DVec2, &DVec2)| nearest_on_segment([*from, *to], at).0;
    let segments = points.iter().zip(points.iter().skip(1).chain(points.last()));
    segments.map(to_segment).fold(f64::MAX, f64::min)
}

/// The index in the blueprint of the first thing that a ray meets within `metres`.
fn first_thing(store: &ChunkStore, camera: &EditorCamera, ray: Dir3, metres: f32) -> Option<usize> {
    let hit = |(index, placed): (usize, &Placed)| {
        // The ground's height is looked up only for what is under the ray's course.
        let (level, course) = (camera.eye.to(placed.position()).xz(), ray.xz());
        let along = (level.dot(course) / course.length_squared().max(1e-9)).clamp(0.0, metres);
        if level.distance(course * along) >= placed.thing.metres().xz().length() / 2.0 + 1.0 {
            return None;
        }
        let inverse = placed.thing.rotation().inverse();
        let local =
            RayCast3d::new(inverse * -camera.eye.to(foot(store, placed)), inverse * ray, metres);
        Some((local.aabb_intersection_at(&bounds(placed))?, index))
    };
    let hits = store.blueprint().placed.iter().enumerate().filter_map(hit);
    hits.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, index)| index)
}

/// The same for the thing whose footprint is nearest to a place, and within `metres` of it.
fn thing_on_map(store: &ChunkStore, at: DVec2, metres: f64) -> Option<usize> {
    let distances = store.blueprint().placed.iter().map(|placed| placed.metres_to(at)).enumerate();
    distances
        .filter(|(_, apart)| *apart < metres)
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .map(|(index, _)| index)
}

/// The nearest thing under a point on the screen, or else the topmost fire, village or stroke.
pub(super) fn pick(editor: &Editor, screen: Vec2) -> Option<Target> {
    let Editor { document, camera, options, .. } = editor;
    let (store, ground) = (document.store(), camera.ground_at(document.store(), screen));
    let (is_on_start, thing) = match ground.filter(|_| camera.map.is_some()).map(metres_of) {
        Some(at) => (
            at.distance(document.start()) < camera.slack_metres(),
            thing_on_map(store, at, camera.slack_metres() / 2.0),
        ),
        None => {
            let metres = ground.map_or(REACH_METRES, |ground| camera.eye.to(ground).length() + 0.5);
            let chest = camera.eye.to(store.ground(position_at(document.start())) + Vec3::Y);
            (
                chest.reject_from_normalized(*camera.ray(screen)).length() < 1.3,
                first_thing(store, camera, camera.ray(screen), metres),
            )
        }
    };
    if is_on_start {
        return Some(Target::Start);
    } else if let Some(index) = thing {
        // What is not a placement of the level's own is part of a village.
        let at = metres_of(store.blueprint().placed[index].position());
        let villages = document.items().iter().filter(|(_, item)| matches!(item, Item::Village(_)));
        let villages = villages.map(|(id, item)| (metres_to_line(&item.points(), at), *id));
        let near = villages.filter(|(metres, _)| *metres < VILLAGE_METRES);
        let village = || near.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, id)| id);
        return document.placed().nth(index).map(|(id, _)| id).or_else(village).map(Target::Item);
    }
    let at = metres_of(ground?);
    let rank = |item: &Item| {
        let (order, radius) = match item {
            Item::Place(_) | Item::Wind(_) => return None,
            _ if is_brushwork(item) && !options.picks_brushwork => return None,
            Item::Stroke(_, stroke) => (u8::from(!is_brushwork(item)), stroke.width.0 / 2.0),
            Item::Fire(_) | Item::Village(_) => (2, 0.0),
        };
        (metres_to_line(&item.points(), at) < radius.max(camera.slack_metres())).then_some(order)
    };
    let under = document.items().iter().filter_map(|(id, item)| Some((rank(item)?, *id)));
    under.max().map(|(_, id)| Target::Item(id))
}

/// All that lies wholly within a box on the screen.
pub(super) fn within(editor: &Editor, area: Rect) -> Vec<Target> {
    let Editor { document, camera, options, .. } = editor;
    let is_inside = |at: &DVec2| {
        if let Some(map) = camera.map {
            return area.contains(map.screen_of(*at, camera.aspect()));
        }
        let is_near = at.distance(metres_of(camera.eye.position)) < REACH_METRES.into();
        let seen = || camera.project(document.store().ground(position_at(*at)));
        is_near && seen().is_some_and(|seen| area.contains(seen))
    };
    let items = document.items().iter().filter(|(_, item)| {
        let is_pickable = options.picks_brushwork || !is_brushwork(item);
        let points = item.points();
        is_pickable && !points.is_empty() && points.iter().all(is_inside)
    });
    let start = is_inside(&document.start()).then_some(Target::Start);
    items.map(|(id, _)| Target::Item(*id)).chain(start).collect()
}
