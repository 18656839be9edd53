//! Tests of the editor in its real window, driven by real keys and clicks. Buttons are found by
//! their labels. Points in the world are for a window of 960x540.

use crate::desktop::{Desktop, count_pixels, until};
use crate::harness::Home;

fn text(home: &Home) -> String {
    std::fs::read_to_string(home.path("hamlet.toml")).unwrap_or_default()
}

fn draft(home: &Home) -> String {
    let files = std::fs::read_dir(home.path("backburn/drafts")).into_iter().flatten().flatten();
    let drafts = files.filter(|file| file.path().extension().is_some_and(|end| end == "draft"));
    drafts.filter_map(|file| std::fs::read_to_string(file.path()).ok()).collect()
}

#[test]
#[ignore = "draws"]
fn a_hamlet_is_built_undone_saved_played_and_verified() {
    let home = Home::new();
    let desktop = Desktop::open(&home, "edit hamlet.toml --record a");
    desktop.click([400, 280]);
    desktop.drag([560, 270], [600, 300]);
    desktop.click([480, 220]);
    for (entry, at) in [("well", [480, 300]), ("villager", [430, 330]), ("safe ground", [520, 350])]
    {
        desktop.press(entry);
        desktop.click(at);
    }
    desktop.press("fence");
    desktop.drag([300, 350], [340, 220]);
    desktop.input("key 4");
    desktop.drag([420, 130], [620, 130]);
    // A pond that is thought better of.
    desktop.input("key 6");
    desktop.click([700, 300]);
    until("the pond shows", || {
        count_pixels(&home, [660, 280, 740, 320], |[r, _, b]| b > r.saturating_add(30)) > 1000
    });
    desktop.input("key ctrl+z");
    until("the pond is gone", || {
        count_pixels(&home, [660, 280, 740, 320], |[r, _, b]| b > r.saturating_add(30)) == 0
    });
    desktop.input("key ctrl+s");
    until("it is saved", || !text(&home).is_empty());
    let level = text(&home);
    let counts =
        ["\"house\"", "facing = 150", "\"well\"", "\"safe-ground\"", "[[fire]]", "[[water]]"]
            .map(|words| level.matches(words).count());
    assert!(counts == [3, 1, 1, 1, 1, 0] && level.matches("\"fence\"").count() > 5, "{level}");

    desktop.input("key F5");
    let burnt = || {
        serde_json::from_slice::<serde_json::Value>(&home.run("info a --json").stdout).ok()?["cells_burnt"].as_u64()
    };
    until("the fire spreads", || burnt() > Some(200));
    desktop.input("key F5");
    until("the editor is back", || {
        desktop.shows("Play from here") && home.json("info a")["complete"] == true
    });
    std::fs::remove_file(home.path("hamlet.toml")).unwrap();
    let verified = home.json("verify a");
    assert!(
        verified["verified"] == true && verified["houses"] == 3 && verified["villagers"] == 1,
        "{verified}"
    );
}

#[test]
#[ignore = "draws"]
fn work_survives_a_kill_and_a_change_from_outside_is_asked_about() {
    const FIRST: &str = "# Mine\nhome_village = false\nhour = 16\n";
    let home = Home::new();
    home.write("hamlet.toml", FIRST);
    let mut desktop = Desktop::open(&home, "edit hamlet.toml");
    desktop.click([480, 280]);
    until("a draft is kept", || draft(&home).contains("house"));
    desktop.game.kill().unwrap();
    drop(desktop);
    std::fs::remove_file(home.path("Xvfb_screen0")).ok();
    assert_eq!(text(&home), FIRST);

    let desktop = Desktop::open(&home, "edit hamlet.toml");
    desktop.press("Save");
    until("the house is saved", || {
        text(&home).starts_with(FIRST) && text(&home).contains("house") && draft(&home).is_empty()
    });

    desktop.input("key 6");
    desktop.click([700, 300]);
    until("a draft is kept", || draft(&home).contains("water"));
    home.write("hamlet.toml", "# Theirs\nhome_village = false\n");
    desktop.press("Read the file, and drop my changes");
    until("the pond is dropped", || draft(&home).is_empty());
    desktop.click([700, 300]);
    desktop.press("Save");
    until("their file gets the next pond", || {
        text(&home).starts_with("# Theirs") && text(&home).matches("[[water]]").count() == 1
    });
}

#[test]
#[ignore = "draws"]
fn a_button_of_the_form_changes_the_one_thing_that_is_selected() {
    let home = Home::new();
    home.write("hamlet.toml", "home_village = false\nhour = 16\n");
    let desktop = Desktop::open(&home, "edit hamlet.toml");
    desktop.click([480, 280]);
    until("a house is placed", || draft(&home).contains("house"));
    desktop.input("key 1");
    // A key and a click that fall within one slow frame may be taken in either order.
    until("Select is in hand", || desktop.is_on("Select 1"));
    desktop.click([480, 275]);
    desktop.press("Larger");
    desktop.press("Save");
    until("it is larger", || text(&home).contains("scale = 1.25"));
}

#[test]
fn a_bad_level_is_refused_with_its_line_before_any_window_opens() {
    let home = Home::new();
    home.write("bad.toml", "\n[[place]]\nkind = \"hose\\u001b\"\nx = 0\nz = 0");
    for (arguments, message) in [
        ("edit bad.toml", "bad.toml:3: unknown kind `hose\u{fffd}`; did you mean `house`?"),
        (
            "edit village",
            "village: there is no such file; to start a level, give a name that ends in `.toml`",
        ),
    ] {
        let output = home.run(arguments);
        assert_eq!(
            (output.status.code(), &*String::from_utf8_lossy(&output.stderr)),
            (Some(2), &*format!("error: {message}\n"))
        );
    }
}
