//! Tests of the game in its real window, driven by real keys and clicks. Buttons and text are found
//! by their labels. Areas of pixels, for what is only drawn, are for a window of 960x540.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use signal_hook::consts::SIGHUP;
use signal_hook::flag;

use crate::desktop::{Desktop, count_pixels, until};
use crate::harness::{Home, signal};

fn recorded(home: &Home, session: &str, key: &str) -> u64 {
    home.json(&format!("info {session}"))[key].as_u64().unwrap()
}

fn quit_by_the_menu(desktop: &mut Desktop) {
    desktop.input("key Escape");
    desktop.press("Quit");
    desktop.expect_clean_exit();
}

/// Waits for this many ticks of the game's own time.
fn let_pass(home: &Home, session: &str, ticks: u64) {
    let start = recorded(home, session, "ticks");
    until("the ticks pass", || recorded(home, session, "ticks") >= start + ticks);
}

fn hold(desktop: &Desktop, home: &Home, key: &str, ticks: u64) {
    desktop.input(&format!("keydown {key}"));
    let_pass(home, "a", ticks);
    desktop.input(&format!("keyup {key}"));
}

#[test]
#[ignore = "draws"]
fn walking_lighting_a_fire_and_clicking_a_switch_make_a_session_that_verifies() {
    let home = Home::new();
    // Eight threads bring Bevy's parallel executor, as most players have it, on any machine.
    let mut desktop = Desktop::open(&home, "play --scenario sandbox --record a --threads 8");
    hold(&desktop, &home, "w", 90);
    desktop.click([480, 270]);
    desktop.input("key 3 sleep 0.5 mousedown 1 sleep 0.5 mouseup 1");
    until("the fire spreads", || recorded(&home, "a", "cells_burnt") > 10);

    desktop.input("key Tab");
    desktop.press("fire");
    let_pass(&home, "a", 90);
    let frozen = home.json("verify a");
    // The pointer rests on the panel, and the keys still walk.
    hold(&desktop, &home, "s", 60);
    desktop.input("key Escape");
    until("the panel closes", || !desktop.shows("Render stages"));
    quit_by_the_menu(&mut desktop);

    let verified = home.json("verify a");
    assert!(
        verified["complete"] == true && frozen["position"][0].as_i64() > Some(18),
        "{verified}"
    );
    assert_eq!(verified["cells_burnt"], frozen["cells_burnt"]);
    assert!(verified["position"][0].as_i64() < frozen["position"][0].as_i64(), "{frozen}");
}

#[test]
#[ignore = "draws"]
fn keys_alone_lead_from_the_title_through_a_briefing_and_a_lesson_to_a_replay() {
    let home = Home::new();
    let desktop = Desktop::open(&home, "play");
    desktop.input("key Down sleep 1 key Return");
    desktop.wait_for("Watch a win");
    desktop.input("sleep 1 key Down sleep 1 key Return");
    desktop.wait_for("There is a fire in the garden");
    let file = std::fs::read_dir(home.path("backburn/sessions")).unwrap().next().unwrap().unwrap();
    let session = format!("backburn/sessions/{}", file.file_name().display());
    desktop.input("keydown w");
    desktop.wait_for("look at the flames");
    desktop.input("keyup w");
    desktop
        .input("key Escape sleep 1 key Down sleep 1 key Down sleep 1 key Down sleep 1 key Down sleep 1 key Return");
    desktop.wait_for("Take over here");

    let verified = home.json(&format!("verify {session}"));
    assert!(verified["complete"] == true && verified["cells_burnt"] != 0, "{verified}");
}

#[test]
#[ignore = "draws"]
fn rewinding_resizing_and_minimising_lose_nothing() {
    let home = Home::new();
    let mut desktop = Desktop::open(&home, "play --scenario sandbox --record a");
    desktop.input("key 3");
    hold(&desktop, &home, "f", 120);
    assert!(recorded(&home, "a", "cells_burnt") > 0);
    // The sandbox's meadow is yellow, and a rewind turns it cold.
    let is_cold = || count_pixels(&home, [0, 330, 200, 450], |[r, _, b]| b > r) > 12_000;
    until("the meadow shows", || !is_cold());
    desktop.input("keydown r keydown shift sleep 7");
    until("the rewind shows", is_cold);
    desktop.input("keyup r keyup shift");
    until("the rewind ends", || !is_cold());
    until("the fire is undone", || recorded(&home, "a", "cells_burnt") == 0);

    desktop.input("search --name Backburn windowsize 40 30 sleep 1 windowunmap sleep 1 windowmap windowsize 960 540 sleep 1 windowfocus");
    hold(&desktop, &home, "w", 60);
    quit_by_the_menu(&mut desktop);
    assert_eq!(home.json("verify a")["complete"], true);
}

#[test]
#[ignore = "draws"]
fn a_killed_game_has_written_its_session_as_it_went() {
    let home = Home::new();
    let mut desktop = Desktop::open(&home, "play --scenario sandbox --record a");
    // Each write holds half a second of play at most, so that is all that a kill can take.
    let (start, mut sizes) = (Instant::now(), Vec::new());
    while sizes.len() < 8 && start.elapsed().as_secs() < 120 {
        sizes.push(home.read("a").len());
        sizes.dedup();
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    desktop.game.kill().unwrap();
    let verified = home.json("verify a");
    assert!(
        sizes.len() == 8 && verified["complete"] == false && verified["ticks"] != 0,
        "{verified}"
    );
    let file = home.read("a");
    let lengths: Vec<u64> = sizes
        .iter()
        .map(|size| (home.write("part", &file[..*size]), recorded(&home, "part", "ticks")).1)
        .collect();
    assert!(lengths.windows(2).all(|pair| pair[1] - pair[0] <= 60), "{lengths:?}");
}

#[test]
#[ignore = "draws"]
fn saving_the_scenario_starts_a_new_session() {
    let home = Home::new();
    home.write("hill.toml", "name = \"before\"");
    let _desktop = Desktop::open(&home, "play --scenario hill.toml --record a");
    home.write("hill.toml", "name = \"after\"");
    until("the second session begins", || home.run("info a-2").status.success());
    assert!(
        home.json("info a")["complete"] == true && home.json("info a-2")["scenario"] == "after"
    );
}

#[test]
#[ignore = "draws"]
fn sigterm_and_a_closed_terminal_finish_the_session() {
    // Under `nohup` the game would inherit SIGHUP as ignored. A handler is not inherited.
    flag::register(SIGHUP, Arc::<AtomicBool>::default()).unwrap();
    // A terminal that closes sends its signal more than once.
    for names in [&["TERM"][..], &["HUP", "HUP"]] {
        let home = Home::new();
        let mut desktop = Desktop::open(&home, "play --scenario sandbox --record a");
        names.iter().for_each(|name| signal(&desktop.game, name));
        desktop.expect_clean_exit();
        assert_eq!(home.json("verify a")["complete"], true, "{names:?}");
    }
}

/// What the HUD says of the key for rewinding, when that is bound to `key`.
fn rewind_label(layout: &str, scale: u8, key: &str) -> String {
    let home = Home::new();
    std::fs::create_dir(home.path("backburn")).unwrap();
    home.write("backburn/settings.toml", format!("[keys]\nrewind = '{key}'"));
    let desktop = Desktop::open_with(&home, "play --scenario sandbox --record a", layout, scale);
    assert!(desktop.input("search --name Backburn getwindowgeometry").contains("960x540"));
    desktop.wait_for("Rewind");
    // At either scale the whole HUD fits, with the tools that a cramped one leaves out.
    desktop.wait_for("Axe");
    desktop.label_with("Rewind").unwrap()
}

#[test]
#[ignore = "draws"]
fn azerty_keys_are_named_as_printed_and_a_scale_of_two_fits_the_screen() {
    // The key in the place of a US Q is an AZERTY keyboard's A, and the other way round.
    assert_eq!(rewind_label("fr", 1, "Q"), "A  Rewind");
    assert_eq!(rewind_label("us", 2, "Q"), "Q  Rewind");
}

#[test]
#[ignore = "draws"]
fn saving_a_shader_or_a_script_takes_effect() {
    let home = Home::new();
    std::fs::create_dir(home.path("render")).unwrap();
    home.write("walk.txt", "scenario sandbox\npitch 80\nwait 1");
    let _desktop = Desktop::open(&home, "play --script walk.txt --record a --assets .");
    let sky = include_str!("../../assets/render/sky.wgsl");
    let (head, _) = sky.split_once("@fragment").unwrap();
    let green =
        "@fragment fn fragment() -> @location(0) vec4f { return vec4(0.0, 1.0, 0.0, 1.0); }";
    home.write("render/sky.wgsl", format!("\u{feff}{head}{green}").replace('\n', "\r\n"));
    until("the sky is green", || {
        count_pixels(&home, [0, 0, 960, 540], |pixel| pixel == [0, 255, 0]) > 100_000
    });

    home.write("walk.txt", "scenario tutorial\nwait 1");
    until("the second session begins", || home.run("info a-2").status.success());
    assert_eq!(home.json("info a-2")["scenario"], "tutorial");
}

#[test]
#[ignore = "draws"]
fn a_debrief_plays_the_fire_from_above_and_a_rewind_leaves_it() {
    let home = Home::new();
    let level = "home_village = false\nstart = { z = 40 }\ngoal = { rain_at = 12 }\nfire = [{ x = -30, z = 0, to_x = 30 }]";
    home.write("short.toml", level);
    let desktop = Desktop::open(&home, "play --scenario short.toml --record a");
    desktop.wait_for("Watch the replay");
    let flames =
        || count_pixels(&home, [90, 75, 490, 470], |[r, g, b]| r > 245 && g > 180 && b < 100);
    until("its map has flames", || flames() > 600);
    until("it begins again", || flames() < 100);
    desktop.input("keydown r");
    until("the debrief goes", || !desktop.shows("The rain has come"));
}

#[test]
#[ignore = "draws"]
fn orders_are_drawn_while_time_stands_still_and_are_given_only_when_sent() {
    let home = Home::new();
    let mut desktop = Desktop::open(&home, "play --scenario sandbox --record a");
    desktop.input("key m");
    desktop.press("Bulldozer 1 left");
    desktop.input("sleep 3");
    desktop.drag([300, 300], [600, 300]);
    desktop.wait_for("With no work on foot");
    let ticks = || home.json("info a")["ticks"].clone();
    let held = ticks();
    desktop.press("Undo");
    desktop.drag([300, 260], [600, 260]);
    assert_eq!(ticks(), held);
    desktop.press("Send");
    until("time goes on", || ticks() != held);
    desktop.input("key m");
    until("the view from the air closes", || !desktop.shows("Follow the fire"));
    quit_by_the_menu(&mut desktop);
    let recording = backburn::internals::read_session(&home.path("a"), |_, _| {}).unwrap();
    assert!(
        recording.track.last().unit_actors().count() == 1
            && home.json("verify a")["verified"] == true
    );
}

#[test]
#[ignore = "draws"]
fn from_the_air_the_fire_is_seen_and_hurried_and_the_player_drops_in() {
    let home = Home::new();
    let level =
        "landscape = 'bundled:mountain'\nfire_speed = 10\ndryness = 80\nstart = { x = -30, z = 60 }
        wind = [{ speed = 6, toward = 0 }]\nfire = [{ x = -400, z = -620, to_z = 70 }]";
    home.write("valley.toml", level);
    let mut desktop = Desktop::open(&home, "play --scenario valley.toml --record a");
    desktop.input("key m");
    until("the view follows the fire", || desktop.is_on("Follow the fire"));
    let front = || count_pixels(&home, [0, 0, 960, 540], |[r, g, b]| r > 225 && g < 190 && b < 110);
    until("the front is drawn", || front() > 200);
    assert!(desktop.is_on("10×") && !desktop.shows("Drop in"));

    desktop.press("300×");
    until("the fire is hurried", || desktop.is_on("300×"));
    desktop.wait_for(" h ");
    desktop.press("10×");
    desktop.press("−");
    until("zooming ends the following", || !desktop.is_on("Follow the fire"));

    // The right of the screen is east of both the fire and the player. The camera must have arrived.
    desktop.input("sleep 3");
    desktop.click([880, 270]);
    desktop.press("Drop in (2 left)");
    until("the player is on foot", || !desktop.shows("Follow the fire"));
    let_pass(&home, "a", 30);
    quit_by_the_menu(&mut desktop);
    let verified = home.json("verify a");
    assert!(
        verified["verified"] == true && verified["position"][0].as_i64() > Some(200),
        "{verified}"
    );
}
