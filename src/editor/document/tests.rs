//! Tests that a save changes only the text that an edit touched, and that damaged levels never
//! panic.

use std::sync::Arc;

use bevy::math::DVec2;

use super::*;
use crate::files::text;
use crate::files::toml_file::Within;
use crate::frame::Switches;
use crate::sim::{Scenario, Simulation, TickInput};
use crate::world::{Catalogue, ChunkKey, Placement};

const FILE: &str = "# The mill.

NAME = 'Mill'   # shown in the list
hour = 1_8.50
start.x = 3
wind = [
    { at = 60, speed = 4 },
    { at = 0, speed = 1 },
]

# Everything that stands.

# The miller's.
[[Place]]
kind = 'house'
X = 10.0 # by the road
z = 0

[goal]
rain_at = 99

# Deep.
[[Place]]
kind = 'well'
x = 20
z = 0
";

fn open(text: &str) -> Document {
    Document::open("a".as_ref(), text, Arc::clone(Catalogue::bundled())).unwrap()
}

/// The file's text after one change.
fn after(change: impl FnOnce(&mut Document) -> Change) -> String {
    let mut document = open(FILE);
    let change = change(&mut document);
    document.apply(change).unwrap();
    document.writer()()
}

#[test]
fn a_changed_value_changes_only_its_own_text() {
    let moved = after(|document| {
        let id = document.placed().next().unwrap().0;
        Change::item(
            id,
            Some(Item::Place(Placement {
                facing: Some(Within(30.0)),
                ..Placement::new("house", DVec2::X * 12.5)
            })),
        )
    });
    assert_eq!(
        moved,
        FILE.replace(
            "X = 10.0 # by the road\nz = 0\n",
            "X = 12.5 # by the road\nz = 0\nfacing = 30\n"
        )
    );

    let renamed = after(|document| {
        let mut settings = Scenario { name: "Old Mill".into(), ..document.settings().clone() };
        settings.player.start.z = Within(-4.0);
        Change::settings(settings)
    });
    assert_eq!(
        renamed,
        FILE.replace("'Mill' ", "\"Old Mill\" ")
            .replace("start.x = 3\n", "start.x = 3\nstart.z = -4\n")
    );
}

#[test]
fn a_new_entry_goes_last_in_its_list_in_the_lists_own_style() {
    let planted = after(|document| {
        Change::item(document.new_id(), Some(Item::Place(Placement::new("oak", DVec2::ONE))))
    });
    assert_eq!(planted, format!("{FILE}\n[[Place]]\nkind = \"oak\"\nx = 1\nz = 1\n"));
    let veered =
        after(|document| Change::item(document.new_id(), Some(Item::Wind(Default::default()))));
    assert_eq!(veered, FILE.replace("1 },\n", "1 },\n    { at = 0, speed = 0, toward = 0 },\n"));
}

#[test]
fn a_deleted_entry_takes_its_own_comment_and_leaves_a_heading() {
    let text = after(|document| Change::item(document.placed().next().unwrap().0, None));
    let gone = "\n# The miller's.\n[[Place]]\nkind = 'house'\nX = 10.0 # by the road\nz = 0\n";
    let heading = "\n# Everything that stands.\n";
    assert_eq!(
        text,
        FILE.replace(gone, "")
            .replace(heading, "")
            .replace("\n# Deep.", &format!("{heading}\n# Deep."))
    );
}

#[test]
fn a_file_that_is_toml_only_in_lower_case_can_be_edited() {
    let mut document = open(
        "# Mine\nHome_Village = FALSE\n[[place]]\nkind = 'oak'\nx = 0\nz = 0\n[[PLACE]]\nkind = 'oak'\nx = 9\nz = 0\n",
    );
    let second = document.placed().nth(1).unwrap().0;
    document.apply(Change::item(second, None)).unwrap();
    assert_eq!(
        document.writer()(),
        "# Mine\nhome_village = false\n[[place]]\nkind = 'oak'\nx = 0\nz = 0\n"
    );
}

#[test]
fn a_change_that_would_spoil_the_level_is_refused_and_leaves_no_step() {
    let mut document = open(FILE);
    let giant =
        Item::Place(Placement { scale: Some(Within(99.0)), ..Placement::new("barn", DVec2::ZERO) });
    let change = Change::item(document.new_id(), Some(giant));
    assert!(document.apply(change).unwrap_err().contains("1188 m long"));
    assert!(!document.can_undo() && document.writer()() == FILE);
}

#[test]
fn a_comment_beside_an_entry_in_brackets_goes_or_stays_with_it() {
    let lines = [
        "wind = [ # all\n",
        "  { at = 1 }, # one\n",
        "  # above\n  { at = 2 }, # two\n",
        "  { at = 3 }, # three\n",
        "]\n",
    ];
    for gone in 0..3 {
        let mut document = open(&lines.concat());
        document.apply(Change::item(*document.items().keys().nth(gone).unwrap(), None)).unwrap();
        assert_eq!(document.writer()(), lines.concat().replace(lines[gone + 1], ""));
    }
    assert!(
        Document::open("a".as_ref(), "wind = [[0, 2, 90]]", Arc::clone(Catalogue::bundled()))
            .is_err()
    );
}

/// Opens a level, makes its ground, and edits it. What is then saved must open again.
fn edit(bytes: &[u8]) -> bool {
    let try_open =
        |text: &str| Document::open("a/b".as_ref(), text, Arc::clone(Catalogue::bundled()));
    let Some(Ok(mut document)) = text::decode(bytes).as_deref().map(try_open) else { return false };
    let (scenario, store) = (document.scenario(), document.store());
    store.load(ChunkKey::locate(scenario.player.start.cell()).0);
    // Playing takes far longer than reading, so it is for a few.
    if bytes.len().is_multiple_of(16) {
        let mut simulation = Simulation::new(scenario, Arc::clone(store), Switches::default());
        (0..12).for_each(|_| simulation.step(&TickInput::default()));
    }
    let mut settings = document.settings().clone();
    settings.weather.hour = Within(3.0);
    let first = document.items().keys().next().map(|id| (*id, None));
    let oak = (document.new_id(), Some(Item::Place(Placement::new("oak", DVec2::ONE))));
    let items = first.into_iter().chain([oak]).collect();
    if document.apply(Change { items, ..Change::settings(settings) }).is_ok() {
        let saved = try_open(&document.writer()()).unwrap();
        assert_eq!(saved.scenario().to_toml(), document.scenario().to_toml());
    }
    true
}

#[test]
fn damaged_levels_never_panic() {
    let kinds = "groups = ['hedge']\nfilters = ['tool=hedge']\nvillagers = 2\n[materials.grass]\nfuel = 9
        [kinds.hedge]\nlike = 'wall'\ngroup = 'hedge'\nsize = [1, 2, 3]\ncollider = 'core'
        [[place]]\nkind = 'hedge'\nx = 7\nz = 1\nlift = 2\nvariant = 7\n[[road]]\npoints = [[0, 0], [9, 90]]
        [[village]]\nlayout = 'hamlet'\nx = 230\nz = 250\n[[lesson]]\nsay = '{use}'\nuntil = 'dug'\nx = 1\nz = 1";
    let fixture = include_str!("../../../tests/fixtures/version-2/level.toml");
    let meadow = fixture
        .replace("landscape = \"bundled:mountain\"\nfire_speed = 10", "home_village = false");
    let mission = "daily_seeds = [4]\nunits = { crew = 2, tanker = 0 }\nvary = { ground_seed = 1, wind_degrees = 9 }
        [goal]\nrain_at = 99\ncontain = { seconds = 5 }\nevacuate = { x = 9, z = 0 }\nprotect = { x = 25, z = 32 }
        road = { points = [[0, 60], [9, 60]] }\nburn = { points = [[0, -61], [40, -61]], percent = 80, by = 50 }
        [[fire]]\nx = 1\nz = -99\nafter_contained = 3\n[[lesson]]\nsay = 'Dig'\nwhen = ['alone']";
    crate::fuzzing::fuzz(&[FILE, kinds, &meadow, mission], edit);
}
