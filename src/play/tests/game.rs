//! The app under test: every plugin of `play`, with no window, and a clock that the test advances.

use std::time::Duration;

use bevy::input::keyboard::{Key, KeyboardInput};
use bevy::input::mouse::{MouseButtonInput, MouseScrollUnit, MouseWheel};
use bevy::input::{ButtonState, InputPlugin, touch::TouchPhase};
use bevy::state::app::StatesPlugin;
use bevy::time::TimeUpdateStrategy;
use bevy::window::PrimaryWindow;

use crate::files::assets::{AssetFolder, GameAssetPlugin};
use crate::frame::TICK;
use crate::play::*;
use crate::session::LaunchOptions;
use crate::sim::TickInput;
use crate::view::{DebugView, ViewState};

pub struct Game(pub App, pub tempfile::TempDir);

pub const DOWN: &[ButtonState] = &[ButtonState::Pressed];
pub const UP: &[ButtonState] = &[ButtonState::Released];
pub const TAP: &[ButtonState] = &[ButtonState::Pressed, ButtonState::Released];

impl Game {
    /// In the sandbox at tick zero, with the mouse captured.
    pub fn new() -> Self {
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

    pub fn frame(&mut self, time: Duration) {
        self.0.insert_resource(TimeUpdateStrategy::ManualDuration(time)).update();
    }

    /// Files are read on other threads.
    pub fn until(&mut self, is_so: impl Fn(&World) -> bool) {
        for _ in 0..4000 {
            std::thread::sleep(Duration::from_millis(5));
            self.frame(TICK);
            if is_so(self.0.world()) {
                return;
            }
        }
        panic!("it never came about");
    }

    pub fn send<M: Message>(&mut self, message: impl Fn(Entity) -> M) {
        let world = self.0.world_mut();
        let window = world.query_filtered::<Entity, With<PrimaryWindow>>().single(world).unwrap();
        world.write_message(message(window));
    }

    pub fn type_key(&mut self, key_code: KeyCode, letter: &str, states: &[ButtonState]) {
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

    pub fn key(&mut self, key: KeyCode, states: &[ButtonState]) {
        self.type_key(key, "", states);
    }

    pub fn click(&mut self, button: MouseButton, states: &[ButtonState]) {
        states
            .iter()
            .for_each(|&state| self.send(|window| MouseButtonInput { button, state, window }));
    }

    pub fn scroll(&mut self, unit: MouseScrollUnit, y: f32) {
        self.send(|window| MouseWheel { unit, x: 0.0, y, window, phase: TouchPhase::Moved });
    }

    pub fn playing(&self) -> &Playing {
        self.0.world().resource()
    }

    pub fn tick(&mut self) -> TickInput {
        self.frame(TICK);
        self.playing().live.recording.ticks.last().unwrap().0.clone()
    }
}

impl Game {
    pub fn ticks(&mut self, count: u64) {
        (0..count).for_each(|_| self.frame(TICK));
    }

    pub fn settings(&mut self) -> Mut<'_, Settings> {
        self.0.world_mut().resource_mut()
    }

    /// The tick, and how many echoes there are.
    pub fn now(&self) -> (u64, usize) {
        let frame = self.playing().live.frame();
        (frame.tick, frame.echoes.is_taken.into_iter().filter(|is_taken| *is_taken).count())
    }
}
