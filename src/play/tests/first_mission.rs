//! Tests that a sloppy player who does only what the first mission's cards say wins it, or is told
//! at once what is wrong.

use bevy::prelude::default;

use super::beginner::{Beginner, Habits};
use crate::frame::{Outcome, TICKS_PER_SECOND};
use crate::play::AlertKind;

/// The watch looks twice a second, and the cards follow it.
const AT_ONCE_TICKS: u64 = TICKS_PER_SECOND;

/// Plays to the end. Whenever the fire has a way to a house, a card or a mark must say what to do.
fn play(habits: Habits, seed: u64) -> Beginner {
    let (mut player, mut silent_ticks) = (Beginner::new(habits, seed), 0);
    while player.live.frame().mission.outcome == Outcome::Playing {
        player.step();
        let frame = player.live.frame();
        let is_told = player.card().is_some()
            || player.watch.alerts.iter().any(|alert| alert.mark(frame).is_some());
        silent_ticks = if is_told || player.watch.way().is_none() { 0 } else { silent_ticks + 1 };
        assert!(silent_ticks <= AT_ONCE_TICKS, "{habits:?} is told nothing at {}", frame.tick);
    }
    player
}

#[test]
fn doing_only_what_the_cards_say_wins_with_an_echo_however_sloppily() {
    let slow = Habits { reading_seconds: 5.0, never_sprints: true, ..default() };
    let habits = [
        Habits::default(),
        slow,
        Habits { wobble_degrees: 20.0, ..default() },
        Habits { sprays_as_it_walks: true, reading_seconds: 2.0, ..default() },
        Habits { wobble_degrees: 12.0, sprays_as_it_walks: true, ..slow },
    ];
    for (seed, habits) in (0..).zip(habits) {
        let player = play(habits, seed);
        let frame = player.live.frame();
        let end = (frame.tick, frame.player.feet, player.card());
        assert_eq!(frame.mission.outcome, Outcome::Won, "{habits:?} {end:?}");
        assert!(frame.weather.rain == 0.0, "{habits:?} was saved by the rain {end:?}");
        assert!(player.live.recording.track.echoes().len() == 1, "{habits:?}");
        assert!(player.watch.alerts.iter().any(|alert| alert.kind == AlertKind::LineClosed));
    }
}

#[test]
fn one_who_stops_digging_too_soon_is_shown_the_gap_and_then_told_of_the_breach() {
    let mut player = Beginner::new(Habits { digging_seconds: Some(0.7), ..default() }, 0);
    let mut ticks_shown = 0;
    while player.watch.alerts.iter().all(|alert| alert.kind != AlertKind::Breach) {
        assert_eq!(player.live.frame().mission.outcome, Outcome::Playing);
        let has_gap = player.watch.way().is_some_and(|way| way.gap.is_some());
        ticks_shown +=
            u64::from(has_gap && player.card().is_some_and(|card| card.say.contains("dig")));
        player.step();
    }
    assert!(ticks_shown > 30 * TICKS_PER_SECOND, "{ticks_shown}");
    let breach = player.watch.alerts.last().unwrap();
    assert!((-32..=-20).contains(&breach.place.x) && breach.just_before < breach.tick);
    assert_eq!(player.live.frame().houses.standing, 5);
}

#[test]
fn one_who_ignores_a_card_is_never_left_with_no_word() {
    play(Habits { ignores_the_echo: true, ..default() }, 0);
    let lost = play(Habits { digging_seconds: Some(0.0), ..default() }, 0);
    assert_eq!(lost.live.frame().mission.outcome, Outcome::Lost);
    let loss = lost.watch.alerts.iter().find(|alert| alert.kind == AlertKind::HouseLost).unwrap();
    let caught = lost.watch.alerts.iter().find(|it| it.kind == AlertKind::HouseCatching).unwrap();
    assert!(loss.just_before < caught.tick, "going back must be in time to prevent it");
}
