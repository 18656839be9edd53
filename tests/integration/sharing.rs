//! Sending things to a friend: a packed level, and an animated picture.

use crate::desktop::{Desktop, until};
use crate::harness::Home;

const LEVEL: &str = "home_village = false\n[goal]\nrain_at = 3\n[mission]\ntitle = 'Vale'\n";

fn frames_of(gif: &[u8]) -> Vec<Vec<u8>> {
    let frames = gif::DecodeOptions::new().read_info(gif).unwrap().into_iter();
    frames.map(|frame| frame.unwrap().buffer.into_owned()).collect()
}

#[test]
fn a_pack_is_played_and_ranked_in_an_empty_home_and_replaces_nothing() {
    let (maker, friend) = (Home::new(), Home::new());
    maker.write("vale.toml", LEVEL);
    maker.record("win", "scenario vale.toml\nwalk 4");
    maker.record("short", "scenario vale.toml\nwalk 1");
    let score = maker.json("pack vale.toml --proof win --out vale.bblevel")["score"].clone();
    for (arguments, cause) in [
        ("vale.toml --proof win --out vale.bblevel", "exists already"),
        ("vale.toml --proof short --out b.bblevel", "ends before the mission is won"),
        ("village --proof win --out b.bblevel", "another level"),
        ("vale.toml --proof win --out b.zip", "`.bblevel`"),
    ] {
        let output = maker.run(&format!("pack {arguments}"));
        assert!(
            output.status.code() == Some(2)
                && String::from_utf8_lossy(&output.stderr).contains(cause),
            "{output:?}"
        );
    }
    assert!(!maker.path("b.bblevel").exists());

    friend.write("vale.bblevel", maker.read("vale.bblevel"));
    let played = friend.record("mine", "scenario vale.bblevel\nwait 4");
    assert!(played["ranked"] == true && played["medals"][0] == "rain", "{played}");
    assert_eq!(friend.json("verify mine --scenario vale.bblevel")["ranked"], true);
    let proof = friend.json("verify vale.bblevel");
    assert!(
        proof["verified"] == true && proof["outcome"] == "won" && proof["score"] == score,
        "{proof}"
    );
}

#[test]
#[ignore = "draws"]
fn a_level_that_is_won_in_the_editor_is_packed_and_earns_a_friend_a_medal() {
    let (maker, friend) = (Home::new(), Home::new());
    maker.write("vale.toml", LEVEL);
    let desktop = Desktop::open(&maker, "edit vale.toml");
    desktop.press("Play");
    desktop.wait_for("You have won");
    desktop.input("key F5");
    desktop.press("Share");
    desktop.press("Pack it");
    desktop.wait_for("Packed as");
    drop(desktop);

    friend.write("vale.bblevel", maker.read("vale.bblevel"));
    let desktop = Desktop::open(&friend, "play --scenario vale.bblevel");
    desktop.wait_for("Race the ghost of its maker");
    desktop.press(&desktop.label_with("Race the ghost of its maker").unwrap());
    desktop.press("Start");
    until("the medal is kept", || {
        std::fs::read_to_string(friend.path("backburn/progress.toml"))
            .is_ok_and(|text| text.contains("missions.level-"))
    });
    drop(desktop);

    ["vale.bblevel", "Xvfb_screen0"]
        .iter()
        .for_each(|name| _ = std::fs::remove_file(friend.path(name)));
    let desktop = Desktop::open(&friend, "play");
    desktop.press("Missions");
    desktop.wait_for("Vale");
    desktop.press(&desktop.label_with("Vale").unwrap());
    desktop.wait_for("Race the ghost of your best");
}

#[test]
#[ignore = "draws"]
fn a_stretch_of_a_session_becomes_a_gif_from_the_command_and_from_a_replay() {
    let home = Home::new();
    home.record("a", "scenario sandbox\nwalk 1");
    for _ in 0..2 {
        home.json("shot a --at 0.5 --until 0.8 --size 96x54 --out a.gif");
    }
    let frames = frames_of(&home.read("a.gif"));
    assert!(frames.len() == 4 && frames.array_windows().all(|[a, b]| a != b));

    let desktop = Desktop::open(&home, "replay a");
    until("it has played", || desktop.is_on("Pause"));
    desktop.press("Start a GIF");
    desktop.press("Backward");
    desktop.press("Save 0:01 to 0:00 as a GIF");
    desktop.wait_for("The picture is saved");
    assert!(frames_of(&home.read("backburn/pictures/sandbox.gif")).len() > 1);
}
