//! The editor as a mode of the game: entering and leaving it, showing the level, and test-playing
//! it.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use bevy::prelude::*;
use bevy::time::common_conditions::on_real_timer;

use super::camera::{EditorCamera, metres_of};
use super::state::Editor;
use super::storage::remember_level;
use crate::files::assets::AssetFolder;
use crate::files::printable;
use crate::files::toml_file::Within;
use crate::frame::{Frame, Switches};
use crate::platform::storage;
use crate::play::{
    Controls, InputCapture, Mode, Notices, Playing, Screen, WRITE_VIEW, enter, playing,
    remove_with_session,
};
use crate::session::{LaunchOptions, Origin, Script, Start};
use crate::sim::{PlayerStart, Scenario, preview};
use crate::view::{Graphics, ViewState};
use crate::world::{Catalogue, ChunkKey};

/// How often the level's files are checked for changes, and its draft is brought up to date.
const UPKEEP: Duration = Duration::from_millis(250);
/// People and props are shown this far from the camera.
const ACTOR_METRES: f64 = 180.0;
/// How fast the arrow keys turn the camera.
const RADIANS_PER_SECOND: f32 = 1.6;

/// The frame that is shown. It is made again only when one of the things that it was made for
/// changes.
#[derive(Resource, Default)]
struct Editing {
    frame: Arc<Frame>,
    /// The scenario, the camera's chunk, and whether it is shown by daylight.
    made_for: Option<(Arc<Scenario>, ChunkKey, bool)>,
}

pub(super) fn plugin(app: &mut App) {
    let draw = (fly.run_if(in_state(Screen::Editor)), show).chain();
    let upkeep = (sync_files.run_if(on_real_timer(UPKEEP)), report_refusal, switch_on_key);
    let forget = |mut commands: Commands| commands.remove_resource::<Editor>();
    app.add_plugins(remove_with_session::<Editing>)
        .add_systems(RunFixedMainLoop, draw.run_if(in_state(Mode::Editing)).in_set(WRITE_VIEW))
        .add_systems(Update, upkeep.run_if(resource_exists::<Editor>))
        .add_systems(Last, close.run_if(on_message::<AppExit>))
        .add_systems(OnEnter(Mode::Backdrop), (close, forget));
}

/// Opens a level for editing, and makes its file if there is none. A failure is shown as a notice.
pub fn open(path: PathBuf) -> impl Command {
    move |world: &mut World| {
        // Its lock would refuse it.
        if world.get_resource().is_some_and(|editor: &Editor| {
            storage::absolute(&editor.file.path) == storage::absolute(&path)
        }) {
            return resume(world);
        }
        let catalogue = Catalogue::load(world.resource::<AssetFolder>());
        let opened = catalogue.and_then(|catalogue| Editor::open(&path, catalogue));
        let locked = opened.and_then(|mut editor| {
            editor.file.lock()?;
            remember_level(&path);
            if storage::exists(&path) { Ok(editor) } else { editor.save().map(|()| editor) }
        });
        match locked {
            Ok(editor) => edit(world, editor),
            Err(error) => world.resource_mut::<Notices>().warn(error),
        }
    }
}

pub fn edit(world: &mut World, editor: Editor) {
    const RECOVERED: &str =
        "Work that was never saved is back. Save keeps it, and Revert drops it.";
    if editor.file.is_recovered() {
        world.resource_mut::<Notices>().info(RECOVERED);
    }
    world.run_system_cached(close).ok();
    world.insert_resource(editor);
    resume(world);
}

/// Returns from test-playing to the editor, as it was left.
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
            let EditorCamera { eye, .. } = editor.camera;
            let middle = editor.camera.ground_at(editor.document.store(), Vec2::ZERO);
            let [x, z] = metres_of(middle.unwrap_or(eye.position)).floor().to_array().map(Within);
            let facing = Within(f64::from(eye.look.x.to_degrees()).round().rem_euclid(360.0));
            scenario.player.start = PlayerStart::new(x, z, facing);
        }
        let start = Start { scenario, origin, switches: Switches::without(&disabled), pack: None };
        playing::begin(world, &start, &Script::default());
        world.resource_mut::<Playing>().is_own_work = false;
    }
}

fn switch_on_key(
    mut commands: Commands,
    keys: Res<ButtonInput<KeyCode>>,
    mode: Res<State<Mode>>,
    capture: Res<InputCapture>,
) {
    if keys.any_just_pressed([KeyCode::F5, KeyCode::F6]) && capture.rebinding.is_none() {
        match **mode {
            Mode::Editing => commands.queue(play(keys.just_pressed(KeyCode::F6))),
            _ => commands.queue(resume),
        }
    }
}

fn fly(
    time: Res<Time<Real>>,
    keys: Res<ButtonInput<KeyCode>>,
    capture: Res<InputCapture>,
    controls: Res<Controls>,
    editor: ResMut<Editor>,
) {
    use KeyCode::*;
    if capture.is_typing || keys.any_pressed([ControlLeft, ControlRight, SuperLeft, SuperRight]) {
        return;
    }
    let Editor { camera, document, .. } = editor.into_inner();
    let seconds = time.delta_secs().min(0.25);
    let axis = |more, less| f32::from(keys.pressed(more)) - f32::from(keys.pressed(less));
    let walk = controls.flight();
    let turn = vec2(axis(ArrowRight, ArrowLeft), axis(ArrowUp, ArrowDown));
    // The map cannot turn, so there the arrows slide it.
    let (walk, turn) = if camera.map.is_some() { (walk + turn, Vec2::ZERO) } else { (walk, turn) };
    camera.eye.turn(turn * RADIANS_PER_SECOND * seconds);
    camera.fly(document.store(), vec3(walk.x, axis(KeyE, KeyQ), -walk.y) * seconds);
}

fn show(
    options: Res<LaunchOptions>,
    graphics: Res<Graphics>,
    window: Single<&Window>,
    mut editor: ResMut<Editor>,
    mut editing: ResMut<Editing>,
    mut view: ResMut<ViewState>,
) {
    let tan_half_fov = ops::tan(graphics.field_of_view_degrees.to_radians() / 2.0);
    editor.camera.tan_half_fov =
        vec2(window.width() / window.height().max(1.0), 1.0) * tan_half_fov;
    let scenario = editor.document.scenario();
    let (chunk, is_daylit) = (editor.camera.eye.chunk(), editor.options.is_daylit);
    let is_current = editing.made_for.as_ref().is_some_and(|made| {
        Arc::ptr_eq(&made.0, scenario) && (made.1, made.2) == (chunk, is_daylit)
    });
    if !is_current {
        editing.frame = editor.frame();
        editing.made_for = Some((Arc::clone(scenario), chunk, is_daylit));
    }
    *view = editor.view_state(Arc::clone(&editing.frame), options.origin);
    view.disable(&options.disabled);
}

impl Editor {
    /// The level before its first tick.
    pub fn frame(&self) -> Arc<Frame> {
        let (scenario, store) = (self.document.scenario(), self.document.store());
        let mut frame = preview(scenario, store, self.camera.eye.position, ACTOR_METRES);
        if self.options.is_daylit {
            frame.weather.minute_of_day = 14 * 60;
        }
        Arc::new(frame)
    }

    pub fn view_state(&self, frame: Arc<Frame>, origin: Origin) -> ViewState {
        let (store, previous) = (Arc::clone(self.document.store()), Arc::clone(&frame));
        ViewState { store, origin, previous, frame, eye: self.camera.eye, ..default() }
    }
}

fn sync_files(editor: ResMut<Editor>, mut notices: ResMut<Notices>) {
    let editor = editor.into_inner();
    if !editor.is_dragging() {
        editor.document.reload_changed_models();
        if editor.follow_file() {
            notices.info("Another program saved the level, so it was read again");
        }
    }
    notices.report(editor.file.keep_draft(&editor.document, false));
}

/// A drag can be refused in every frame, so a notice that is still showing is not repeated.
fn report_refusal(mut editor: ResMut<Editor>, mut notices: ResMut<Notices>) {
    let Some(cause) = editor.refusal.take() else { return };
    let notice = format!("Not done: {}", printable(&cause));
    if notices.showing.iter().all(|(shown, _)| *shown != notice) {
        notices.info(notice);
    }
}

/// Writes a last draft of anything that is not saved.
fn close(editor: Option<ResMut<Editor>>, mut notices: ResMut<Notices>) {
    let Some(Editor { file, document, .. }) = editor.map(ResMut::into_inner) else { return };
    match file.keep_draft(document, true) {
        Ok(()) if file.has_unsaved(document) => notices.warn(
            "The level was not saved. Its changes are kept, and come back when it is next edited.",
        ),
        outcome => outcome.unwrap_or_else(|error| notices.fail(error)),
    }
}
