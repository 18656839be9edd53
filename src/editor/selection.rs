//! Moves, turns and scales the selected items, and gives the result as a change to the document.

use std::collections::BTreeSet;

use bevy::math::{DVec2, dvec2};

use super::document::{Change, Document, Item, ItemId, Target};

use crate::files::toml_file::Within;
use crate::sim::PlayerStart;
use crate::world::{Metres, Placement, Thing};

/// Rounds to a thousandth, so that the file holds no long fractions.
pub(super) fn tidy(value: f64) -> f64 {
    (value * 1000.0).round() / 1000.0
}

/// Rounds a point to the `x` and `z` that the file will hold.
pub(super) fn metres(at: DVec2) -> [Metres; 2] {
    at.to_array().map(|value| Within::nearest(tidy(value)))
}

/// A transform of the ground plane. It turns and scales about the middle of the selection, and then
/// shifts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Motion {
    pub shift: DVec2,
    /// Clockwise, seen from above.
    pub degrees: f64,
    pub factor: f64,
}

impl Motion {
    pub const NONE: Self = Self { shift: DVec2::ZERO, degrees: 0.0, factor: 1.0 };

    fn apply_to_point(&self, pivot: DVec2, at: DVec2) -> [Metres; 2] {
        let turned = DVec2::from_angle(self.degrees.to_radians()).rotate(at - pivot);
        metres(pivot + turned * self.factor + self.shift)
    }

    fn turned(&self, degrees: f64) -> Within<-360, 360> {
        let turned = tidy((degrees + self.degrees).rem_euclid(360.0));
        Within(if self.degrees == 0.0 { degrees } else { turned })
    }

    fn apply_to_item(&self, pivot: DVec2, item: &Item) -> Item {
        let points: Vec<[Metres; 2]> =
            item.points().into_iter().map(|at| self.apply_to_point(pivot, at)).collect();
        let mut item = item.clone();
        match &mut item {
            Item::Wind(_) => {}
            Item::Fire(fire) => {
                let is_line = fire.to_x.is_some() || fire.to_z.is_some();
                [fire.x, fire.z] = points[0];
                [fire.to_x, fire.to_z] = points[1].map(|end| is_line.then_some(end));
            }
            Item::Stroke(_, stroke) => {
                stroke.points = points;
                stroke.width = Within::nearest(tidy(stroke.width.0 * self.factor));
            }
            Item::Village(village) => [village.x, village.z] = points[0],
            Item::Place(placement) => {
                [placement.x, placement.z] = points[0];
                if self.degrees != 0.0 {
                    placement.facing = Some(self.turned(placement.degrees()));
                }
                if self.factor != 1.0 {
                    let scale = placement.factor() * self.factor;
                    let scale = if scale < 0.1 { tidy(scale * 1e3) / 1e3 } else { tidy(scale) };
                    placement.scale = Some(Within::nearest(scale));
                }
            }
        }
        item
    }
}

/// The selection as it was when a drag began. Each move starts from this, so that rounding errors
/// do not add up.
#[derive(Clone, Debug)]
pub(super) struct SelectionCopy {
    pub items: Vec<(ItemId, Item)>,
    start: Option<PlayerStart>,
    pub pivot: DVec2,
}

impl SelectionCopy {
    pub fn new(document: &Document, selection: &BTreeSet<Target>) -> Self {
        let is_selected = |id: ItemId| selection.contains(&Target::Item(id));
        let all = document.items().iter().filter(|(id, _)| is_selected(**id));
        let mut items: Vec<(ItemId, Item)> = all.map(|(id, item)| (*id, item.clone())).collect();
        let mut things = document.placed().filter(|(id, _)| is_selected(*id));
        for (_, item) in &mut items {
            if let Item::Place(placement) = item
                && let Some((_, placed)) = things.next()
            {
                keep_look(placement, &placed.thing);
            }
        }
        let start = selection.contains(&Target::Start).then_some(document.settings().player.start);
        let points = items.iter().flat_map(|(_, item)| item.points());
        let points = points.chain(start.map(|_| document.start()));
        let (min, max) =
            points.fold((DVec2::MAX, DVec2::MIN), |(min, max), at| (min.min(at), max.max(at)));
        Self { items, start, pivot: min.midpoint(max) }
    }

    pub fn moved(&self, document: &Document, motion: Motion) -> Change {
        let mut change = self.start.map_or_else(Change::default, |start| {
            let [x, z] = motion.apply_to_point(self.pivot, dvec2(start.x.0, start.z.0));
            let facing = motion.turned(start.facing.0);
            document.change_of_settings(|level| level.player.start = PlayerStart::new(x, z, facing))
        });
        for (id, item) in &self.items {
            change.items.insert(*id, Some(motion.apply_to_item(self.pivot, item)));
        }
        change
    }
}

/// Fixes a house's style. With no `variant`, that comes from its position, and would change as it
/// moved.
pub(super) fn keep_look(placement: &mut Placement, thing: &Thing) {
    if thing.kind.is_house() {
        placement.variant = Some(Within(thing.variant.into()));
    }
}
