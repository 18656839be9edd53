//! Tests of starting sessions from files, and of the files that sessions leave.

use std::time::Duration;

use super::game::*;
use crate::play::*;

#[derive(Resource)]
struct Begun;

#[test]
fn a_stand_in_that_appears_starts_a_new_session_and_a_broken_one_is_named() {
    let mut game = Game::new();

    let first =
        launcher::scenario(Mode::Playing, "sandbox", None, |world| world.insert_resource(Begun));
    first.apply(game.0.world_mut());
    game.until(World::contains_resource::<Begun>);
    let file = game.1.path().join("scenarios/sandbox.toml");
    std::fs::create_dir(file.parent().unwrap()).unwrap();
    std::fs::write(&file, "huor = 3").unwrap();
    let said = |world: &World, words| {
        world.resource::<Notices>().showing.iter().any(|notice| notice.0.contains(words))
    };
    game.until(|world| said(world, "sandbox.toml:1: unknown key `huor`"));
    assert!(!said(game.0.world(), "begins again"));
    std::fs::write(&file, b"name = 'caf\xe9'\r").unwrap();
    game.until(|world| world.resource::<Playing>().live.recording.header.name == "caf\u{e9}");

    launcher::restart(0).apply(game.0.world_mut());
    game.frame(Duration::ZERO);
    std::fs::write(&file, "name = 'again'").unwrap();
    game.until(|world| world.resource::<Playing>().live.recording.header.name == "again");
}

#[test]
fn a_briefing_leaves_no_file_and_the_first_tick_makes_one() {
    let mut game = Game::new();
    let files = |game: &Game| game.1.path().read_dir().unwrap().count();
    for name in ["farm", "lanes"] {
        launcher::mission(name, None).apply(game.0.world_mut());
        game.0.world_mut().resource_mut::<NextState<Screen>>().set(Screen::Paused);
        game.until(|world| world.resource::<Playing>().live.recording.header.name == name);
        game.ticks(5);
        assert_eq!(**game.0.world().resource::<State<Screen>>(), Screen::Briefing);
    }
    assert_eq!((files(&game), game.0.world().resource::<Notices>().showing.len()), (0, 0));
    go_back(game.0.world_mut());
    game.ticks(3);
    playing::watch_replay(game.0.world_mut());
    let stored = crate::session::read(&game.1.path().join("session"), |_, _| {}).unwrap();
    assert_eq!((files(&game), stored.length(), stored.damage), (1, 3, None));
}
