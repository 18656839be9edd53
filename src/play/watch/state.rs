//! Keeps the latest look at the fire, and the list of alerts so far.

use std::sync::Arc;

use bevy::prelude::Resource;

use super::alert::{Alert, AlertKind};
use super::detecting::{Sighting, changes};
use super::way::Way;
use crate::fire::Cell;
use crate::frame::{Frame, FuelMap, Outcome, TICKS_PER_SECOND, ticks};
use crate::sim::Scenario;
use crate::world::ChunkStore;
use crate::world::map::metres_apart;

const TICKS_PER_LOOK: u64 = 30;
/// Going back to just before something leaves this long to get there.
const WARNING_TICKS: u64 = 12 * TICKS_PER_SECOND;
/// A loss is offered for undoing for this long.
const OFFER_TICKS: u64 = 10 * TICKS_PER_SECOND;
/// A fire is not called out again within this distance and this time.
const REPEAT_METRES: f64 = 14.0;
const REPEAT_TICKS: u64 = 20 * TICKS_PER_SECOND;
/// A fire that was called out this near to a loss, and this long before it, is taken as its cause.
const CAUSE_METRES: f64 = 16.0;
const CAUSE_TICKS: u64 = 90 * TICKS_PER_SECOND;

#[derive(Resource)]
pub struct FireWatch {
    fuel: FuelMap,
    last: Option<Sighting>,
    /// In order of time. A rewind takes back those that it undoes.
    pub alerts: Vec<Alert>,
}

impl FireWatch {
    pub fn new(scenario: &Scenario, store: &ChunkStore) -> Self {
        Self { fuel: scenario.wildfire.fuel_map(store), last: None, alerts: Vec::new() }
    }

    /// The way by which fire can still get to a house, if there is one.
    pub fn way(&self) -> Option<&Way> {
        self.last.as_ref()?.way.as_ref()
    }

    /// Whether there is fire, and digging has helped to cut it off from every house.
    pub fn is_line_closed(&self) -> bool {
        self.last.as_ref().is_some_and(|last| {
            last.way.is_none() && last.reach.has_fire && !last.reach.dug.is_empty()
        })
    }

    /// The latest loss, while it is new.
    pub fn fresh_loss(&self, tick: u64) -> Option<&Alert> {
        self.alerts.iter().rfind(|alert| {
            alert.kind.is_loss() && (alert.tick..alert.tick + OFFER_TICKS).contains(&tick)
        })
    }

    /// The tick to go back to, to be in time for what happened then and there, or for its cause.
    pub fn just_before(&self, tick: u64, place: Cell) -> u64 {
        let is_cause = |alert: &&Alert| {
            alert.kind.is_fire()
                && (alert.tick..alert.tick + CAUSE_TICKS).contains(&tick)
                && metres_apart(alert.place, place) < CAUSE_METRES
        };
        self.alerts
            .iter()
            .find(is_cause)
            .map_or(tick, |cause| cause.tick)
            .saturating_sub(WARNING_TICKS)
    }

    /// Call it after every tick. It returns the alerts that are new.
    pub fn look(
        &mut self,
        frame: &Arc<Frame>,
        scenario: &Scenario,
        store: &ChunkStore,
    ) -> &[Alert] {
        if self.last.take_if(|last| last.frame.tick > frame.tick).is_some() {
            self.alerts.retain(|alert| alert.tick <= frame.tick);
        }
        let known = self.alerts.len();
        let is_due = |last: &Sighting| {
            last.frame.mission.outcome == Outcome::Playing
                && (frame.tick >= last.frame.tick + TICKS_PER_LOOK
                    || frame.mission.outcome != Outcome::Playing)
        };
        if self.last.as_ref().is_none_or(is_due) {
            let now = self.sight(frame, scenario, store);
            if let Some(before) = self.last.take() {
                changes(&before, &now, store)
                    .into_iter()
                    .for_each(|(kind, place)| self.add(kind, place, frame));
                self.note_quenched(&before.frame, frame);
            }
            self.last = Some(now);
        }
        &self.alerts[known..]
    }

    /// The fronts that the briefing shows count as alight already, so that a line can be dug ahead of them.
    fn sight(&self, frame: &Arc<Frame>, scenario: &Scenario, store: &ChunkStore) -> Sighting {
        let fronts = scenario
            .wildfire
            .fire
            .iter()
            .filter(|fire| !fire.is_spot() && ticks(fire.at.0) >= frame.tick);
        let coming = fronts.flat_map(|fire| fire.cells()).chain(frame.arrivals.front());
        let reach = self.fuel.reach(&frame.burn, coming);
        Sighting { way: Way::find(&reach, frame, store), reach, frame: Arc::clone(frame) }
    }

    fn add(&mut self, kind: AlertKind, place: Cell, frame: &Frame) {
        let is_repeat = |alert: &Alert| {
            let metres = if kind == AlertKind::HouseCatching { 0.0 } else { REPEAT_METRES };
            let is_alike =
                alert.kind == kind || (kind == AlertKind::SpotFire && alert.kind.is_fire());
            is_alike
                && !kind.is_loss()
                && frame.tick < alert.tick + REPEAT_TICKS
                && metres_apart(alert.place, place) <= metres
        };
        if !self.alerts.iter().any(is_repeat) {
            let just_before = self.just_before(frame.tick, place);
            self.alerts.push(Alert { tick: frame.tick, kind, place, just_before });
        }
    }

    fn note_quenched(&mut self, before: &Frame, now: &Frame) {
        let has_fallen = |place| {
            self.alerts
                .iter()
                .any(|it| it.kind.is_loss() && metres_apart(it.place, place) < CAUSE_METRES)
        };
        let is_out = |alert: &&Alert| {
            alert.kind.is_fire()
                && alert.mark(before).is_some()
                && alert.nearest_flames(now).is_none()
                && !has_fallen(alert.place)
        };
        if let Some(out) = self.alerts.iter().find(is_out) {
            self.add(AlertKind::FireOut, out.place, now);
        }
    }
}
