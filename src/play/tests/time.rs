//! Tests of how ticks follow real time: frame rates, rewinding and the game speed.

use std::time::Duration;

use bevy::input::mouse::{MouseMotion, MouseScrollUnit};

use super::game::*;
use crate::frame::Tool;
use crate::play::*;
use crate::rng::{HashRng, Stream};

#[test]
fn the_frame_rate_changes_nothing() {
    // Each event comes at the start of a frame at every rate, so each rate hears it at one time.
    const BEAT: Duration = Duration::from_millis(250);
    let mut rng = HashRng::new(1, Stream::default());
    let recordings = [(3, 3), (17, 17), (90, 90), (250, 250), (1, 120)].map(|(min, max)| {
        let mut game = Game::new();
        for beat in 0..36 {
            match beat {
                0 => game.key(KeyCode::Digit3, TAP),
                1 => game.key(KeyCode::KeyW, DOWN),
                2 => game.click(MouseButton::Left, DOWN),
                3 | 20 => game.send(|_| MouseMotion { delta: vec2(313.0, 40.0) }),
                4 => game.key(KeyCode::Space, TAP),
                5 => game.key(KeyCode::ArrowLeft, DOWN),
                8 => game.key(KeyCode::ArrowLeft, UP),
                9 => game.click(MouseButton::Left, UP),
                10 => game.scroll(MouseScrollUnit::Line, 2.0),
                11 => game.key(KeyCode::KeyD, TAP),
                22 => game.key(KeyCode::KeyR, DOWN),
                30 => game.key(KeyCode::KeyR, UP),
                _ => {}
            }
            let mut left = BEAT;
            while !left.is_zero() {
                let frame = Duration::from_millis(rng.range(min..max + 1) as u64).min(left);
                game.frame(frame);
                left -= frame;
            }
        }
        let frame = game.playing().live.frame();
        // The rewind took 120 ticks, and undid 90 at 1x and 60 at 2x.
        assert_eq!((frame.tick, frame.player.tool), (540 - 120 - 150, Tool::Water));
        assert!(frame.fire.cells_burnt > 0);
        game.playing().live.recording.ticks.clone()
    });
    assert!(recordings.iter().all(|ticks| *ticks == recordings[0]));
}

#[test]
fn the_second_key_ends_a_rewind_with_an_echo_and_the_next_rewind_rests_where_that_began() {
    let mut game = Game::new();
    game.key(KeyCode::KeyQ, TAP);
    game.ticks(200);
    game.key(KeyCode::KeyR, DOWN);
    game.ticks(80);
    game.key(KeyCode::KeyQ, TAP);
    // The first key is still down, and counts for nothing until it has come up.
    game.ticks(20);
    assert_eq!(game.now(), (140, 1));
    game.key(KeyCode::KeyR, UP);
    game.ticks(1);
    for (held, expected) in [(60, (122, 1)), (71, (112, 0))] {
        game.key(KeyCode::KeyR, DOWN);
        game.ticks(held);
        game.key(KeyCode::KeyR, UP);
        game.ticks(1);
        assert_eq!(game.now(), expected);
    }
}

#[test]
fn a_slower_game_has_fewer_ticks_in_the_same_time_and_a_hurried_one_more() {
    let mut game = Game::new();
    game.settings().game_speed.0 = 50.0;
    game.frame(Duration::ZERO);
    game.ticks(121);
    assert_eq!(game.now().0, 60);
    game.key(KeyCode::KeyT, DOWN);
    game.frame(Duration::ZERO);
    game.ticks(10);
    assert_eq!(game.now().0, 100);
}

#[test]
fn the_fire_waits_until_the_player_can_see_it() {
    let mut game = Game::new();
    game.0.init_resource::<crate::render::Stages>();
    let before = game.now().0;
    (0..5).for_each(|_| game.frame(std::time::Duration::from_millis(100)));
    assert_eq!(game.now().0, before);
    game.0.world_mut().remove_resource::<crate::render::Stages>();
    game.frame(std::time::Duration::from_millis(100));
    assert!(game.now().0 > before);
}
