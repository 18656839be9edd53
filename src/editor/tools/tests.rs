//! Tests of the tools by simulated drags, and a property test that any edits can be saved, loaded
//! and undone.

use std::sync::Arc;

use bevy::math::{DVec2, Vec2, dvec2, vec2};
use proptest::prelude::*;

use crate::editor::camera::position_at;
use crate::editor::document::{Change, Document, Item};
use crate::editor::selection::Motion;
use crate::editor::state::{Editor, Pointer};
use crate::editor::storage::LevelFile;
use crate::editor::tool_options::{DragMode, EditorTool, SculptMode};
use crate::files::toml_file::Within;
use crate::rng::{HashRng, Stream};
use crate::sim::{Goal, MaterialChanges, Scenario, WindAt};
use crate::world::{Catalogue, Cover, LayoutName, MaterialName, Placement};

/// The same sorts of entry, as people write them in different ways.
const FILES: [&str; 4] = [
    "# Only a comment\n",
    "home_village = false # bare\nstart = { x = 16, z = 44 }\n\n[goal]\nrain_at = 60\n\n# Mine\n[[place]]\nkind = 'house'\nx = 16\nz = 20\n\n[[wind]]\nspeed = 2\n\n[materials.grass]\nfuel = 900\n\n[[place]]\nkind = 'barn'\nx = 30.125\nz = 9\n[[road]]\npoints = [\n  [0, 0], # west\n  [40, 30],\n]",
    "HOME_VILLAGE = false\nStart.X = 16\nStart.Z = 44\ngoal = { rain_at = 9 }\nmaterials.oil.fuel = 5\nfire = []\nPlace = [\n  # first\n  { Kind = 'Well', x = 1e1, z = 20 },\n  { kind = 'fence', x = 22, z = 22, facing = -30 } # last\n]\n",
    "home_village = FALSE\n[start]\nx = 16\nz = 44\n[[Village]]\nlayout = 'hamlet'\nx = 16\nz = 10\n[kinds.shed]\nlike = 'barn'\n[[place]]\nmodel = 'Gone.glb'\nx = 9\nz = 30\n",
];

fn open(text: &str) -> (Editor, tempfile::TempDir) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.toml");
    std::fs::write(&path, text).unwrap();
    let (file, document) =
        LevelFile::open(&path, folder.path().join("draft"), Arc::clone(Catalogue::bundled()))
            .unwrap();
    (Editor::new(file, document), folder)
}

fn sweep(editor: &mut Editor, screens: &[Vec2], is_shifted: bool) {
    let pointer = |screen: &Vec2| Pointer { screen: *screen, is_shifted };
    editor.press(pointer(&screens[0]));
    screens.iter().for_each(|screen| editor.drag(pointer(screen)));
    editor.release(pointer(&screens[screens.len() - 1]));
}

/// Drags over these places on the ground.
fn drag(editor: &mut Editor, tool: EditorTool, places: &[[f64; 2]]) {
    let screen = |at: &[f64; 2]| {
        editor.camera.project(editor.document.store().ground(position_at((*at).into()))).unwrap()
    };
    let screens: Vec<Vec2> = places.iter().map(screen).collect();
    editor.choose(tool);
    sweep(editor, &screens, false);
}

fn any<T: Copy>(rng: &mut HashRng, all: &[T]) -> T {
    all[rng.below(all.len() as u64) as usize]
}

fn change_settings(editor: &mut Editor, rng: &mut HashRng) {
    let mut settings = editor.document.settings().clone();
    match rng.below(7) {
        0 => settings.name = any(rng, &["A \"b\" # c", "It's\\", "Été", ""]).into(),
        1 => (settings.weather.hour, settings.seed) = (Within(rng.unit_f64() * 24.0), rng.below(3)),
        2 => {
            settings.objectives.goal = rng.chance(1, 2).then_some(Goal {
                rain_at: Within(70.0),
                houses_percent: Within(rng.below(3) as f64),
                ..crate::editor::default_goal().unwrap()
            })
        }
        3 => settings.wildfire.materials.clear(),
        4 => settings.world.home_village ^= true,
        5 => settings.player.start.facing = Within(rng.below(90) as f64),
        _ => {
            let changes = MaterialChanges {
                embers: Some(Within(rng.below(9) as f64)),
                ..MaterialChanges::default()
            };
            settings.wildfire.materials.insert(any(rng, &MaterialName::BURNING), changes);
        }
    }
    editor.step(Change::settings(settings));
}

fn act_at_random(editor: &mut Editor, rng: &mut HashRng) {
    use EditorTool::*;
    let options = &mut editor.options;
    (options.drag, options.snaps, options.picks_brushwork) = (
        any(rng, &[DragMode::Move, DragMode::Turn, DragMode::Scale]),
        rng.chance(1, 2),
        rng.chance(1, 2),
    );
    options.placing = Placement::new(
        any(rng, &["house", "wall", "villager", "crate", "safe-ground"]),
        DVec2::ZERO,
    );
    (options.layout, options.cover) = (
        any(rng, &[LayoutName::Street, LayoutName::Farms]),
        any(rng, &[Cover::Forest, Cover::Rock]),
    );
    (options.sculpt, options.plant) =
        (any(rng, &[SculptMode::Lower, SculptMode::Flatten]), any(rng, &[Some("oak"), None]));
    let screens: Vec<Vec2> = (0..rng.range(1..4))
        .map(|_| vec2(rng.between(-0.7, 0.7), rng.between(-0.7, 0.5)))
        .collect();
    match rng.below(14) {
        0 => editor.delete(),
        1 => editor.duplicate(),
        2 => editor.nudge(Motion {
            degrees: 15.0,
            factor: any(rng, &[1.0, 1.25, 90.0]),
            ..Motion::NONE
        }),
        3 => editor.undo(),
        4 => editor.redo(),
        5 => change_settings(editor, rng),
        6 => {
            let wind = Item::Wind(WindAt { at: Within(rng.below(99) as f64), ..WindAt::default() });
            let change = Change::item(editor.document.new_id(), Some(wind));
            editor.step(change);
        }
        7..10 => {
            editor.choose(Select);
            sweep(editor, &[vec2(-0.9, 0.6), screens[0]], false);
            sweep(editor, &screens, rng.chance(1, 4));
        }
        _ => {
            editor.tool =
                any(rng, &[Place, Place, Village, Road, Water, Height, Fuel, Trees, Fire, Start]);
            sweep(editor, &screens, rng.chance(1, 4));
        }
    }
}

proptest! {
    #![proptest_config(crate::seeded(60))]
    #[test]
    fn any_edits_save_and_load_unchanged_and_as_many_undos_give_the_first_file(seed: u64, file in 0..FILES.len()) {
        let ((mut editor, _folder), mut rng) = (open(FILES[file]), HashRng::new(seed, Stream::default()));
        let first = Scenario::clone(editor.document.scenario());
        let saved = |editor: &mut Editor| editor.save().map(|()| std::fs::read_to_string(&editor.file.path).unwrap()).unwrap();
        for _ in 0..25 {
            act_at_random(&mut editor, &mut rng);
            let text = saved(&mut editor);
            let loaded = Document::open(&editor.file.path, &text, Arc::clone(Catalogue::bundled()));
            prop_assert!(loaded.as_ref().is_ok_and(|loaded| loaded.scenario() == editor.document.scenario() && loaded.writer()() == text), "{text}");
        }
        let (last, mut steps) = (saved(&mut editor), 0);
        while editor.document.can_undo() {
            editor.undo();
            steps += 1;
        }
        prop_assert_eq!((&*saved(&mut editor), &**editor.document.scenario()), (FILES[file], &first));
        (0..steps).for_each(|_| editor.redo());
        prop_assert!(steps > 0 && saved(&mut editor) == last);
    }
}

#[test]
fn a_drag_places_a_house_facing_its_way_or_a_run_of_fence() {
    let (mut editor, _folder) = open("home_village = false\nstart = { x = 16, z = 44 }");
    drag(&mut editor, EditorTool::Place, &[[10.1, 19.9], [20.0, 20.0]]);
    editor.options.placing = Placement::new("fence", DVec2::ZERO);
    drag(&mut editor, EditorTool::Place, &[[30.0, 30.0], [30.0, 10.0], [30.0, 18.0]]);
    let placed: Vec<_> = editor
        .document
        .scenario()
        .world
        .place
        .iter()
        .map(|one| (one.at(), one.degrees()))
        .collect();
    assert_eq!(
        placed,
        [
            (dvec2(10.0, 20.0), 90.0),
            (dvec2(30.0, 28.0), 270.0),
            (dvec2(30.0, 24.0), 270.0),
            (dvec2(30.0, 20.0), 270.0)
        ]
    );
    editor.undo();
    assert_eq!(editor.document.scenario().world.place.len(), 1);
}

#[test]
fn a_box_selects_and_a_drag_moves_turns_or_scales_all_of_it() {
    let text = "home_village = false\nstart = { x = 16, z = 54 }\nplace = [{ kind = 'well', x = 10, z = 20 }, { kind = 'well', x = 20, z = 20 }, { kind = 'well', x = 50, z = 20 }]";
    let (mut editor, _folder) = open(text);
    drag(&mut editor, EditorTool::Select, &[[0.0, 10.0], [28.0, 30.0]]);
    drag(&mut editor, EditorTool::Select, &[[10.0, 20.0], [10.0, 30.0]]);
    editor.options.drag = DragMode::Turn;
    drag(&mut editor, EditorTool::Select, &[[35.0, 30.0], [15.0, 42.0]]);
    editor.options.drag = DragMode::Scale;
    drag(&mut editor, EditorTool::Select, &[[21.0, 30.0], [31.0, 30.0]]);
    let placed: Vec<_> = editor
        .document
        .scenario()
        .world
        .place
        .iter()
        .map(|one| (one.at(), one.degrees(), one.factor()))
        .collect();
    assert_eq!(
        placed,
        [
            (dvec2(15.0, 20.0), 90.0, 2.0),
            (dvec2(15.0, 40.0), 90.0, 2.0),
            (dvec2(50.0, 20.0), 0.0, 1.0)
        ]
    );
}

#[test]
fn a_village_that_is_broken_up_is_the_same_village() {
    let (mut editor, _folder) =
        open("home_village = false\nvillage = [{ layout = 'street', x = 230, z = 250 }]");
    let (before, id) =
        (Arc::clone(editor.document.store()), *editor.document.items().keys().next().unwrap());
    editor.break_up(Some(id));
    let after = editor.document.store();
    assert!(
        editor.document.scenario().world.village.is_empty()
            && before.blueprint().placed == after.blueprint().placed
    );
    assert!(
        before
            .blueprint()
            .placed
            .iter()
            .all(|placed| before.load(placed.key) == after.load(placed.key))
    );

    let (mut editor, _folder) = open("seed = 4");
    editor.break_up(None);
    assert!(
        !editor.document.settings().world.home_village
            && editor.document.store().blueprint().houses().count() == 96
    );
}

#[test]
fn a_break_of_kilometres_is_drawn_picked_and_moved_on_the_map() {
    let (mut editor, _folder) = open("landscape = 'bundled:mountain'\nstart = { z = 900 }");
    assert!(editor.camera.map.is_some());
    drag(&mut editor, EditorTool::Break, &[[-1000.0, -2500.0], [-1000.0, 2500.0]]);
    drag(&mut editor, EditorTool::Select, &[[-1030.0, 0.0], [-530.0, 0.0]]);
    let stroke = &editor.document.scenario().world.paint[0];
    assert!(
        stroke.is_bare_earth() && stroke.line().all(|at| (at.x + 500.0).abs() < 1.0),
        "{stroke:?}"
    );

    let store = Arc::clone(editor.document.store());
    let screen = editor.camera.project(position_at(dvec2(700.0, -300.0))).unwrap();
    while editor.camera.map.is_some() {
        editor.camera.zoom(&store, screen, 1.0);
    }
    let middle = editor.camera.ground_at(&store, Vec2::ZERO).unwrap();
    assert!((middle - position_at(dvec2(700.0, -300.0))).x.abs() < 2.0);
}
