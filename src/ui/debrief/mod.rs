//! The debrief at the end of a mission: a time-lapse of the fire from above, what was lost and
//! when, and what was earned.
//!
//! `prepare` gathers it once, when `play` has recorded the mission's result. It is shown over the
//! running game, and goes when the player rewinds.

mod losses;

use std::sync::Arc;

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use bevy_egui::egui::{Align2, Label, RichText, Sides, Slider, SliderClamping, Ui};

use self::losses::{Loss, losses, summary};
use super::context::{Egui, UiPass, UiSystems};
use super::map::{MissionMap, markers, room_for_map};
use super::screens::{button, leave};
use super::widgets::*;
use crate::editor::Editor;
use crate::fire::Cell;
use crate::frame::{
    Frame, Medal, MissionStatus, ObjectiveKind, ObjectiveState, Outcome, Status, TICKS_PER_SECOND,
};
use crate::play::{
    ButtonNames, Celebration, FireWatch, MissionResult, Mode, Panel, Playing, Progress, Settings,
    launcher, playing, shows_debrief,
};
use crate::session::bundled::MISSIONS;
use crate::sim::{Scenario, Score};
use crate::ui::objectives::words_of;

/// The time-lapse plays the whole fire in this long.
const LAPSE_SECONDS: f64 = 12.0;
/// It then holds its last picture for this long, and starts again.
const HOLD_SECONDS: f64 = 3.0;
const LOSS_LINES: usize = 4;
/// A loss has its time beside it for this share of the time-lapse.
const LABELLED_SHARE: f64 = 0.12;

#[derive(Resource)]
struct Debrief {
    map: MissionMap,
    losses: Vec<Loss>,
    /// The frame in which the mission was decided.
    last: Arc<Frame>,
    /// How far the time-lapse has come, from 0 to 1, and beyond 1 while its end is held.
    share: f64,
    is_playing: bool,
}

pub(super) fn plugin(app: &mut App) {
    let is_due = in_state(Mode::Playing).and_then(resource_exists::<MissionResult>);
    let is_shown = in_state(Panel::Closed).and_then(shows_debrief);
    let systems = (prepare, show_title, (advance, show).chain().run_if(is_shown)).chain();
    app.add_systems(UiPass, systems.distributive_run_if(is_due).in_set(UiSystems::Game));
}

fn prepare(
    mut commands: Commands,
    result: Res<MissionResult>,
    settings: Res<Settings>,
    mut playing: ResMut<Playing>,
) {
    if !result.is_added() {
        return;
    }
    let live = &mut playing.live;
    let last = live.recording.track.frame(result.tick);
    let map = MissionMap::new(live.simulation().scenario(), &live.recording.store, &last, true);
    let mut losses = losses(&mut live.recording);
    losses.retain(|loss| loss.tick <= last.tick);
    let (share, is_playing) = (f64::from(settings.less_motion), !settings.less_motion);
    commands.insert_resource(Debrief { map, losses, last, share, is_playing });
}

impl Debrief {
    fn time_lapse(&mut self, ui: &mut Ui, side: f32, playing: &mut Playing) {
        let seconds = self.last.tick.div_ceil(TICKS_PER_SECOND);
        let mut second = (self.share.min(1.0) * seconds as f64) as u64;
        let tick = (second * TICKS_PER_SECOND).min(self.last.tick);
        let map = self.map.show(ui, side, &playing.live.recording.track.frame(tick));
        let so_far = || self.losses.iter().filter(|loss| loss.tick <= tick);
        so_far().for_each(|loss| markers::cross(&map.painter, map.point_of(loss.place)));
        let is_fresh =
            |loss: &&Loss| ((tick - loss.tick) as f64) < LABELLED_SHARE * self.last.tick as f64;
        if let Some(loss) = so_far().next_back().filter(is_fresh) {
            map.label(map.point_of(loss.place), format!("Lost at {}", clock(loss.tick)), TEXT);
        }
        ui.horizontal(|ui| {
            ui.monospace(clock(tick));
            ui.spacing_mut().slider_width = side - 42.0;
            let slider = Slider::new(&mut second, 0..=seconds).show_value(false).step_by(2.0);
            if ui.add(slider.clamping(SliderClamping::Edits)).changed() {
                (self.share, self.is_playing) = ((second as f64 + 0.5) / seconds as f64, false);
            }
        });
    }

    /// Returns the tick to go back to, if the player has chosen one.
    fn losses(&self, ui: &mut Ui, watch: Option<&FireWatch>) -> Option<u64> {
        let entries: Vec<String> = words_of(&self.last).map(|(_, words)| words.debrief).collect();
        let hectares = self.last.fire.cells_burnt as f64 / 10_000.0;
        ui.label(format!("{}  {hectares:.2} hectares burnt.", entries.join("  ")));
        let mut rows: Vec<_> = summary(&self.losses, LOSS_LINES)
            .into_iter()
            .map(|(loss, words)| (loss.tick, loss.place, words))
            .collect();
        let (tick, is_lost) = (self.last.tick, self.last.mission.outcome == Outcome::Lost);
        if is_lost && self.losses.last().is_none_or(|loss| loss.tick < tick) {
            rows.push((tick, self.last.player.feet, format!("It was lost at {}", clock(tick))));
        }
        let mut chosen = None;
        for (tick, place, words) in rows {
            let Some(watch) = watch else { break };
            let offer = |ui: &mut Ui| ui.small_button("Back to just before this").clicked();
            let label = |ui: &mut Ui| ui.add(Label::new(RichText::new(words).color(FAINT)).wrap());
            if Sides::new().shrink_left().wrap().show(ui, label, offer).1 {
                chosen = Some(watch.just_before(tick, Cell::containing(place)));
            }
        }
        chosen
    }

    fn results(&self, ui: &mut Ui, scenario: &Scenario, result: &MissionResult) {
        let Status { houses, fire, player, mission: MissionStatus { score, .. }, .. } =
            self.last.status;
        if self.last.mission.outcome != Outcome::Won {
            return;
        }
        let (comparison, color) = match result.earlier_best {
            Some(best) if result.is_best => (format!(", which beats your {best}"), GOLD),
            Some(best) => (format!(". Your best is {best}"), TEXT),
            None => (String::new(), TEXT),
        };
        text(ui, format!("Won, with a score of {score}{comparison}"), 20.0, color);
        if let Some(goal) = &scenario.objectives.goal {
            let Score { houses, land, health } =
                goal.score(houses.standing, fire.cells_burnt, player.health);
            note(
                ui,
                format!("{houses} for houses, {land} for land saved, and {health} for health."),
            );
        }
        if let Some(best) = result.best_under_earlier_rules {
            note(ui, format!("Your best under the game's earlier rules is {best}, and is kept."));
        }
        if let Some(mission) = &scenario.objectives.mission {
            markers::medal_terms(ui, mission, |medal| result.medals.contains(&medal));
            if let Some(why) = &result.why_unranked {
                note(ui, format!("It earns no medal, since {why}."));
            }
        }
    }
}

/// The title, and after a loss, some advice.
fn verdict(last: &Frame) -> (&'static str, &'static str) {
    let failed = words_of(last).find(|(objective, _)| objective.state == ObjectiveState::Failed);
    let is_early = last.objectives.iter().any(|objective| {
        matches!(objective.kind, ObjectiveKind::Survive { until_tick, .. } if last.tick < until_tick)
    });
    let task = words_of(last).filter_map(|(_, words)| words.success).last().filter(|_| is_early);
    failed.map_or((task.unwrap_or("The rain has come"), ""), |(_, words)| {
        (words.failure, words.advice)
    })
}

/// During the flight after a win, only the title shows.
fn show_title(
    egui: Res<Egui>,
    names: ButtonNames,
    flight: If<Res<Celebration>>,
    debrief: If<Res<Debrief>>,
) {
    if !flight.is_over {
        Card::hud("won", Align2::CENTER_BOTTOM, [0.0, 40.0]).show(&egui, |ui| {
            text(ui, verdict(&debrief.last).0, 22.0, GOLD);
            note(ui, names.fill("You have won. Press {jump} to see how you did."));
        });
    }
}

fn advance(time: Res<Time<Real>>, mut debrief: If<ResMut<Debrief>>) {
    if debrief.is_playing {
        debrief.share += time.delta_secs_f64().min(0.25) / LAPSE_SECONDS;
        debrief.share %= 1.0 + HOLD_SECONDS / LAPSE_SECONDS;
    }
}

fn show(
    egui: Res<Egui>,
    names: ButtonNames,
    result: Res<MissionResult>,
    mut playing: ResMut<Playing>,
    mut debrief: If<ResMut<Debrief>>,
    watch: Option<Res<FireWatch>>,
    mut next: NextSteps,
) {
    let (title, advice) = verdict(&debrief.last);
    let (side, width) = room_for_map(&egui);
    Card::dialog(&egui, title, width, |ui| {
        ui.horizontal_top(|ui| {
            ui.vertical(|ui| debrief.time_lapse(ui, side - 20.0, &mut playing));
            ui.vertical(|ui| {
                if let Some(tick) = debrief.losses(ui, watch.as_deref()) {
                    playing.browse(tick);
                }
                debrief.results(ui, playing.scenario(), &result);
                if debrief.last.mission.outcome != Outcome::Won {
                    ui.label(advice);
                    let offer = names.fill("Hold {rewind} to rewind, as far as you like");
                    text(ui, offer, 17.0, WATER);
                }
                next.show(ui, &playing);
            });
        });
    });
}

/// The buttons at the foot of the debrief.
#[derive(SystemParam)]
struct NextSteps<'w, 's> {
    commands: Commands<'w, 's>,
    progress: Res<'w, Progress>,
    editor: Option<Res<'w, Editor>>,
}

impl NextSteps<'_, '_> {
    fn show(&mut self, ui: &mut Ui, playing: &Playing) {
        let (commands, recording) = (&mut self.commands, &playing.live.recording);
        let has_won = playing.ending() == Some(Outcome::Won);
        let number = MISSIONS.iter().position(|name| *name == recording.header.progress_key());
        if self.editor.is_none() {
            match number.filter(|_| has_won).map(|number| MISSIONS.get(number + 1)) {
                Some(Some(next)) => {
                    button(ui, commands, "The next mission", launcher::mission(next, None))
                }
                Some(None) => _ = ui.colored_label(GOLD, closing_words(&self.progress)),
                None => {}
            }
            let again = if has_won { "Play again" } else { "Start again" };
            button(ui, commands, again, launcher::restart(0));
            if has_won && recording.store.blueprint().has_home() {
                button(ui, commands, "Another village", launcher::restart(1));
            }
        }
        if has_won && self.editor.as_ref().is_some_and(|editor| editor.proof.is_some()) {
            note(ui, "You can now send this level to a friend, with Share in the editor.");
        }
        button(ui, commands, "Watch the replay", playing::watch_replay);
        leave(ui, commands, self.editor.is_some());
    }
}

fn closing_words(progress: &Progress) -> String {
    let earned: usize = MISSIONS.iter().map(|name| progress.of(name).medals.len()).sum();
    let all = MISSIONS.len() * Medal::ALL.len();
    format!("That was the last mission. You have {earned} of the {all} medals.")
}
