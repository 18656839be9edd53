//! Which session is running, and going from one to the next.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use bevy::prelude::*;

use super::backdrop::Backdrop;
use super::loading::Loading;
use super::{Controls, Launch, Playing, Watching};
use crate::files::BadInput;
use crate::files::watch::WatchedFile;
use crate::session::{Live, Recorder, Recording, Start};
use crate::sim::Scenario;
use crate::view::{Inspection, Shown};

const NOTICE_TIME: Duration = Duration::from_secs(9);

pub enum Mode {
    Backdrop(Box<Backdrop>),
    Playing(Box<Playing>),
    Watching(Box<Watching>),
}

/// What is in front. Only under `Game` does time pass in a session.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Screen {
    Title,
    Game,
    Paused,
    Help,
    Settings,
    Browser,
}

#[derive(Resource)]
pub struct Director {
    pub mode: Mode,
    pub screen: Screen,
    pub is_panel_open: bool,
    pub launch: Launch,
    pub notices: VecDeque<(Instant, String)>,
    /// Goes up with each new session or replay.
    pub sessions: u32,
    scenario_file: Option<WatchedFile>,
    loading: Option<Loading>,
}

impl Director {
    /// At the title.
    pub fn new(launch: Launch) -> Result<Self, BadInput> {
        let mode = Mode::Backdrop(Backdrop::new(&launch)?);
        Ok(Self {
            mode,
            screen: Screen::Title,
            is_panel_open: false,
            launch,
            notices: default(),
            sessions: 0,
            scenario_file: None,
            loading: None,
        })
    }

    pub fn tell(&mut self, notice: impl ToString) {
        self.notices.push_back((Instant::now(), notice.to_string()));
    }

    /// On the screen and in the terminal.
    pub fn warn(&mut self, problem: impl std::fmt::Display) {
        warn!("{problem}");
        self.tell(problem);
    }

    pub fn wants_mouse(&self) -> bool {
        self.screen == Screen::Game
            && !self.is_panel_open
            && matches!(&self.mode, Mode::Playing(playing) if playing.ending().is_none())
    }

    /// Out of a menu, to the game or the title.
    pub fn back(&mut self) {
        self.screen =
            if matches!(self.mode, Mode::Backdrop(_)) { Screen::Title } else { Screen::Game };
    }

    fn enter(&mut self, mode: Mode) -> Mode {
        self.stop_recording();
        (self.scenario_file, self.loading, self.sessions) = (None, None, self.sessions + 1);
        let old = std::mem::replace(&mut self.mode, mode);
        self.back();
        old
    }

    pub fn quit_to_title(&mut self) {
        self.is_panel_open = false;
        match Backdrop::new(&self.launch).map(Mode::Backdrop) {
            Ok(mode) => drop(self.enter(mode)),
            Err(error) => self.warn(error),
        }
    }

    /// Starts a bundled scenario.
    pub fn play(&mut self, scenario: &str) {
        match Scenario::load(scenario, &self.launch.assets) {
            Ok((scenario, file)) => self.begin(&self.launch.start(scenario), file),
            Err(error) => self.warn(error),
        }
    }

    /// Starts a session, and starts another whenever `file` is saved.
    pub fn begin(&mut self, start: &Start, file: Option<PathBuf>) {
        let live = Live::new(start, self.recorder(&start.scenario.name));
        self.enter(Mode::Playing(Box::new(Playing::new(live))));
        self.scenario_file = file.map(WatchedFile::new);
    }

    fn recorder(&mut self, name: &str) -> Option<Recorder> {
        let recorder = Recorder::create(&self.launch.session_path(name));
        recorder.inspect_err(|error| self.warn(format!("{error}. Playing on without a file"))).ok()
    }

    pub fn stop_recording(&mut self) {
        let Mode::Playing(playing) = &mut self.mode else { return };
        let Some(mut recorder) = playing.live.recorder.take() else { return };
        recorder.finish();
        match recorder.failure() {
            Some(failure) => self.warn(failure),
            None => self.tell(format!(
                "Saved {}",
                recorder.path().file_name().unwrap_or_default().display()
            )),
        }
    }

    /// Starts a new, recorded session that has this one's past: up to the playhead in a replay,
    /// and all of it in play.
    pub fn take_over(&mut self) {
        let recorder = self.recorder("taken-over");
        let live = match &self.mode {
            Mode::Watching(watching) => {
                Live::take_over(&watching.recording, watching.tick as u64, recorder)
            }
            Mode::Playing(playing) => Live::take_over(&playing.live.recording, u64::MAX, recorder),
            Mode::Backdrop(_) => return,
        };
        match live {
            Ok(live) => {
                let mut playing = Box::new(Playing::new(live));
                playing.is_own_work =
                    matches!(&self.mode, Mode::Playing(before) if before.is_own_work);
                self.enter(Mode::Playing(playing));
            }
            Err(error) => self.warn(error),
        }
    }

    pub fn watch(&mut self, recording: Recording) {
        if let Some(damage) = &recording.damage {
            self.tell(format!("This session ends early: {damage}"));
        }
        self.enter(Mode::Watching(Box::new(Watching::new(recording, &self.launch.disabled))));
    }

    /// Ends the session being played, and watches it.
    pub fn watch_this(&mut self) {
        if let Ok(between) = Backdrop::new(&self.launch).map(Mode::Backdrop)
            && let Mode::Playing(playing) = self.enter(between)
        {
            self.watch(playing.live.recording);
        }
    }

    /// Opens a session, or `demo`, on another thread, and then watches it.
    pub fn open(&mut self, path: PathBuf) {
        if self.running_recorder().is_some_and(|own| own.path() == path) {
            self.watch_this();
        } else {
            self.loading = Some(Loading::start(path, self.launch.assets.clone()));
        }
    }

    /// What is taking time, and how far along it is.
    pub fn progress(&self) -> Option<(&'static str, f32)> {
        match (&self.loading, &self.mode) {
            (Some(loading), _) => Some(("Opening the session", loading.progress())),
            (_, Mode::Playing(playing)) => {
                playing.catch_up_progress().map(|share| ("Returning to that moment", share))
            }
            _ => None,
        }
    }

    fn running_recorder(&self) -> Option<&Recorder> {
        let Mode::Playing(playing) = &self.mode else { return None };
        playing.live.recorder.as_ref()
    }

    fn check_files(&mut self) {
        match self.loading.take_if(|loading| loading.is_finished()).map(Loading::finish) {
            Some(Ok(recording)) => self.watch(recording),
            Some(Err(error)) => self.warn(error),
            None => {}
        }
        if self.running_recorder().is_some_and(|recorder| recorder.failure().is_some()) {
            self.stop_recording();
        }
        if let Some(file) = &mut self.scenario_file
            && file.was_saved()
        {
            let path = file.path.clone();
            match Scenario::read(&path) {
                Ok(scenario) => {
                    self.begin(&self.launch.start(scenario), Some(path));
                    self.tell("The scenario was saved, so a new session has begun");
                }
                Err(error) => self.warn(error),
            }
        }
    }

    pub fn advance(
        &mut self,
        elapsed: Duration,
        uptime: Duration,
        controls: &mut Controls,
    ) -> Shown {
        let session_time = if self.screen == Screen::Game { elapsed } else { Duration::ZERO };
        match &mut self.mode {
            Mode::Playing(playing) => playing.advance(session_time, controls),
            Mode::Watching(watching) => watching.advance(session_time, controls),
            Mode::Backdrop(backdrop) => backdrop.advance(elapsed, uptime),
        }
    }
}

pub(super) fn direct(
    time: Res<Time<Real>>,
    mut director: ResMut<Director>,
    mut controls: ResMut<Controls>,
    mut shown: ResMut<Shown>,
    mut inspection: ResMut<Inspection>,
    mut session: Local<u32>,
) {
    director.notices.retain(|(since, _)| since.elapsed() < NOTICE_TIME);
    director.check_files();
    if std::mem::replace(&mut *session, director.sessions) != director.sessions {
        controls.begin_session();
    }
    *shown = director.advance(time.delta(), time.elapsed(), &mut controls);
    if let Mode::Playing(playing) = &director.mode
        && inspection.shows_physics
        && playing.rewind_speed().is_none()
    {
        playing
            .live
            .simulation()
            .physics_lines(|from, to, color| inspection.lines.push((from, to, color)));
    }
}

pub(super) fn finish_recording(mut director: ResMut<Director>) {
    director.stop_recording();
}
