//! The briefing before a mission: its map with the fires that are known, its objectives, the wind's
//! forecast, and its medals.

use std::path::PathBuf;

use bevy::prelude::*;
use bevy_egui::egui::{Checkbox, Color32, Rect, Ui};

use super::menu::{add_screen, button};
use crate::frame::{FULL_HEALTH, ticks};
use crate::platform::storage;
use crate::play::launcher::{self, Launch};
use crate::play::{Ghost, Mode, Playing, Progress, Run, Screen, Slot, go_back, loading};
use crate::session::{Header, LaunchOptions, Unranked, bundled};
use crate::sim::{Outbreak, RULES_VERSION, Scenario, Score};
use crate::ui::context::Egui;
use crate::ui::map::{Map, MissionMap, markers, room_for_map};

use crate::ui::objectives::{draw_objectives, words_of};
use crate::ui::widgets::*;
use crate::world::ChunkStore;

#[derive(Resource)]
struct Briefing {
    map: MissionMap,
    /// Whether it is neither a mission nor a packed level, and so gives no medal.
    is_own_level: bool,
}

pub(super) fn plugin(app: &mut App) {
    let systems = (prepare, show).chain().distributive_run_if(in_state(Mode::Playing));
    add_screen(app, Screen::Briefing, None, systems);
    let forget = |mut commands: Commands| commands.remove_resource::<Briefing>();
    app.add_systems(OnExit(Screen::Briefing), forget);
}

fn prepare(mut commands: Commands, playing: Res<Playing>, known: Option<Res<Briefing>>) {
    if known.is_none() || playing.is_added() {
        let (store, frame) = (&playing.live.recording.store, playing.live.frame());
        let map = MissionMap::new(playing.scenario(), store, frame, false);
        let is_own_level = playing.live.recording.unranked() == Some(Unranked::OwnScenario);
        commands.insert_resource(Briefing { map, is_own_level });
    }
}

fn draw_fires(map: &Map, scenario: &Scenario, now: u64) {
    let is_foreseen = |fire: &&Outbreak| ticks(fire.at.0) >= now && fire.is_foreseen();
    let foreseen = || scenario.wildfire.fire.iter().filter(is_foreseen);
    // A fire beyond the map is drawn at its edge.
    let ends = |fire: &Outbreak| fire.ends().map(|end| map.area.shrink(4.0).clamp(map.point(end)));
    for [from, to] in foreseen().map(ends) {
        for (width, color) in [(7.0, Color32::BLACK), (4.0, GOLD)] {
            map.painter.line_segment([from, to], (width, color));
            for end in [from, to] {
                map.painter.circle_filled(end, width / 2.0 + 0.5, color);
            }
        }
    }
    let mut taken: Vec<Rect> = Vec::new();
    for fire in foreseen() {
        let [from, to] = ends(fire);
        let (middle, time) = (from.lerp(to, 0.5), clock_at(fire.at.0));
        if !taken.iter().any(|area| area.expand(40.0).contains(middle)) {
            let words = match fire.after_contained {
                _ if fire.at.0 < 1.0 => "Fire".to_owned(),
                Some(_) => "A later fire".to_owned(),
                None => format!("Fire after {time}"),
            };
            taken.push(map.label(middle, words, GOLD));
        }
    }
}

fn forecast(ui: &mut Ui, scenario: &Scenario, store: &ChunkStore) {
    text(ui, "Wind forecast", 15.0, WATER);
    for wind in scenario.weather.wind_changes() {
        ui.horizontal(|ui| {
            ui.monospace(clock_at(wind.at.0));
            markers::vane(ui, markers::true_bearing(store, wind.toward.0), TEXT);
            ui.label(format!("{:.1} m/s toward the {}", wind.speed.0, compass(wind.toward.0)));
        });
    }
}

fn show(
    mut commands: Commands,
    egui: Res<Egui>,
    playing: Res<Playing>,
    progress: Res<Progress>,
    mut briefing: If<ResMut<Briefing>>,
    ghost: Option<Res<Ghost>>,
) {
    let (scenario, frame) = (playing.scenario(), playing.live.frame());
    let mission = scenario.objectives.mission.clone().unwrap_or_default();
    let (header, is_own_level) = (&playing.live.recording.header, briefing.is_own_level);
    let key = header.progress_key();
    let record = progress.of(&key);
    let (side, width) = room_for_map(&egui);
    let words = |ui: &mut Ui| {
        ui.spacing_mut().interact_size.y = 16.0;
        text(ui, &mission.briefing, 14.0, TEXT);
        let goal: String = words_of(frame).map(|(_, words)| words.briefing + " ").collect();
        ui.colored_label(EMBER, goal);
        forecast(ui, scenario, &playing.live.recording.store);
        text(ui, "Medals", 15.0, WATER);
        markers::medal_terms(ui, &mission, |medal| !is_own_level && record.medals.contains(&medal));
        if is_own_level {
            note(ui, "Medals are given once the level is packed, with Share in the editor.");
        }
        if let Some(goal) = &scenario.objectives.goal {
            let Score { houses, land, health } = goal.score(1, 0, FULL_HEALTH);
            note(
                ui,
                format!(
                    "Score: {houses} a house, and up to {land} for land and {health} for health."
                ),
            );
        }
        button(ui, &mut commands, if frame.tick == 0 { "Start" } else { "Resume" }, go_back);
        for run in record.bests(|run| run.seed == scenario.seed).into_iter().flatten() {
            let best =
                if run.has_these_rules() { "your best" } else { "your best under earlier rules" };
            offer_race(ui, &mut commands, ghost.as_deref(), best, run, progress.session(&key, run));
        }
        if let Some(pack) = header.opened_from.as_ref().filter(|pack| pack.seed == scenario.seed) {
            let run = Run {
                rules: RULES_VERSION,
                slot: Slot::Usual,
                seed: pack.seed,
                score: pack.label.score,
            };
            offer_race(
                ui,
                &mut commands,
                ghost.as_deref(),
                "its maker",
                run,
                Some(pack.path.clone()),
            );
        }
        if frame.tick == 0 && !is_own_level {
            ui.horizontal_wrapped(|ui| other_ways(ui, &mut commands, scenario, header));
        }
    };
    let title = if mission.title.is_empty() { &scenario.name } else { &mission.title };
    Card::dialog(&egui, title, width, |ui| {
        ui.horizontal_top(|ui| {
            let map = briefing.map.show(ui, side, frame);
            draw_objectives(&map, frame, scenario.objectives.goal.as_ref(), true);
            draw_fires(&map, scenario, frame.tick);
            map.label(map.point_of(frame.player.feet), "You", TEXT);
            ui.vertical(words);
        });
    });
}

fn offer_race(
    ui: &mut Ui,
    commands: &mut Commands,
    ghost: Option<&Ghost>,
    whose: &str,
    run: Run,
    file: Option<PathBuf>,
) {
    let file = file.filter(|file| storage::exists(file));
    let mut races = ghost.is_some_and(|ghost| Some(&ghost.path) == file.as_ref());
    let words = format!("Race the ghost of {whose} (score {})", run.score);
    match (ui.add_enabled(file.is_some(), Checkbox::new(&mut races, words)).changed(), file) {
        (true, Some(file)) if races => commands.insert_resource(Ghost::open(file, run)),
        (true, _) => commands.remove_resource::<Ghost>(),
        _ => {}
    }
}

fn other_ways(ui: &mut Ui, commands: &mut Commands, scenario: &Scenario, header: &Header) {
    let (today, pack) =
        (bundled::seed_of_today(), header.opened_from.as_ref().map(|pack| &pack.path));
    let (is_today, name) = (
        scenario.seed == today,
        pack.map_or(scenario.name.clone(), |path| path.display().to_string()),
    );
    if !scenario.daily_seeds.is_empty()
        && toggle(ui, &format!("Seed of the day, {today}"), is_today)
    {
        commands.queue(launcher::mission(&name, (!is_today).then_some(today)));
    }
    match (ui.button("Watch a win").clicked(), pack) {
        (true, Some(path)) => commands.queue(loading::open(path.clone())),
        (true, None) => {
            commands.insert_resource(Launch::new(Mode::Replay, LaunchOptions::demo(&name)))
        }
        _ => {}
    }
    if ui.button("Missions").clicked() {
        commands.set_state(Screen::Missions);
    }
}
