//! Tests of medals, best runs and their ghosts, including those that an earlier release stored.

use super::game::*;
use crate::play::*;
use crate::session::LaunchOptions;
use crate::view::ViewState;

#[test]
fn a_win_of_ones_own_is_kept_and_can_be_raced_and_a_scripts_is_not() {
    let mut game = Game::new();
    game.0.insert_resource(Progress::open(game.1.path().into()).0);
    let (start, script) = LaunchOptions::demo("farm").load(&default()).unwrap();
    for is_own_work in [false, true] {
        playing::begin(game.0.world_mut(), &start, &default());
        let mut playing = game.0.world_mut().resource_mut::<Playing>();
        script.steps().for_each(|step| playing.live.act(step));
        playing.is_own_work = is_own_work;
        game.ticks(2);
        let result: &MissionResult = game.0.world().resource();
        assert_eq!((result.is_best, result.why_unranked.is_none()), (is_own_work, is_own_work));
    }
    let mut playing = game.0.world_mut().resource_mut::<Playing>();
    let (score, then) =
        (playing.live.frame().mission.score, playing.live.recording.track.frame(900));

    playing::begin(game.0.world_mut(), &start, &default());
    let (stored, _) = Progress::open(game.1.path().into());
    let best = stored.of("farm").bests(|run| run.seed == start.scenario.seed)[0].unwrap();
    assert_eq!((best.score, stored.of("farm").medals.len()), (score, 3));
    game.0.insert_resource(Ghost::open(stored.session("farm", best).unwrap(), best));
    game.until(|world| world.resource::<Ghost>().at(0).is_some());
    game.0.world_mut().resource_mut::<Playing>().live.rewind_to(0);
    game.ticks(900);
    let shown = game.0.world().resource::<ViewState>();
    let ghost = shown.ghost.iter().map(|ghost| ghost.body.position);
    assert_eq!((shown.frame.tick, ghost.collect()), (900, vec![then.player.feet]));
    assert_eq!(shown.frame, *game.playing().live.frame());

    let unsaved = crate::play::Run { score: score + 1, ..best };
    game.0.insert_resource(Ghost::open(stored.session("farm", best).unwrap(), unsaved));
    game.until(|world| {
        let notices = &world.resource::<crate::play::Notices>().showing;
        notices.iter().any(|(text, _)| text.contains("it is not of your best run"))
    });
    assert!(game.0.world().resource::<Ghost>().at(0).is_none());
}

/// As the release of rules 2 stored them. The session is a second of walking in its `mountain`.
fn released_progress(folder: &std::path::Path) -> Progress {
    let session = include_bytes!("../../../tests/fixtures/progress-1/best/mountain.backburn");
    std::fs::create_dir(folder.join("best")).unwrap();
    for name in ["mountain", "farm"] {
        std::fs::write(folder.join(format!("best/{name}.backburn")), session).unwrap();
    }
    let text = include_str!("../../../tests/fixtures/progress-1/progress.toml");
    std::fs::write(folder.join("progress.toml"), text).unwrap();
    let (progress, warning) = Progress::open(folder.into());
    assert_eq!(warning, None);
    progress
}

#[test]
fn a_released_best_is_raced_though_its_mission_and_the_rules_have_changed() {
    let mut game = Game::new();
    let progress = released_progress(game.1.path());
    let plan = LaunchOptions { scenario: Some("mountain".into()), ..default() };
    let (mut start, script) = plan.load(&default()).unwrap();
    start.scenario.weather.wind[0].speed.0 += 1.0;
    let record = progress.of("mountain");
    let [None, Some(best)] = record.bests(|run| run.seed == start.scenario.seed) else {
        panic!("{record:?}")
    };
    assert_eq!((record.medals.len(), best.score), (3, 6400));

    playing::begin(game.0.world_mut(), &start, &script);
    game.0.insert_resource(Ghost::open(progress.session("mountain", best).unwrap(), best));
    game.until(|world| world.resource::<Ghost>().at(60).is_some());
    game.0.world_mut().resource_mut::<Playing>().live.rewind_to(0);
    game.ticks(60);
    let shown = game.0.world().resource::<ViewState>();
    let ghost = shown.ghost.iter().map(|ghost| ghost.body.position.whole_metres().xz());
    assert_eq!(ghost.collect::<Vec<_>>(), [[-34, 59].into()]);
}

#[test]
fn a_win_is_a_best_beside_a_higher_released_one_which_is_kept_with_its_ghost() {
    let mut game = Game::new();
    let (progress, folder) = (released_progress(game.1.path()), game.1.path().to_owned());
    let (before, old_ghost) = (progress.of("farm"), folder.join("best/farm.backburn"));
    let old_bytes = std::fs::read(&old_ghost).unwrap();
    game.0.insert_resource(progress);
    let (start, script) = LaunchOptions::demo("farm").load(&default()).unwrap();
    playing::begin(game.0.world_mut(), &start, &default());
    let mut playing = game.0.world_mut().resource_mut::<Playing>();
    // Its ghost is kept even so.
    playing.live.recorder = None;
    script.steps().for_each(|step| playing.live.act(step));
    let score = playing.live.frame().mission.score;
    game.ticks(2);
    let result: &MissionResult = game.0.world().resource();
    assert_eq!((result.is_best, result.best_under_earlier_rules), (true, Some(99_999)));

    let stored = Progress::open(folder).0;
    let (farm, mountain) = (stored.of("farm"), stored.of("mountain"));
    assert!(before.runs.len() == 2 && farm.runs.starts_with(&before.runs));
    assert_eq!((farm.medals.len(), mountain.medals.len(), mountain.runs[0].score), (3, 3, 6400));
    let [new, old] = farm.bests(|run| run.slot == Slot::Usual).map(Option::unwrap);
    assert_eq!((new.score, stored.session("farm", old)), (score, Some(old_ghost.clone())));
    assert!(std::fs::read(old_ghost).unwrap() == old_bytes);
    let ghost = crate::session::read(&stored.session("farm", new).unwrap(), |_, _| {}).unwrap();
    assert_eq!(ghost.track.last().mission.score, score);
}
