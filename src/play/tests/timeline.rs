//! Tests of choosing a moment on the rewind's timeline, and of the question before medals are given up.

use super::game::*;
use crate::fire::Cell;
use crate::play::*;
use crate::session::Unranked;
use crate::sim;

impl Game {
    fn hold(&mut self, key: KeyCode, ticks: u64) {
        self.key(key, DOWN);
        self.ticks(ticks);
        self.key(key, UP);
        self.ticks(2);
    }

    fn browsed_tick(&self) -> Option<u64> {
        self.playing().rewind.filter(|rewind| rewind.is_browsing).map(|rewind| rewind.tick)
    }

    fn in_mission(name: &'static str) -> Self {
        let mut game = Self::new();
        launcher::mission(name, None).apply(game.0.world_mut());
        game.until(|world| world.resource::<Playing>().live.recording.header.name == name);
        game.ticks(2);
        go_back(game.0.world_mut());
        game.ticks(3);
        game
    }
}

#[test]
fn a_tap_stops_time_and_nothing_is_undone_until_the_player_chooses() {
    let mut game = Game::new();
    game.ticks(300);
    game.hold(KeyCode::KeyR, 5);
    game.ticks(50);
    assert_eq!((game.browsed_tick(), game.now().0), (Some(300), 300));
    game.hold(KeyCode::KeyA, 40);
    game.hold(KeyCode::KeyD, 10);
    assert_eq!((game.browsed_tick(), game.now().0), (Some(240), 300));
    game.hold(KeyCode::KeyE, 1);
    assert_eq!((game.browsed_tick(), game.now()), (None, (303, 0)));

    for (key, expected) in [(KeyCode::Space, (226, 0)), (KeyCode::KeyQ, (149, 1))] {
        game.hold(KeyCode::KeyR, 5);
        game.hold(KeyCode::KeyA, 40);
        game.hold(key, 1);
        assert_eq!(game.now(), expected);
    }
}

#[test]
fn a_held_rewind_goes_no_faster_than_eight_times() {
    let mut game = Game::new();
    game.ticks(2400);
    game.key(KeyCode::KeyR, DOWN);
    game.ticks(460);
    let rewind = game.playing().rewind.unwrap();
    assert_eq!((rewind.speed, rewind.tick), (8, 2400 - 90 * (1 + 2 + 4) - 190 * 8));
}

#[test]
fn bad_news_stops_hurried_time_and_becomes_a_moment_on_the_timeline() {
    let mut game = Game::in_mission("farm");
    game.key(KeyCode::KeyT, DOWN);
    let news = |game: &Game| game.0.world().resource::<FireWatch>().alerts.last().copied();
    while !news(&game).is_some_and(|alert| alert.kind == AlertKind::HouseCatching) {
        game.key(KeyCode::KeyT, &[UP, DOWN].concat());
        game.ticks(1);
    }
    game.ticks(3);
    let before = game.now().0;
    game.ticks(10);
    assert_eq!(game.now().0, before + 10);
    let moment = news(&game).unwrap().just_before;
    game.hold(KeyCode::KeyR, 5);
    game.hold(KeyCode::KeyS, 1);
    assert_eq!(game.browsed_tick(), Some(moment));
}

#[test]
fn a_choice_that_gives_up_the_medals_waits_for_an_answer() {
    let mut game = Game::in_mission("farm");
    for (answer, unranked) in [(false, None), (true, Some(Unranked::Travel))] {
        game.0.world_mut().resource_mut::<Controls>().queue(sim::Command::Travel(Cell::new(9, 30)));
        let before = game.now().0;
        game.ticks(10);
        assert_eq!((game.now().0, game.playing().live.recording.unranked()), (before, None));
        let mut playing = game.0.world_mut().resource_mut::<Playing>();
        playing.question.as_mut().unwrap().answer = Some(answer);
        game.ticks(10);
        assert_eq!(game.playing().live.recording.unranked(), unranked);
    }
}
