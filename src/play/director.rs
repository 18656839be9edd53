//! Which session is running, and going from one to the next.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread::JoinHandle;
use std::time::{Duration, Instant, SystemTime};

use bevy::prelude::*;

use super::{Controls, Playing, Watching};
use crate::files::assets::AssetFolder;
use crate::files::{BadInput, folders};
use crate::session::{self, Live, Origin, Recorder, Recording, Start};
use crate::sim::{Scenario, Switch, Switches, TICKS_PER_SECOND};
use crate::view::{Eye, Inspection, Shown};
use crate::world::{HOME, ground_position};

const NOTICE_TIME: Duration = Duration::from_secs(9);
/// The title's fire starts with this long a run, and stops before it reaches the houses.
const TITLE_TICKS: [u64; 2] = [45 * TICKS_PER_SECOND, 130 * TICKS_PER_SECOND];

/// What the command line asked for, which holds for every session that follows.
#[derive(Clone, Default)]
pub struct Launch {
    pub assets: AssetFolder,
    pub seed: Option<u64>,
    pub origin: Origin,
    pub disabled: Vec<Switch>,
    pub record: Option<PathBuf>,
}

pub enum Mode {
    /// Behind the title: the village scenario, unrecorded, with nobody at the controls.
    Backdrop(Box<Playing>),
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

struct Loading {
    thread: JoinHandle<Result<Recording, BadInput>>,
    thousandths: Arc<AtomicU64>,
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
    /// The scenario's file, and when it was last saved.
    watched: Option<(PathBuf, Option<SystemTime>)>,
    loading: Option<Loading>,
}

fn saved_at(path: &Path) -> Option<SystemTime> {
    path.metadata().and_then(|file| file.modified()).ok()
}

impl Launch {
    fn start(&self, mut scenario: Scenario) -> Start {
        scenario.seed = self.seed.unwrap_or(scenario.seed);
        Start { scenario, origin: self.origin, switches: Switches::without(&self.disabled) }
    }

    fn backdrop(&self) -> Result<Mode, BadInput> {
        let start = self.start(Scenario::load("village", &self.assets)?.0);
        Ok(Mode::Backdrop(Box::new(Playing::new(Live::new(&start, None)))))
    }
}

impl Director {
    /// At the title.
    pub fn new(launch: Launch) -> Result<Self, BadInput> {
        let mode = launch.backdrop()?;
        Ok(Self {
            mode,
            screen: Screen::Title,
            is_panel_open: false,
            launch,
            notices: default(),
            sessions: 0,
            watched: None,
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
        (self.watched, self.loading, self.sessions) = (None, None, self.sessions + 1);
        let old = std::mem::replace(&mut self.mode, mode);
        self.back();
        old
    }

    pub fn quit_to_title(&mut self) {
        self.is_panel_open = false;
        match self.launch.backdrop() {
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
        self.watched = file.map(|path| (path.clone(), saved_at(&path)));
    }

    fn recorder(&mut self, name: &str) -> Option<Recorder> {
        let asked = self.launch.record.as_ref().map(|path| {
            if Recorder::check_free(path).is_err() { folders::unused(path) } else { path.clone() }
        });
        let recorder = Recorder::create(&asked.unwrap_or_else(|| folders::new_session(name)));
        recorder.inspect_err(|error| self.warn(format!("{error}; playing on without a file"))).ok()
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
            Mode::Playing(playing) | Mode::Backdrop(playing) => {
                Live::take_over(&playing.live.recording, u64::MAX, recorder)
            }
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
        if let Ok(between) = self.launch.backdrop()
            && let Mode::Playing(playing) = self.enter(between)
        {
            self.watch(playing.live.recording);
        }
    }

    /// Opens a session, or `demo`, on another thread, and then watches it.
    pub fn open(&mut self, path: PathBuf) {
        if matches!(&self.mode, Mode::Playing(playing) if playing.live.recorder.as_ref().is_some_and(|own| own.path() == path))
        {
            return self.watch_this();
        }
        let (thousandths, assets) = (Arc::new(AtomicU64::new(0)), self.launch.assets.clone());
        let shared = Arc::clone(&thousandths);
        let progress =
            move |done: u64, all: u64| shared.store(done * 1000 / all.max(1), Ordering::Relaxed);
        let thread = std::thread::spawn(move || match session::is_demo(&path) {
            true => session::Script::load(&path, &assets).and_then(|script| {
                let (scenario, _) = script.scenario(None, None, &assets)?;
                Ok(script
                    .play(Live::new(&Start { scenario, ..default() }, None), progress)
                    .recording)
            }),
            false => session::read(&path, progress),
        });
        self.loading = Some(Loading { thread, thousandths });
    }

    /// What is taking time, and how far along it is.
    pub fn progress(&self) -> Option<(&'static str, f32)> {
        match (&self.loading, &self.mode) {
            (Some(loading), _) => Some((
                "Opening the session",
                loading.thousandths.load(Ordering::Relaxed) as f32 / 1000.0,
            )),
            (_, Mode::Playing(playing)) => {
                playing.catch_up_progress().map(|share| ("Returning to that moment", share))
            }
            _ => None,
        }
    }

    fn check_files(&mut self) {
        match self
            .loading
            .take_if(|loading| loading.thread.is_finished())
            .map(|loading| loading.thread.join())
        {
            Some(Ok(Ok(recording))) => self.watch(recording),
            Some(Ok(Err(error))) => self.warn(error),
            Some(Err(_)) => self.warn("the session could not be opened"),
            None => {}
        }
        if matches!(&self.mode, Mode::Playing(playing) if playing.live.recorder.as_ref().is_some_and(|recorder| recorder.failure().is_some()))
        {
            self.stop_recording();
        }
        // An editor may take a moment to finish writing.
        let is_settled = |time: SystemTime| {
            time.elapsed().is_err()
                || time.elapsed().is_ok_and(|age| age > Duration::from_millis(200))
        };
        if let Some((path, known)) = &mut self.watched
            && let Some(time) =
                saved_at(path).filter(|time| Some(*time) != *known && is_settled(*time))
        {
            *known = Some(time);
            let path = path.clone();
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
            Mode::Backdrop(playing) => {
                let hurry = Instant::now();
                while playing.live.frame().tick < TITLE_TICKS[0]
                    && hurry.elapsed() < Duration::from_millis(20)
                {
                    playing.live.tick(default());
                }
                let is_running = playing.live.frame().tick < TITLE_TICKS[1];
                let mut shown = playing.advance(
                    if is_running { elapsed } else { Duration::ZERO },
                    &mut Controls::default(),
                );
                let sway =
                    ops::sin((uptime.as_secs_f64() / 14.0 % std::f64::consts::TAU) as f32) * 0.22;
                let position = shown.atlas.ground(ground_position(HOME.centre()))
                    + vec3(22.0 + 60.0 * sway, 24.0, 52.0);
                shown.look_from(Eye { position, look: vec2(-0.42 - sway * 0.7, -0.12) });
                shown
            }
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
