//! The end of a mission: the fire played from above, what was lost and when, and what was earned.

mod losses;

use std::sync::Arc;

use bevy::prelude::*;
use bevy_egui::egui::{Slider, SliderClamping, Ui};

use self::losses::{Loss, losses, summary};
use super::chart::{ChartPicture, room_for_chart};
use super::context::{Egui, UiPass, UiSystems};
use super::markers::{self, GOLD};
use super::widgets::*;
use crate::editor::Editor;
use crate::frame::{Frame, Medal, ObjectiveState, Outcome, TICKS_PER_SECOND};
use crate::play::{
    ButtonNames, Judgement, Mode, Panel, Playing, Progress, Settings, launcher, playing,
    shows_debrief,
};
use crate::session::bundled;
use crate::sim::{POINTS_PER_HOUSE, Scenario};
use crate::ui::objectives::words_of;

/// The whole fire is played in this long, and its end is held for the second of these.
const FILM_SECONDS: [f64; 2] = [12.0, 3.0];
const LOSS_LINES: usize = 4;
/// A loss has its time beside it for this share of the film.
const LABELLED_SHARE: f64 = 0.12;

#[derive(Resource)]
struct Debrief {
    chart: ChartPicture,
    losses: Vec<Loss>,
    /// The frame in which the mission was decided.
    last: Arc<Frame>,
    /// From 0 to 1, and further while the end is held.
    share: f64,
    is_playing: bool,
}

pub(super) fn plugin(app: &mut App) {
    let is_due = in_state(Mode::Playing).and_then(resource_exists::<Judgement>);
    let show = show.run_if(in_state(Panel::Closed).and_then(shows_debrief));
    app.add_systems(
        UiPass,
        (prepare, show).chain().distributive_run_if(is_due).in_set(UiSystems::Game),
    );
}

fn prepare(
    mut commands: Commands,
    judgement: Res<Judgement>,
    settings: Res<Settings>,
    mut playing: ResMut<Playing>,
) {
    if !judgement.is_added() {
        return;
    }
    let live = &mut playing.live;
    let last = live.recording.track.frame(judgement.tick);
    let chart = ChartPicture::new(live.simulation().scenario(), &live.recording.store, &last, true);
    let mut losses = losses(&mut live.recording);
    losses.retain(|loss| loss.tick <= last.tick);
    let (share, is_playing) = (f64::from(settings.less_motion), !settings.less_motion);
    commands.insert_resource(Debrief { chart, losses, last, share, is_playing });
}

impl Debrief {
    fn film(&mut self, ui: &mut Ui, side: f32, playing: &mut Playing) {
        let seconds = self.last.tick.div_ceil(TICKS_PER_SECOND);
        let mut second = (self.share.min(1.0) * seconds as f64) as u64;
        let tick = (second * TICKS_PER_SECOND).min(self.last.tick);
        let sheet = self.chart.show(ui, side, &playing.live.recording.track.frame(tick));
        let so_far = || self.losses.iter().filter(|loss| loss.tick <= tick);
        so_far().for_each(|loss| markers::cross(&sheet.painter, sheet.point_of(loss.place)));
        let is_fresh =
            |loss: &&Loss| ((tick - loss.tick) as f64) < LABELLED_SHARE * self.last.tick as f64;
        if let Some(loss) = so_far().next_back().filter(is_fresh) {
            sheet.label(sheet.point_of(loss.place), format!("Lost at {}", clock(loss.tick)), TEXT);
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

    fn account(&self, ui: &mut Ui, scenario: &Scenario, judgement: &Judgement) {
        let (houses, score) = (u64::from(self.last.houses.standing), self.last.mission.score);
        let entries: String = words_of(&self.last).map(|(_, words)| words.debrief + " ").collect();
        let hectares = self.last.fire.cells_burnt as f64 / 10_000.0;
        ui.label(format!("{entries}{hectares:.2} hectares burnt."));
        for words in summary(&self.losses, LOSS_LINES) {
            ui.colored_label(FAINT, words);
        }
        if self.last.mission.outcome != Outcome::Won {
            return;
        }
        match (judgement.is_best, judgement.earlier_best) {
            (true, Some(best)) => {
                text(ui, format!("Score {score}, which beats your {best}"), 20.0, GOLD)
            }
            (false, Some(best)) => {
                text(ui, format!("Score {score}. Your best is {best}"), 20.0, TEXT)
            }
            (_, None) => text(ui, format!("Score {score}"), 20.0, TEXT),
        }
        note(
            ui,
            format!(
                "{} for houses, and {} for unburnt land and health.",
                houses * POINTS_PER_HOUSE,
                score - houses * POINTS_PER_HOUSE
            ),
        );
        if let Some(best) = judgement.best_under_earlier_rules {
            note(ui, format!("Your best under the game's earlier rules is {best}, and is kept."));
        }
        if let Some(mission) = &scenario.objectives.mission {
            markers::medal_terms(ui, mission, |medal| judgement.medals.contains(&medal));
            judgement
                .void
                .iter()
                .for_each(|why| note(ui, format!("It earns no medal, since {why}.")));
        }
    }
}

/// The title, and after a loss, some advice.
fn verdict(last: &Frame) -> (&'static str, &'static str) {
    let failed = words_of(last).find(|(objective, _)| objective.state == ObjectiveState::Failed);
    failed.map_or(("The rain has come", ""), |(_, words)| (words.failure, words.advice))
}

fn show(
    mut commands: Commands,
    progress: Res<Progress>,
    egui: Res<Egui>,
    names: ButtonNames,
    time: Res<Time<Real>>,
    judgement: Res<Judgement>,
    mut playing: ResMut<Playing>,
    mut debrief: If<ResMut<Debrief>>,
    editor: Option<Res<Editor>>,
) {
    if debrief.is_playing {
        let [film, hold] = FILM_SECONDS;
        debrief.share =
            (debrief.share + time.delta_secs_f64().min(0.25) / film) % (1.0 + hold / film);
    }
    let ((title, advice), (side, width)) = (verdict(&debrief.last), room_for_chart(&egui));
    Card::dialog(&egui, title, width, |ui| {
        ui.horizontal_top(|ui| {
            ui.vertical(|ui| debrief.film(ui, side - 20.0, &mut playing));
            ui.vertical(|ui| {
                debrief.account(ui, playing.live.simulation().scenario(), &judgement);
                if debrief.last.mission.outcome != Outcome::Won {
                    ui.label(advice);
                    text(
                        ui,
                        names.fill("Hold {rewind} to rewind, as far as you like"),
                        17.0,
                        WATER,
                    );
                }
                if editor.is_none() {
                    closing_words(ui, &playing, &progress);
                    what_next(ui, &mut commands, &playing);
                }
                if choice(ui, "Watch the replay") {
                    commands.queue(playing::watch_this);
                }
                leave(ui, &mut commands, editor.is_some());
            });
        });
    });
}

fn what_next(ui: &mut Ui, commands: &mut Commands, playing: &Playing) {
    let recording = &playing.live.recording;
    let has_won = playing.ending() == Some(Outcome::Won);
    let mut from_here = bundled::MISSIONS.iter().skip_while(|name| **name != recording.header.name);
    if let Some(next) = from_here.nth(1).filter(|_| has_won)
        && choice(ui, "The next mission")
    {
        commands.queue(launcher::mission(next, None));
    }
    if choice(ui, if has_won { "Play again" } else { "Start again" }) {
        commands.queue(launcher::again(0));
    }
    if has_won && recording.store.blueprint().has_home() && choice(ui, "Another village") {
        commands.queue(launcher::again(1));
    }
}

/// After the last mission has been won.
fn closing_words(ui: &mut Ui, playing: &Playing, progress: &Progress) {
    let is_last = bundled::MISSIONS.last() == Some(&playing.live.recording.header.name.as_str());
    if is_last && playing.ending() == Some(Outcome::Won) {
        let earned: usize =
            bundled::MISSIONS.iter().map(|name| progress.of(name).medals.len()).sum();
        let all = bundled::MISSIONS.len() * Medal::ALL.len();
        ui.colored_label(
            GOLD,
            format!("That was the last mission. You have {earned} of the {all} medals."),
        );
    }
}
