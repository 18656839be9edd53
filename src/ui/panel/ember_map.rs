//! Shows what the reversible generator does: where embers fell before a rewind, and where they fall
//! when the same time is played again.

use std::collections::BTreeSet;

use bevy::math::DVec2;
use bevy::prelude::*;
use bevy_egui::egui::{self, Color32, Ui};

use crate::fire::Cell;
use crate::frame::Frame;
use crate::play::Playing;
use crate::ui::map::Map;
use crate::ui::widgets::{EMBER, WATER, note};
use crate::world::map::place_of;

const POINTS: f32 = 190.0;
const MIN_METRES: f64 = 40.0;
/// Only the latest embers are remembered.
const MAX_EMBERS: usize = 600;

/// Each ember is the fire's tick at which it was thrown, and the cell where it lands.
#[derive(Resource, Default)]
pub struct EmberLog {
    now: BTreeSet<(u64, Cell)>,
    /// Those that the last rewind undid, with the ticks from and to which it went back.
    undone: BTreeSet<(u64, Cell)>,
    replayed: std::ops::Range<u64>,
    fire_ticks: u64,
}

pub(super) fn record(playing: If<Res<Playing>>, mut log: ResMut<EmberLog>) {
    if playing.is_added() {
        *log = EmberLog::default();
    }
    log.note(playing.live.frame());
}

impl EmberLog {
    fn note(&mut self, frame: &Frame) {
        if frame.fire.ticks < self.fire_ticks {
            self.undone = self.now.extract_if(.., |(tick, _)| *tick > frame.fire.ticks).collect();
            self.replayed = frame.fire.ticks + 1..self.fire_ticks;
        }
        self.fire_ticks = frame.fire.ticks;
        let landings =
            frame.embers.iter().map(|it| (it.thrown_tick, Cell::containing(it.from + it.flight)));
        self.now.extend(landings);
        while self.now.len() > MAX_EMBERS {
            self.now.pop_first();
        }
    }

    /// Of the embers that were undone and whose time has come again: how many fell as before, and of how many.
    fn repeats(&self) -> [usize; 2] {
        let due = || self.undone.iter().filter(|(tick, _)| *tick < self.fire_ticks);
        [due().filter(|ember| self.now.contains(ember)).count(), due().count()]
    }

    pub fn show(&self, ui: &mut Ui) {
        let is_shown =
            |(tick, _): &&(u64, Cell)| self.undone.is_empty() || self.replayed.contains(tick);
        let [before, now] = [&self.undone, &self.now].map(|all| {
            Vec::from_iter(all.iter().filter(is_shown).map(|(_, cell)| place_of(*cell)))
        });
        let all = || before.iter().chain(&now).copied();
        let [least, most] =
            [DVec2::min, DVec2::max].map(|pick| all().reduce(pick).unwrap_or_default());
        let metres = (1.2 * (most - least).max_element()).max(MIN_METRES);
        let (_, area) = ui.allocate_space(egui::Vec2::splat(POINTS));
        let map = Map::flat(ui, area, least.midpoint(most) - metres / 2.0, metres);
        map.painter.rect_filled(area, 3, Color32::from_gray(24));
        before
            .iter()
            .for_each(|at| _ = map.painter.circle_stroke(map.point(*at), 4.5, (1.2, WATER)));
        now.iter().for_each(|at| _ = map.painter.circle_filled(map.point(*at), 2.2, EMBER));
        note(
            ui,
            match self.repeats() {
                _ if self.undone.is_empty() => {
                    "Dots show where embers fall.\nRewind, and they become rings.".into()
                }
                [same, all] => format!(
                    "Rings: before the rewind. Dots: now.\n{same} of {all} have fallen as before."
                ),
            },
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::session::{LiveSession, Script, Start};
    use crate::sim::Scenario;

    #[test]
    fn embers_fall_as_before_after_a_rewind_only_while_the_generator_is_on() {
        let text = "home_village = false\nstart = { z = 90 }\nwind = [{ speed = 5, toward = 90 }]
            materials.grass.embers = 3000\nfire = [{ x = 0, z = 0, to_z = 30 }]";
        let start = Start { scenario: Scenario::parse("a", text).unwrap(), ..default() };
        let [[same, all], [same_when_off, _]] = ["enable", "disable"].map(|switch| {
            let script = format!("{switch} reversible-rng\nwait 6\nrewind 4\nwait 5");
            let (mut live, mut log) = (LiveSession::new(&start, None), EmberLog::default());
            for step in Script::parse("a", &script).unwrap().steps() {
                live.act(step);
                log.note(live.frame());
            }
            log.repeats()
        });
        assert!(
            all > 10 && same == all && same_when_off < all / 4,
            "{same} {same_when_off} of {all}"
        );
    }
}
