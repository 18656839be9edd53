//! The real app, with no window, driven by device events.

use std::time::Duration;

use bevy::input::gamepad::{GamepadConnection, GamepadConnectionEvent, RawGamepadEvent};
use bevy::input::gamepad::{RawGamepadAxisChangedEvent, RawGamepadButtonChangedEvent};
use bevy::input::keyboard::{Key, KeyboardInput};
use bevy::input::mouse::{MouseButtonInput, MouseMotion, MouseScrollUnit, MouseWheel};
use bevy::input::{ButtonState, InputPlugin, touch::TouchPhase};
use bevy::state::app::StatesPlugin;
use bevy::time::TimeUpdateStrategy;
use bevy::window::PrimaryWindow;

use super::*;
use crate::files::assets::{AssetFolder, GameAssetPlugin};
use crate::frame::{TICK, Tool};
use crate::rng::{HashRng, Stream};
use crate::session::LaunchOptions;
use crate::sim::{self, Buttons, TickInput};
use crate::view::{DebugView, ViewState};

struct Game(App, tempfile::TempDir);

const DOWN: &[ButtonState] = &[ButtonState::Pressed];
const UP: &[ButtonState] = &[ButtonState::Released];
const TAP: &[ButtonState] = &[ButtonState::Pressed, ButtonState::Released];

impl Game {
    /// In the sandbox at tick zero, with the mouse captured.
    fn new() -> Self {
        let (mut app, folder) = (App::new(), tempfile::tempdir().unwrap());
        let assets = AssetFolder(Some(folder.path().into()));
        let (file, settings, _) = SettingsFile::open(None);
        let plan = LaunchOptions { scenario: Some("sandbox".into()), ..default() };
        let (start, script) = plan.load(&assets).unwrap();
        let begin = move |world: &mut World| playing::begin(world, &start, &script);
        app.add_plugins((MinimalPlugins, InputPlugin, StatesPlugin, WindowPlugin::default()))
            .add_plugins((GameAssetPlugin(assets), plugin))
            .insert_resource(RecordPath(Some(folder.path().join("session"))))
            .insert_resource(file)
            .insert_resource(settings)
            .init_resource::<LaunchOptions>()
            .init_resource::<ViewState>()
            .init_resource::<DebugView>()
            .add_systems(PostStartup, begin)
            .finish();
        let mut game = Self(app, folder);

        game.frame(Duration::ZERO);
        game.click(MouseButton::Left, TAP);
        game.frame(Duration::ZERO);
        assert!(game.0.world().resource::<InputCapture>().is_captured);
        game
    }

    fn frame(&mut self, time: Duration) {
        self.0.insert_resource(TimeUpdateStrategy::ManualDuration(time)).update();
    }

    /// Files are read on other threads.
    fn until(&mut self, is_so: impl Fn(&World) -> bool) {
        for _ in 0..4000 {
            std::thread::sleep(Duration::from_millis(5));
            self.frame(TICK);
            if is_so(self.0.world()) {
                return;
            }
        }
        panic!("it never came about");
    }

    fn send<M: Message>(&mut self, message: impl Fn(Entity) -> M) {
        let world = self.0.world_mut();
        let window = world.query_filtered::<Entity, With<PrimaryWindow>>().single(world).unwrap();
        world.write_message(message(window));
    }

    fn type_key(&mut self, key_code: KeyCode, letter: &str, states: &[ButtonState]) {
        let (logical_key, text, repeat) = (|| Key::Character(letter.into()), || None, false);
        for &state in states {
            self.send(|window| KeyboardInput {
                key_code,
                logical_key: logical_key(),
                state,
                text: text(),
                repeat,
                window,
            });
        }
    }

    fn key(&mut self, key: KeyCode, states: &[ButtonState]) {
        self.type_key(key, "", states);
    }

    fn click(&mut self, button: MouseButton, states: &[ButtonState]) {
        states
            .iter()
            .for_each(|&state| self.send(|window| MouseButtonInput { button, state, window }));
    }

    fn scroll(&mut self, unit: MouseScrollUnit, y: f32) {
        self.send(|window| MouseWheel { unit, x: 0.0, y, window, phase: TouchPhase::Moved });
    }

    fn playing(&self) -> &Playing {
        self.0.world().resource()
    }

    fn tick(&mut self) -> TickInput {
        self.frame(TICK);
        self.playing().live.recording.ticks.last().unwrap().0.clone()
    }
}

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
fn a_press_that_ends_between_two_ticks_reaches_the_next_and_only_that() {
    let mut game = Game::new();
    game.key(KeyCode::Space, TAP);
    game.key(KeyCode::KeyW, TAP);
    game.key(KeyCode::KeyD, DOWN);
    (0..3).for_each(|_| game.frame(Duration::ZERO));
    let held = TickInput { right: 127, ..default() };
    assert_eq!(game.tick(), TickInput { forward: 127, buttons: Buttons::JUMP, ..held.clone() });
    assert_eq!(game.tick(), held);
}

#[test]
fn one_notch_of_any_wheel_is_one_tool() {
    use MouseScrollUnit::{Line, Pixel};
    for (unit, y, frames) in
        [(Line, -1.0, 1), (Line, -1.0 / 120.0, 120), (Line, -0.3, 6), (Pixel, -4.0, 30)]
    {
        let mut game = Game::new();
        for _ in 0..frames {
            game.scroll(unit, y);
            game.frame(TICK);
        }
        assert_eq!(game.playing().live.frame().player.tool, Tool::Shovel, "{y} {unit:?}");
    }
}

#[test]
fn a_notch_that_is_told_twice_is_one_tool() {
    let mut game = Game::new();
    (0..2).for_each(|_| game.scroll(MouseScrollUnit::Line, -1.0));
    assert_eq!(game.tick().commands, [sim::Command::Tool(Tool::Shovel)]);
}

#[test]
fn stick_and_trigger_reach_the_tick() {
    let mut game = Game::new();
    let (pad, name) = (game.0.world_mut().spawn_empty().id(), String::new());
    let connection = GamepadConnection::Connected { name, vendor_id: None, product_id: None };
    game.send(|_| GamepadConnectionEvent::new(pad, connection.clone()));
    for (axis, value) in [(GamepadAxis::LeftStickY, 1.0), (GamepadAxis::RightStickX, 0.1)] {
        game.send(|_| RawGamepadEvent::Axis(RawGamepadAxisChangedEvent::new(pad, axis, value)));
    }
    let pulled = RawGamepadButtonChangedEvent::new(pad, GamepadButton::RightTrigger2, 1.0);
    game.send(|_| RawGamepadEvent::Button(pulled));
    let expected = TickInput { forward: 127, buttons: Buttons::USE, ..default() };
    assert_eq!([game.tick(), game.tick()], [expected.clone(), expected]);
}

#[test]
fn the_next_button_pressed_is_bound_and_then_works() {
    let mut game = Game::new();
    game.0.world_mut().resource_mut::<InputCapture>().rebinding =
        Some((Device::Mouse, InputAction::Forward));
    game.click(MouseButton::Other(9), TAP);
    assert_eq!(game.tick().forward, 0);
    game.click(MouseButton::Other(9), DOWN);
    assert_eq!([game.tick().forward, game.tick().forward], [127; 2]);
}

#[test]
fn another_device_cancels_a_binding() {
    let mut game = Game::new();
    game.0.world_mut().resource_mut::<InputCapture>().rebinding =
        Some((Device::Gamepad, InputAction::Jump));
    game.click(MouseButton::Left, TAP);
    game.tick();
    assert_eq!(game.0.world().resource::<InputCapture>().rebinding, None);
    assert!(*game.0.world().resource::<Settings>() == Settings::default());
}

#[test]
fn a_free_pointer_neither_uses_nor_throws_and_the_keys_still_walk() {
    let mut game = Game::new();
    game.key(KeyCode::Tab, TAP);
    game.tick();
    game.0.world_mut().resource_mut::<InputCapture>().is_pointer_over_ui = true;
    game.key(KeyCode::KeyW, DOWN);
    for button in [MouseButton::Left, MouseButton::Right] {
        game.click(button, TAP);
        assert_eq!(game.tick(), TickInput { forward: 127, ..default() });
    }
    game.0.world_mut().resource_mut::<InputCapture>().is_typing = true;
    assert_eq!(game.tick(), TickInput::default());
}

#[test]
fn keys_are_named_by_what_they_type() {
    let mut game = Game::new();
    game.0.insert_resource(KeyboardLayout::default());
    for (key, letter) in [(KeyCode::KeyW, "z"), (KeyCode::Digit3, "\""), (KeyCode::KeyR, "\u{43a}")]
    {
        game.type_key(key, letter, TAP);
    }
    game.type_key(KeyCode::Delete, "\u{7f}", TAP);
    game.0.world_mut().resource_mut::<Settings>().bind(
        Device::Keyboard,
        InputAction::Jump,
        Some(KeyCode::Delete.into()),
    );
    game.frame(TICK);
    let fill = |names: ButtonNames| names.fill("{forward} {torch} {rewind} {jump}: {use}, {throw}");
    let text = game.0.world_mut().run_system_cached(fill).unwrap();
    assert_eq!(text, "Z 3 R Delete: the left button, the right one");
}

#[derive(Resource)]
struct Begun;

#[test]
fn a_stand_in_that_appears_starts_a_new_session_and_a_broken_one_is_named() {
    let mut game = Game::new();

    let first = launcher::scenario(Mode::Playing, "sandbox", |world| world.insert_resource(Begun));
    first.apply(game.0.world_mut());
    game.until(World::contains_resource::<Begun>);
    let file = game.1.path().join("scenarios/sandbox.toml");
    std::fs::create_dir(file.parent().unwrap()).unwrap();
    std::fs::write(&file, "huor = 3").unwrap();
    let said = |world: &World, words| {
        world.resource::<Notices>().0.iter().any(|notice| notice.0.contains(words))
    };
    game.until(|world| said(world, "sandbox.toml:1: unknown key `huor`"));
    assert!(!said(game.0.world(), "begins again"));
    std::fs::write(&file, b"name = 'caf\xe9'\r").unwrap();
    game.until(|world| world.resource::<Playing>().live.recording.header.name == "caf\u{e9}");

    launcher::again(0).apply(game.0.world_mut());
    game.frame(Duration::ZERO);
    std::fs::write(&file, "name = 'again'").unwrap();
    game.until(|world| world.resource::<Playing>().live.recording.header.name == "again");
}

impl Game {
    fn ticks(&mut self, count: u64) {
        (0..count).for_each(|_| self.frame(TICK));
    }

    fn settings(&mut self) -> Mut<'_, Settings> {
        self.0.world_mut().resource_mut()
    }

    /// The tick, and how many echoes there are.
    fn now(&self) -> (u64, usize) {
        let frame = self.playing().live.frame();
        (frame.tick, frame.echoes.is_taken.into_iter().filter(|is_taken| *is_taken).count())
    }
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
fn a_toggle_lasts_from_one_press_to_the_next_or_to_a_menu() {
    let mut game = Game::new();
    game.settings().toggles = [InputAction::Use, InputAction::Forward, InputAction::Rewind].into();
    [KeyCode::KeyF, KeyCode::KeyW].into_iter().for_each(|key| game.key(key, TAP));
    game.ticks(50);
    assert_eq!(game.tick(), TickInput { forward: 127, buttons: Buttons::USE, ..default() });
    game.key(KeyCode::KeyF, DOWN);
    assert_eq!(game.tick(), TickInput { forward: 127, ..default() });
    for key in [KeyCode::Escape, KeyCode::Escape, KeyCode::KeyR, KeyCode::KeyQ] {
        game.key(key, TAP);
        game.ticks(10);
    }
    assert_eq!((game.tick(), game.playing().rewind.is_none()), (TickInput::default(), true));
    assert_eq!(game.playing().live.recording.track.echoes().len(), 1);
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
        let judgement: &Judgement = game.0.world().resource();
        assert_eq!((judgement.is_best, judgement.void.is_none()), (is_own_work, is_own_work));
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
    assert_eq!((files(&game), game.0.world().resource::<Notices>().0.len()), (0, 0));
    go_back(game.0.world_mut());
    game.ticks(3);
    playing::watch_this(game.0.world_mut());
    let stored = crate::session::read(&game.1.path().join("session"), |_, _| {}).unwrap();
    assert_eq!((files(&game), stored.length(), stored.damage), (1, 3, None));
}

/// As the release of rules 2 stored them. The session is a second of walking in its `mountain`.
fn released_progress(folder: &std::path::Path) -> Progress {
    let session = include_bytes!("../../tests/fixtures/progress-1/best/mountain.backburn");
    std::fs::create_dir(folder.join("best")).unwrap();
    for name in ["mountain", "farm"] {
        std::fs::write(folder.join(format!("best/{name}.backburn")), session).unwrap();
    }
    let text = include_str!("../../tests/fixtures/progress-1/progress.toml");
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
    let score = playing.live.frame().mission.score as u64;
    game.ticks(2);
    let judgement: &Judgement = game.0.world().resource();
    assert_eq!((judgement.is_best, judgement.best_under_earlier_rules), (true, Some(99_999)));

    let stored = Progress::open(folder).0;
    let (farm, mountain) = (stored.of("farm"), stored.of("mountain"));
    assert!(before.runs.len() == 2 && farm.runs.starts_with(&before.runs));
    assert_eq!((farm.medals.len(), mountain.medals.len(), mountain.runs[0].score), (3, 3, 6400));
    let [new, old] = farm.bests(|run| run.slot == Slot::Usual).map(Option::unwrap);
    assert_eq!((new.score, stored.session("farm", old)), (score, Some(old_ghost.clone())));
    assert!(std::fs::read(old_ghost).unwrap() == old_bytes);
    let ghost = crate::session::read(&stored.session("farm", new).unwrap(), |_, _| {}).unwrap();
    assert_eq!(ghost.track.last().mission.score as u64, score);
}
