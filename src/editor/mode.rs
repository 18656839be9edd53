//! The editor as a mode of the game: entering it, showing the level, playing it, and coming back.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use bevy::prelude::*;
use bevy::time::common_conditions::on_real_timer;

use super::camera::place_of;
use super::state::Editor;
use crate::files::assets::AssetFolder;
use crate::files::printable;
use crate::files::toml_file::Within;
use crate::frame::{Frame, Switches};
use crate::play::{
    Controls, InputCapture, Mode, Notices, Playing, SHOW, Screen, enter, playing,
    remove_with_session,
};
use crate::session::{LaunchOptions, Origin, Script, Start};
use crate::sim::{PlayerStart, Scenario, preview};
use crate::view::{Graphics, ViewState};
use crate::world::{Catalogue, ChunkKey};

/// How often the level's files are looked at, and its draft brought up to date.
const UPKEEP: Duration = Duration::from_millis(250);
/// People and props are shown this far from the camera.
const ACTOR_METRES: f64 = 180.0;
const RADIANS_PER_SECOND: f32 = 1.6;

/// The frame that is shown, and what it was made for.
#[derive(Resource, Default)]
struct Editing {
    frame: Arc<Frame>,
    made_for: Option<(Arc<Scenario>, ChunkKey, bool)>,
}

pub(super) fn plugin(app: &mut App) {
    let has_editor = || resource_exists::<Editor>;
    let frame =
        (fly.run_if(in_state(Screen::Editor)), show).chain().run_if(in_state(Mode::Editing));
    app.add_plugins(remove_with_session::<Editing>)
        .add_systems(RunFixedMainLoop, frame.in_set(SHOW))
        .add_systems(
            Update,
            (keep_up.run_if(on_real_timer(UPKEEP)), tell_refusal, switch_on_key)
                .run_if(has_editor()),
        )
        .add_systems(Last, close.run_if(on_message::<AppExit>))
        .add_systems(
            OnEnter(Mode::Backdrop),
            (close, |mut commands: Commands| commands.remove_resource::<Editor>()),
        );
}

/// Opens a level, or starts one and makes its file. It says so if that fails.
pub fn open(path: PathBuf) -> impl Command {
    move |world: &mut World| {
        let catalogue = Catalogue::load(world.resource::<AssetFolder>());
        let opened = catalogue.and_then(|catalogue| Editor::open(&path, catalogue));
        match opened.and_then(|mut editor| {
            editor.file.claim()?;
            if path.exists() { Ok(editor) } else { editor.save().map(|()| editor) }
        }) {
            Ok(editor) => edit(world, editor),
            Err(error) => world.resource_mut::<Notices>().warn(error),
        }
    }
}

pub fn edit(world: &mut World, editor: Editor) {
    if editor.file.is_recovered() {
        world
            .resource_mut::<Notices>()
            .info("Work that was never saved is back. Save keeps it, and Revert drops it.");
    }
    world.run_system_cached(close).ok();
    world.insert_resource(editor);
    resume(world);
}

/// Back to the level, as it was left.
pub fn resume(world: &mut World) {
    enter(world, Mode::Editing, Editing::default());
}

/// Plays the level as it stands, from its start or from the middle of the picture.
pub fn play(is_from_here: bool) -> impl Command {
    move |world: &mut World| {
        let LaunchOptions { origin, disabled, .. } = world.resource::<LaunchOptions>().clone();
        let mut editor = world.resource_mut::<Editor>();
        editor.interrupt();
        if let Some(flaw) = editor.document.flaw() {
            editor.refusal = Some(flaw.cause.clone());
            return;
        }
        let mut scenario = Scenario::clone(editor.document.scenario());
        if is_from_here {
            let view = &editor.view;
            let at = place_of(
                view.ground_at(editor.document.store(), Vec2::ZERO).unwrap_or(view.eye.position),
            );
            let facing = Within(f64::from(view.eye.look.x.to_degrees()).round().rem_euclid(360.0));
            scenario.player.start =
                PlayerStart { x: Within(at.x.floor()), z: Within(at.y.floor()), facing };
        }
        playing::begin(
            world,
            &Start { scenario, origin, switches: Switches::without(&disabled) },
            &Script::default(),
        );
        world.resource_mut::<Playing>().is_own_work = false;
    }
}

fn switch_on_key(
    mut commands: Commands,
    keys: Res<ButtonInput<KeyCode>>,
    mode: Res<State<Mode>>,
    focus: Res<InputCapture>,
) {
    if keys.any_just_pressed([KeyCode::F5, KeyCode::F6]) && focus.rebinding.is_none() {
        match **mode {
            Mode::Editing => commands.queue(play(keys.just_pressed(KeyCode::F6))),
            _ => commands.queue(resume),
        }
    }
}

fn fly(
    time: Res<Time<Real>>,
    keys: Res<ButtonInput<KeyCode>>,
    focus: Res<InputCapture>,
    controls: Res<Controls>,
    editor: ResMut<Editor>,
) {
    use KeyCode::*;
    if focus.is_typing || keys.any_pressed([ControlLeft, ControlRight, SuperLeft, SuperRight]) {
        return;
    }
    let (Editor { view, document, .. }, seconds) =
        (editor.into_inner(), time.delta_secs().min(0.25));
    let axis = |more, less| f32::from(keys.pressed(more)) - f32::from(keys.pressed(less));
    let walk = controls.flight();
    view.eye.turn(
        vec2(axis(ArrowRight, ArrowLeft), axis(ArrowUp, ArrowDown)) * RADIANS_PER_SECOND * seconds,
    );
    view.fly(document.store(), vec3(walk.x, axis(KeyE, KeyQ), -walk.y) * seconds);
}

fn show(
    plan: Res<LaunchOptions>,
    graphics: Res<Graphics>,
    window: Single<&Window>,
    mut editor: ResMut<Editor>,
    mut editing: ResMut<Editing>,
    mut view: ResMut<ViewState>,
) {
    let spread = ops::tan(graphics.field_of_view_degrees.to_radians() / 2.0);
    editor.view.spread = vec2(window.width() / window.height().max(1.0), 1.0) * spread;
    let (scenario, chunk, is_daylit) =
        (editor.document.scenario(), editor.view.eye.chunk(), editor.options.is_daylit);
    let is_current = editing.made_for.as_ref().is_some_and(|made| {
        Arc::ptr_eq(&made.0, scenario) && (made.1, made.2) == (chunk, is_daylit)
    });
    if !is_current {
        *editing = Editing {
            frame: editor.frame(),
            made_for: Some((Arc::clone(scenario), chunk, is_daylit)),
        };
    }
    *view = editor.view_state(Arc::clone(&editing.frame), plan.origin);
    view.disable(&plan.disabled);
}

impl Editor {
    /// The level before its first tick.
    pub fn frame(&self) -> Arc<Frame> {
        let mut frame = preview(
            self.document.scenario(),
            self.document.store(),
            self.view.eye.position,
            ACTOR_METRES,
        );
        if self.options.is_daylit {
            frame.weather.minute_of_day = 14 * 60;
        }
        Arc::new(frame)
    }

    pub fn view_state(&self, frame: Arc<Frame>, origin: Origin) -> ViewState {
        let (store, previous) = (Arc::clone(self.document.store()), Arc::clone(&frame));
        ViewState { store, origin, previous, frame, eye: self.view.eye, ..default() }
    }
}

fn keep_up(editor: ResMut<Editor>, mut notices: ResMut<Notices>) {
    let editor = editor.into_inner();
    if !editor.is_dragging() {
        editor.document.reload_changed_models();
        if editor.follow_file() {
            notices.info("Another program saved the level, so it was read again");
        }
    }
    editor.file.keep_draft(&editor.document, false).unwrap_or_else(|error| notices.warn(error));
}

fn tell_refusal(mut editor: ResMut<Editor>, mut notices: ResMut<Notices>) {
    let notice = editor.refusal.take().map(|cause| format!("Not done: {}", printable(&cause)));
    if let Some(notice) = notice.filter(|notice| notices.0.iter().all(|(shown, _)| shown != notice))
    {
        notices.info(notice);
    }
}

fn close(editor: Option<ResMut<Editor>>, mut notices: ResMut<Notices>) {
    let Some(Editor { file, document, .. }) = editor.map(ResMut::into_inner) else { return };
    match file.keep_draft(document, true) {
        Ok(()) if file.has_unsaved(document) => notices.warn(
            "The level was not saved. Its changes are kept, and come back when it is next edited.",
        ),
        outcome => outcome.unwrap_or_else(|error| notices.fail(error)),
    }
}
