//! The tools that follow the pointer's trail: roads, water, fuel breaks, marks, and the brushes for height, fuel and
//! trees.

use std::collections::BTreeSet;

use bevy::math::{DVec2, dvec2};

use crate::editor::camera::{metres_of, position_at};
use crate::editor::document::{Change, Item};
use crate::editor::selection::metres;
use crate::editor::state::{Editor, Gesture};
use crate::editor::tool_options::{EditorTool, SculptMode};
use crate::files::toml_file::Within;
use crate::fire::Cell;
use crate::position::WorldPosition;
use crate::rng::{HashRng, Stream};
use crate::world::map::{points_along, simplified};
use crate::world::{ChunkKey, Cover, Placement, Stroke, StrokeKind, ThingKind, corner};

/// The brush plants at most one thing in each square of this side.
const PLANT_METRES: f64 = 5.0;

pub(super) fn stroke(editor: &Editor, gesture: &Gesture, is_straight: bool) -> Item {
    let options = &editor.options;
    let (kind, width) = match editor.tool {
        EditorTool::Road => (StrokeKind::Road, options.road_metres),
        EditorTool::Water => (StrokeKind::Water, options.water_metres),
        EditorTool::Break => (StrokeKind::Paint, options.break_metres),
        EditorTool::Fuel => (StrokeKind::Paint, options.brush_metres),
        _ => (StrokeKind::Sculpt, options.hill_metres),
    };
    let slack = (width / 10.0).max(0.3 * editor.camera.slack_metres());
    let line = simplified(&gesture.trail, if is_straight { f64::MAX } else { slack });
    // Water takes its height from the ground at each point. On the map, any line could pass the limit on a segment.
    let line = points_along(&line, if kind == StrokeKind::Water { 16.0 } else { 1000.0 });
    let mut stroke = Stroke::new([], width);
    stroke.points = line.map(|at| metres((at * 2.0).round() / 2.0)).collect();
    stroke.points.dedup();
    let height = (gesture.store.ground(position_at(gesture.trail[0])) - WorldPosition::ZERO).y;
    match (kind, options.sculpt) {
        _ if editor.tool == EditorTool::Break => stroke.cover = Some(Cover::Road),
        (StrokeKind::Paint, _) => stroke.cover = Some(options.cover),
        (StrokeKind::Sculpt, SculptMode::Raise) => stroke.raise = Some(Within(options.rise_metres)),
        (StrokeKind::Sculpt, SculptMode::Lower) => {
            stroke.raise = Some(Within(-options.rise_metres))
        }
        (StrokeKind::Sculpt, SculptMode::Flatten) => {
            stroke.level = Some(Within::nearest((height * 4.0).round() / 4.0))
        }
        _ => {}
    }
    Item::Stroke(kind, stroke)
}

pub(super) fn mark(editor: &Editor, gesture: &Gesture, is_straight: bool) -> Change {
    let line = simplified(
        &gesture.trail,
        if is_straight { f64::MAX } else { editor.camera.slack_metres().max(2.0) },
    );
    editor.document.change_of_settings(|level| _ = editor.options.mark.set(level, &line))
}

/// Each square's plant is always the same one, so going over it twice adds nothing.
pub(super) fn plants(editor: &Editor, gesture: &Gesture) -> Vec<Item> {
    let radius = editor.options.brush_metres / 2.0;
    let kind = editor.options.plant.unwrap_or_default();
    let reach = (radius / PLANT_METRES).ceil() as i64;
    let offsets = || (-reach..=reach).flat_map(|x| (-reach..=reach).map(move |z| (x, z)));
    let (mut planted, mut items) = (BTreeSet::new(), Vec::new());
    for centre in points_along(&gesture.trail, PLANT_METRES / 2.0) {
        let middle = (centre / PLANT_METRES).floor().as_i64vec2();
        for (x, z) in offsets().map(|(x, z)| (middle.x + x, middle.y + z)) {
            let mut rng = HashRng::new(0, Stream::named("planting").at(x, z));
            let at = dvec2(x as f64, z as f64) * PLANT_METRES
                + dvec2(rng.range(1..10) as f64, rng.range(1..10) as f64) / 2.0;
            let is_new = at.distance(centre) < radius && planted.insert((x, z));
            if is_new && rng.chance(3, 4) && is_free(gesture, at) {
                let scale =
                    Some(Within(rng.range(7..13) as f64 / 10.0)).filter(|scale| scale.0 != 1.0);
                items.push(Item::Place(Placement { scale, ..Placement::new(kind, at) }));
            }
        }
    }
    items
}

fn is_free(gesture: &Gesture, at: DVec2) -> bool {
    let (key, cell) = ChunkKey::locate(Cell::containing(position_at(at)));
    let (chunk, within) = (gesture.store.chunk(key), (at - metres_of(corner(key))).as_vec2());
    let is_open =
        !matches!(chunk.cover_of(cell), Cover::Water | Cover::Road | Cover::Cobbles | Cover::Yard);
    let room = |kind: ThingKind| if kind.is_tree() { f32::EPSILON } else { 2.0 };
    is_open && chunk.all_things().all(|thing| thing.metres_to(within) >= room(thing.kind))
}

/// Deletes the placed plants under the brush.
pub(super) fn uproot(editor: &Editor, gesture: &Gesture) -> Change {
    let radius = editor.options.brush_metres / 2.0;
    let new_trail = &gesture.trail[gesture.acted_on.map_or(0, |(length, _)| length - 1)..];
    let path: Vec<DVec2> = points_along(new_trail, 2.0).collect();
    let under = editor.document.placed().filter(|(_, one)| {
        let is_plant = one.thing.kind.is_tree() || one.thing.kind == ThingKind::Bush;
        is_plant && path.iter().any(|at| at.distance(metres_of(one.position())) < radius)
    });
    under.map(|(id, _)| (id, None)).collect()
}
