//! The objective of keeping one house standing: the one that is nearest to a place. Its table is
//! `[goal.protect]`.

use bevy::math::dvec2;
use bevy::prelude::*;
use serde::{Deserialize, Serialize};

use super::house_count::Houses;
use super::list::ObjectiveApp;
use crate::fire::Cell;
use crate::frame::{Objective, ObjectiveKind, ObjectiveState};
use crate::sim::Level;
use crate::sim::wildfire::BurnTracker;
use crate::world::map::{cell_at, metres_apart};
use crate::world::{Metres, Placed};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Protect {
    pub x: Metres,
    pub z: Metres,
}

impl Protect {
    pub(super) fn add(self, app: &mut App) {
        let wanted = cell_at(dvec2(self.x.0, self.z.0));
        let place_of = |house: &Placed| Cell::containing(house.position());
        let houses =
            app.world().resource::<Level>().store.blueprint().houses().copied().enumerate();
        let nearest =
            houses.min_by_key(|(_, house)| (metres_apart(place_of(house), wanted) * 100.0) as u64);
        // With no house at all there is nothing to protect, and the editor says so.
        let Some((index, house)) = nearest else { return };
        app.add_objective(move |houses: Res<Houses>, fire: Res<BurnTracker>| {
            let is_alight = fire.map.flames_on(house.key, &house.thing) > 0;
            let kind = ObjectiveKind::Protect { place: place_of(&house), is_alight };
            Objective { kind, state: ObjectiveState::of_condition(houses.stands(index, &fire.map)) }
        });
    }
}
