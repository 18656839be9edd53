//! The lookout's voice on the radio: one line at a time, about something that has just happened.

use std::cmp::Reverse;

use bevy::prelude::*;
use bevy_egui::egui::Align2;

use crate::fire::Cell;
use crate::frame::{Frame, ObjectiveKind, TICKS_PER_SECOND, ticks};
use crate::play::{Alert, AlertKind, ButtonNames, FireWatch, Playing};
use crate::sim::Scenario;
use crate::ui::context::Egui;
use crate::ui::widgets::*;
use crate::world::ChunkStore;
use crate::world::map::{metres_apart, place_of};

const LOOKOUT: &str = "Wren";
/// A line stays for this long, unless there is newer news.
const LINE_TICKS: u64 = 6 * TICKS_PER_SECOND;
/// She warns of a change of wind, and of the rain, this long before.
const WIND_WARNING_TICKS: u64 = 15 * TICKS_PER_SECOND;
const RAIN_WARNING_TICKS: u64 = 30 * TICKS_PER_SECOND;
/// Nearer than this, a direction is no help.
const BESIDE_METRES: f64 = 10.0;

/// Its name on a mark and on the timeline.
pub fn headline(kind: AlertKind) -> &'static str {
    match kind {
        AlertKind::SpotFire => "Spot fire",
        AlertKind::Breach => "Breach",
        AlertKind::HouseCatching => "House alight",
        AlertKind::HoseLost => "Hose burnt",
        AlertKind::RoadClosed => "Road closed",
        AlertKind::HouseLost => "House lost",
        AlertKind::VillagerLost(_) => "Villager lost",
        AlertKind::LineClosed => "Line closed",
        AlertKind::GapShut => "Gap shut",
        AlertKind::FireOut => "Fire out",
    }
}

fn whereabouts(place: Cell, frame: &Frame, store: &ChunkStore) -> String {
    let way = place_of(place) - place_of(Cell::containing(frame.player.feet));
    let direction = compass(way.x.atan2(-way.y).to_degrees() - store.blueprint().north_degrees());
    match way.length() {
        ..BESIDE_METRES => "right by you".into(),
        metres => format!("{:.0} m {direction} of you", (metres / 5.0).round() * 5.0),
    }
}

/// She has a few ways to say the commonest things, and the alert's tick picks one.
fn line(alert: &Alert, frame: &Frame, store: &ChunkStore) -> String {
    let pick =
        |lines: &[&'static str]| lines[(alert.tick / TICKS_PER_SECOND) as usize % lines.len()];
    let words = match alert.kind {
        AlertKind::SpotFire => pick(&[
            "Spot fire, @! Get it while it's small.",
            "An ember has caught, @.",
            "I see new smoke, @.",
        ]),
        AlertKind::Breach => "It has got across, @!",
        AlertKind::HouseCatching => pick(&["A house is catching, @!", "Flames on a house, @."]),
        AlertKind::HoseLost => "The hose has burnt through, @. Its well will have another.",
        AlertKind::RoadClosed => "There's fire on the road, @. Nobody can get by.",
        AlertKind::HouseLost => {
            pick(&["We've lost a house, @.", "That house is gone. Look to its neighbours."])
        }
        AlertKind::VillagerLost(id) => return format!("{} didn't make it.", name_of(frame, id)),
        AlertKind::LineClosed => "That's your line closed. Only embers can cross it now.",
        AlertKind::GapShut => "That gap is shut. It still has a way in from @.",
        AlertKind::FireOut => pick(&["The flames @ have died down.", "No more smoke @."]),
    };
    words.replace('@', &whereabouts(alert.mark(frame).unwrap_or(alert.place), frame, store))
}

/// What she says when nothing has just happened: that the weather is about to change.
fn weather_line(frame: &Frame, scenario: &Scenario) -> Option<String> {
    let is_due =
        |now: u64, then: u64, warning| (then..then + LINE_TICKS).contains(&(now + warning));
    let mut winds = scenario.weather.wind_changes().skip(1);
    let wind =
        winds.find(|wind| is_due(frame.scenario_tick(), ticks(wind.at.0), WIND_WARNING_TICKS));
    let wind = wind.map(|wind| {
        format!(
            "The wind is going to {:.1} m/s, toward the {}.",
            wind.speed.0,
            compass(wind.toward.0)
        )
    });
    let rain = frame.objectives.iter().find_map(|objective| match objective.kind {
        ObjectiveKind::Survive { until_tick, .. }
            if is_due(frame.tick, until_tick, RAIN_WARNING_TICKS) =>
        {
            Some("I can see the rain on the ridge. Half a minute more.".to_owned())
        }
        _ => None,
    });
    wind.or(rain)
}

pub(super) fn show(
    egui: Res<Egui>,
    names: ButtonNames,
    playing: Res<Playing>,
    watch: If<Res<FireWatch>>,
) {
    let (frame, store) = (playing.live.frame(), &playing.live.recording.store);
    // Of the latest news, she tells what is nearest.
    let player = Cell::containing(frame.player.feet);
    let fresh = watch
        .alerts
        .iter()
        .filter(|alert| (alert.tick..alert.tick + LINE_TICKS).contains(&frame.tick));
    let alert =
        fresh.max_by_key(|alert| (alert.tick, Reverse(metres_apart(alert.place, player) as u64)));
    let news = alert.map(|alert| {
        (line(alert, frame, store), if alert.kind.is_urgent() { EMBER } else { SAFE })
    });
    let said = news.or_else(|| Some((weather_line(frame, playing.scenario())?, WATER)));
    let loss = watch.fresh_loss(frame.tick);
    if said.is_none() && loss.is_none() {
        return;
    }
    Card::hud("radio", Align2::CENTER_BOTTOM, [0.0, 96.0]).tight().show(&egui, |ui| {
        if let Some((words, color)) = said {
            text(ui, format!("{LOOKOUT}, on the radio: “{words}”"), 14.0, color);
        }
        if let Some(loss) = loss {
            let offer = format!(
                "Tap {{rewind}} to go back to just before the last loss, at {}",
                clock(loss.just_before)
            );
            text(ui, names.fill(&offer), 14.0, WATER);
        }
    });
}
