//! The card of a rewind in play: its timeline, what happens next from there, and the ways to end it.

use bevy::prelude::*;
use bevy_egui::egui::{Align2, Button, Sense, Ui};

use super::bar::{Event, bar, events_of};
use crate::frame::TICKS_PER_SECOND;
use crate::play::playing::Rewind;
use crate::play::{ButtonNames, FireWatch, Playing, RewindEnd};
use crate::session::LiveSession;
use crate::ui::callouts::headline;
use crate::ui::context::Egui;
use crate::ui::echoes::lanes;
use crate::ui::widgets::{Card, EMBER, GOLD, SAFE, TEXT, WATER, clock, note, text};

/// The card names the next event if it is this near.
const SOON_TICKS: u64 = 30 * TICKS_PER_SECOND;
const HOLDING_KEYS: &str =
    "Let go to play on from here.   {left} {right}  stop, and go back and forth";
const BROWSING_KEYS: &str = "{left} {right}  back and forth     {back} {forward}  just before the last or the next trouble     Or drag the bar";

fn heading(rewind: &Rewind, live: &LiveSession, events: &[Event]) -> String {
    let is_at_echo = live.recording.track.echoes().iter().any(|echo| echo.first == rewind.tick);
    let (time, undone) = (clock(rewind.tick), clock(live.recording.length() - rewind.tick));
    let is_soon =
        |event: &&Event| (rewind.tick + 1..rewind.tick + SOON_TICKS).contains(&event.tick);
    let state = match events.iter().filter(is_soon).min_by_key(|event| event.tick) {
        _ if is_at_echo => "An echo begins here. Going further back undoes it.".to_owned(),
        Some(next) => {
            format!("In {} s: {}", (next.tick - rewind.tick).div_ceil(TICKS_PER_SECOND), next.name)
        }
        None => String::new(),
    };
    format!("{time}, which is {undone} back.   {state}")
}

fn echo_offer(rewind: &Rewind, live: &LiveSession) -> String {
    let ticks = live.echo_ticks(rewind.tick);
    let which = if rewind.tick + ticks < live.recording.length() { "the next" } else { "these" };
    format!("{{echo}}  Leave an echo of {which} {}", clock(ticks))
}

fn choices(ui: &mut Ui, names: &ButtonNames, rewind: &mut Rewind, live: &LiveSession) {
    let echo = rewind.has_room_for_echo.then(|| (echo_offer(rewind, live), RewindEnd::Echo));
    let resume = ("{jump}  Play from here".to_owned(), RewindEnd::Resume);
    let cancel = ("{interact}  Cancel".to_owned(), RewindEnd::Cancel);
    for (words, end) in [resume].into_iter().chain(echo).chain([cancel]) {
        // They have keys of their own, and so take no focus.
        if ui.add(Button::new(names.fill(&words)).sense(Sense::CLICK)).clicked() {
            rewind.end = Some(end);
        }
    }
}

pub(super) fn show(
    egui: Res<Egui>,
    names: ButtonNames,
    playing: ResMut<Playing>,
    watch: Option<Res<FireWatch>>,
) {
    let Playing { rewind: Some(rewind), rewind_floor, live, .. } = playing.into_inner() else {
        return;
    };
    let (length, mut events) = (live.recording.length(), events_of(&live.recording.track));
    let alerts = watch.iter().flat_map(|watch| &watch.alerts).filter(|it| !it.kind.is_loss());
    events.extend(alerts.map(|alert| {
        let color = if alert.kind.is_urgent() { EMBER } else { SAFE };
        Event { tick: alert.tick, name: headline(alert.kind), color, is_loss: false }
    }));
    Card::menu("rewind", Align2::CENTER_BOTTOM, [0.0, 70.0], 560.0).show(&egui, |ui| {
        text(ui, heading(rewind, live, &events), 16.0, WATER);
        if rewind.tick == *rewind_floor && rewind.has_room_for_echo {
            text(ui, names.fill("This is far enough. Now press {echo}."), 16.0, GOLD);
        }
        let times = [rewind.tick, length].map(|tick| tick as f64);
        if let (_, Some(tick)) = bar(ui, Sense::CLICK | Sense::DRAG, times, &events) {
            rewind.tick = tick as u64;
        }
        lanes(ui, live.recording.track.echoes(), length, rewind.tick as f64);
        if rewind.is_browsing {
            ui.horizontal_wrapped(|ui| choices(ui, &names, rewind, live));
        } else if rewind.has_room_for_echo {
            text(ui, names.fill(&echo_offer(rewind, live)), 14.0, TEXT);
        }
        if !rewind.has_room_for_echo && rewind.tick < length && live.status().echoes.allowed > 0 {
            note(ui, "There is no room for another echo at this moment.");
        }
        note(ui, names.fill(if rewind.is_browsing { BROWSING_KEYS } else { HOLDING_KEYS }));
    });
}
