//! Moving, turning and scaling what is selected.

use std::collections::BTreeSet;

use bevy::math::{DVec2, dvec2};

use super::document::{Change, Document, Item, ItemId, Target};
use super::picking;
use crate::files::toml_file::Within;
use crate::sim::PlayerStart;
use crate::world::{Metres, Placement, ThingKind};

/// To a thousandth, so that a file holds no long fractions.
pub(super) fn tidy(value: f64) -> f64 {
    (value * 1000.0).round() / 1000.0
}

pub(super) fn metres(at: DVec2) -> [Metres; 2] {
    at.to_array().map(|value| Within::nearest(tidy(value)))
}

/// It turns and scales about the middle of the selection, and then shifts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Motion {
    pub shift: DVec2,
    /// To the right.
    pub degrees: f64,
    pub factor: f64,
}

impl Motion {
    pub const NONE: Self = Self { shift: DVec2::ZERO, degrees: 0.0, factor: 1.0 };

    fn carry(&self, pivot: DVec2, at: DVec2) -> [Metres; 2] {
        metres(
            pivot
                + DVec2::from_angle(self.degrees.to_radians()).rotate(at - pivot) * self.factor
                + self.shift,
        )
    }

    fn turned(&self, degrees: f64) -> Within<-360, 360> {
        Within(if self.degrees == 0.0 {
            degrees
        } else {
            tidy((degrees + self.degrees).rem_euclid(360.0))
        })
    }

    fn of(&self, pivot: DVec2, item: &Item) -> Item {
        let points: Vec<[Metres; 2]> =
            item.points().into_iter().map(|at| self.carry(pivot, at)).collect();
        let mut item = item.clone();
        match &mut item {
            Item::Wind(_) => {}
            Item::Fire(fire) => {
                let is_line = fire.to_x.is_some() || fire.to_z.is_some();
                [fire.x, fire.z] = points[0];
                [fire.to_x, fire.to_z] = points[1].map(|end| is_line.then_some(end));
            }
            Item::Stroke(_, stroke) => {
                (stroke.points, stroke.width) =
                    (points, Within::nearest(tidy(stroke.width.0 * self.factor)));
            }
            Item::Village(village) => [village.x, village.z] = points[0],
            Item::Place(placement) => {
                [placement.x, placement.z] = points[0];
                if self.degrees != 0.0 {
                    placement.facing = Some(self.turned(placement.degrees()));
                }
                if self.factor != 1.0 {
                    let scale = placement.factor() * self.factor;
                    placement.scale = Some(Within::nearest(if scale < 0.1 {
                        tidy(scale * 1e3) / 1e3
                    } else {
                        tidy(scale)
                    }));
                }
            }
        }
        item
    }
}

/// What was selected as it was when a drag began, so that rounding does not add up.
#[derive(Clone, Debug)]
pub(super) struct Held {
    pub items: Vec<(ItemId, Item)>,
    start: Option<PlayerStart>,
    pub pivot: DVec2,
}

impl Held {
    pub fn new(document: &Document, selection: &BTreeSet<Target>) -> Self {
        let is_selected = |id: ItemId| selection.contains(&Target::Item(id));
        let all = document.items().iter().filter(|(id, _)| is_selected(**id));
        let mut items: Vec<(ItemId, Item)> = all.map(|(id, item)| (*id, item.clone())).collect();
        // With no `variant`, a house's look comes from its place, and would change as it moved.
        let placements = items
            .iter_mut()
            .filter_map(|(_, item)| if let Item::Place(one) = item { Some(one) } else { None });
        for (placement, (_, placed)) in
            placements.zip(document.placed().filter(|(id, _)| is_selected(*id)))
        {
            keep_look(placement, placed.thing.kind, placed.thing.variant);
        }
        let start = selection.contains(&Target::Start).then_some(document.settings().player.start);
        let points = items
            .iter()
            .flat_map(|(_, item)| item.points())
            .chain(start.map(|_| picking::start(document)));
        let (min, max) =
            points.fold((DVec2::MAX, DVec2::MIN), |(min, max), at| (min.min(at), max.max(at)));
        Self { items, start, pivot: min.midpoint(max) }
    }

    pub fn moved(&self, document: &Document, motion: Motion) -> Change {
        let items =
            self.items.iter().map(|(id, item)| (*id, Some(motion.of(self.pivot, item)))).collect();
        let settings = self.start.map(|start| {
            let ([x, z], mut settings) = (
                motion.carry(self.pivot, dvec2(start.x.0, start.z.0)),
                document.settings().clone(),
            );
            settings.player.start = PlayerStart { x, z, facing: motion.turned(start.facing.0) };
            Box::new(settings)
        });
        Change { items, settings }
    }
}

pub(super) fn keep_look(placement: &mut Placement, kind: ThingKind, variant: u8) {
    if kind.is_house() {
        placement.variant = Some(Within(variant.into()));
    }
}
