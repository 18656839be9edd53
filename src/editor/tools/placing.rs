//! The tools that put something where the press was, and aim or stretch it with the drag.

use bevy::math::DVec2;

use crate::editor::document::{Change, Item};
use crate::editor::selection::{keep_look, metres};
use crate::editor::state::{Editor, Gesture};
use crate::files::toml_file::Within;
use crate::sim::{Outbreak, PlayerStart};
use crate::world::{Layout, Placement, ThingKind};

const METRES_STEP: f64 = 0.5;
pub(super) const DEGREES_STEP: f64 = 15.0;

pub fn snap(editor: &Editor, at: DVec2) -> DVec2 {
    let step = if editor.options.snaps { METRES_STEP } else { 0.01 };
    (at / step).round() * step
}

/// Where the drag began and where it is now.
fn ends(editor: &Editor, gesture: &Gesture) -> [DVec2; 2] {
    [0, gesture.trail.len() - 1].map(|n| snap(editor, gesture.trail[n]))
}

/// The drag's direction in degrees right of north, if it has moved.
fn bearing(editor: &Editor, gesture: &Gesture) -> Option<f64> {
    let [from, to] = ends(editor, gesture);
    let step = if editor.options.snaps { DEGREES_STEP } else { 1.0 };
    let degrees = (to.x - from.x).atan2(from.y - to.y).to_degrees();
    (from != to).then(|| ((degrees / step).round() * step).rem_euclid(360.0))
}

/// One thing that faces the way of the drag, or for walls and fences a run of them along it.
pub(super) fn things(editor: &Editor, gesture: &Gesture) -> Vec<Item> {
    let ([from, to], blueprint) = (ends(editor, gesture), gesture.store.blueprint());
    let at = |place: DVec2, degrees: Option<f64>| {
        let [x, z] = metres(place);
        Placement { x, z, facing: degrees.map(Within), ..editor.options.placing.clone() }
    };
    let mut one = at(from, bearing(editor, gesture));
    let thing = blueprint.catalogue.place(&one, &blueprint.models).ok().map(|placed| placed.thing);
    let panel = thing.filter(|thing| matches!(thing.kind, ThingKind::Wall | ThingKind::Fence));
    let Some((thing, degrees)) = panel.zip(bearing(editor, gesture)) else {
        thing.inspect(|thing| keep_look(&mut one, thing));
        return vec![Item::Place(one)];
    };
    let length = f64::from(thing.metres().x);
    let along = DVec2::from_angle((degrees - 90.0).to_radians());
    let panel =
        |n: u32| at(from + along * length * (f64::from(n) + 0.5), Some((degrees + 270.0) % 360.0));
    (0..(from.distance(to) / length).round().max(1.0) as u32).map(panel).map(Item::Place).collect()
}

pub(super) fn village(editor: &Editor, gesture: &Gesture) -> Item {
    let [x, z] = metres(ends(editor, gesture)[1].round());
    Item::Village(Layout { layout: editor.options.layout, x, z })
}

pub(super) fn fire(editor: &Editor, gesture: &Gesture) -> Item {
    let [[x, z], end] = ends(editor, gesture).map(|at| metres(at.round()));
    let [to_x, to_z] = end.map(|metres| (end != [x, z]).then_some(metres));
    Item::Fire(Outbreak { x, z, to_x, to_z, ..Outbreak::default() })
}

pub(super) fn start(editor: &Editor, gesture: &Gesture) -> Change {
    let [x, z] = metres(ends(editor, gesture)[0].floor());
    editor.document.change_of_settings(|level| {
        let facing = bearing(editor, gesture).map_or(level.player.start.facing, Within);
        level.player.start = PlayerStart::new(x, z, facing);
    })
}
