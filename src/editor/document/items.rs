//! Takes a scenario apart into its settings and the entries of its lists, and puts it together
//! again. Each entry gets an id that never changes, so that the selection and the history can refer
//! to it.

use std::collections::BTreeMap;

use bevy::math::{DVec2, dvec2};
use strum::VariantArray;

use crate::sim::{Outbreak, Scenario, WindAt};
use crate::world::{Layout, Placement, Stroke, StrokeKind};

/// Entries are in their lists in the order of their ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ItemId(pub(super) u32);

/// Something that can be selected.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Target {
    Start,
    Item(ItemId),
}

/// One entry of one of the scenario's lists.
#[derive(Clone, Debug, PartialEq)]
pub enum Item {
    Wind(WindAt),
    Fire(Outbreak),
    Stroke(StrokeKind, Stroke),
    Village(Layout),
    Place(Placement),
}

/// The keys of those lists in the file.
pub(super) const LISTS: [&str; 8] =
    ["wind", "fire", "sculpt", "paint", "water", "road", "village", "place"];

impl Item {
    /// Its list's key in the file.
    pub fn list(&self) -> &'static str {
        match self {
            Self::Wind(_) => "wind",
            Self::Fire(_) => "fire",
            Self::Stroke(kind, _) => kind.key(),
            Self::Village(_) => "village",
            Self::Place(_) => "place",
        }
    }

    /// The points that place it, in metres east and south. A wind has none.
    pub fn points(&self) -> Vec<DVec2> {
        match self {
            Self::Wind(_) => Vec::new(),
            Self::Fire(fire) => fire.ends().into(),
            Self::Stroke(_, stroke) => stroke.line().collect(),
            Self::Village(village) => vec![dvec2(village.x.0, village.z.0)],
            Self::Place(placement) => vec![placement.at()],
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Parts {
    /// Its lists are empty.
    pub settings: Scenario,
    pub items: BTreeMap<ItemId, Item>,
}

impl Parts {
    pub fn new(mut scenario: Scenario) -> Self {
        let Scenario { weather, wildfire, world, .. } = &mut scenario;
        let mut items: Vec<Item> = weather.wind.drain(..).map(Item::Wind).collect();
        items.extend(wildfire.fire.drain(..).map(Item::Fire));
        for &kind in StrokeKind::VARIANTS {
            items.extend(world.strokes(kind).drain(..).map(|stroke| Item::Stroke(kind, stroke)));
        }
        items.extend(world.village.drain(..).map(Item::Village));
        items.extend(world.place.drain(..).map(Item::Place));
        Self { settings: scenario, items: (0..).map(ItemId).zip(items).collect() }
    }

    pub fn scenario(&self) -> Scenario {
        let mut scenario = self.settings.clone();
        for item in self.items.values().cloned() {
            match item {
                Item::Wind(wind) => scenario.weather.wind.push(wind),
                Item::Fire(fire) => scenario.wildfire.fire.push(fire),
                Item::Stroke(kind, stroke) => scenario.world.strokes(kind).push(stroke),
                Item::Village(village) => scenario.world.village.push(village),
                Item::Place(placement) => scenario.world.place.push(placement),
            }
        }
        scenario
    }
}
