use std::collections::BTreeMap;

use serde_json::json;

use crate::desktop::until;
use crate::harness::{Home, signal};

const PLAY: &str =
    "scenario sandbox\nseed 5\ntool torch\nwalk-use 1.5\njump\nturn 90\nsprint 2\nwait 6\n";

#[test]
fn a_script_gives_one_hash_whatever_the_threads_origin_budget_or_view() {
    let home = Home::new();
    let plain = home.record("a", PLAY);
    assert!(plain["ticks"] == 570 && plain["cells_burnt"].as_u64() > Some(20), "{plain}");
    for options in [
        "--threads 1",
        "--threads 5",
        "--origin=-7400000000000,6100000000000",
        "--budget-mb 1",
        "--disable occlusion,Streaming,sh-lighting,fixed-point",
    ] {
        assert_eq!(home.json(&format!("run script.txt {options}")), plain, "{options}");
    }
    assert_eq!(home.json("verify a")["state_hash"], plain["state_hash"]);
    assert_ne!(home.json("run script.txt --seed 6")["state_hash"], plain["state_hash"]);
    assert_eq!(
        home.record("b", &format!("{PLAY}travel 900 0\ndisable fire\nuse 2\nrewind 2")),
        plain
    );
}

#[test]
fn the_demo_wins_and_stays_within_a_megabyte_a_minute() {
    let home = Home::new();
    let demo = home.json("run demo --record demo.backburn --map map.png");
    assert_eq!(demo["outcome"], "won");
    assert!(
        (home.read("demo.backburn").len() as u64)
            < demo["ticks"].as_u64().unwrap() * 1_000_000 / 3600
    );
    let map = image::open(home.path("map.png")).unwrap().into_rgb8();
    assert!(
        map.pixels().filter(|pixel| pixel.0.iter().all(|channel| *channel < 60)).count() > 10_000
    );
}

#[test]
#[cfg(target_os = "linux")]
fn with_no_display_the_bare_command_says_so_and_runs_the_demo() {
    let home = Home::new();
    let output = home.run("");
    assert!(
        output.status.success()
            && String::from_utf8_lossy(&output.stderr).starts_with("no display: ")
    );
    assert!(
        String::from_utf8_lossy(&output.stdout).contains("won")
            && home.path("backburn-demo.png").exists()
    );
}

/// The name and the bytes of each file in the folder.
pub fn files(home: &Home) -> BTreeMap<String, Vec<u8>> {
    let entries = home.path("").read_dir().unwrap().flatten();
    let file = |entry: std::fs::DirEntry| {
        Some((entry.file_name().into_string().ok()?, std::fs::read(entry.path()).ok()?))
    };
    entries.filter_map(file).collect()
}

#[test]
fn bad_input_gets_one_line_and_status_2_and_nothing_is_overwritten() {
    let home = Home::new();
    home.record("far", "travel 7e12 0\nwait 0.1");
    home.record("kept", "wait 0.1");
    home.write("named.txt", "\nscenario vilage");
    home.write("empty", "");
    home.write("foreign", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR, and so on");
    home.write(
        "low.asc",
        "ncols 1\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 1\nNODATA_value -1\n7\n",
    );
    home.write("low.prj", "LOCAL_CS[\"Mine\"]");
    home.write("low.TIF", "II*");
    home.write("typo.txt", "wait 1\ntol \x1b[31m");
    home.write("far.txt", "travel 7e12 0\nwait 1");
    home.write("huge.txt", "wait 1\n".repeat(700_000));
    let before = files(&home);
    for (arguments, message) in [
        ("verify missing", "missing: there is no such file"),
        ("info empty", "empty: the file is empty"),
        ("replay foreign", "foreign: this is not a Backburn session"),
        ("run foreign", "foreign: this is not a text file"),
        ("run .", ".: this is a folder"),
        ("run typo.txt", "typo.txt:2: unknown command `tol`; did you mean `tool`?"),
        ("run huge.txt", "over the limit of 4 MB"),
        ("run far.txt --origin=7e12,0", "far.txt:1: with this --origin"),
        ("run script.txt --map kept", "kept: this file exists and is not a PNG"),
        ("run demo --map foreign", "foreign: this file exists and is not a PNG as Backburn wrote"),
        ("shot demo --at 1 --out foreign", "foreign: this file exists"),
        ("run demo --arrival low.asc", "low.asc: this file exists and is not a grid of arrivals"),
        ("run demo --arrival low.txt", "low.prj: this file exists"),
        ("run demo --arrival low.TIF", "low.TIF: this file exists"),
        ("run script.txt --arrival ./script.txt", "script.txt: this file exists"),
        ("run demo --map a --arrival ./a", "`--map` and `--arrival` would be this one file"),
        ("run demo --map a --record a", "`--record` and `--map` would be this one file"),
        ("run demo --record a.prj --arrival a.asc", "`--record` and the grid's projection"),
        ("run demo --arrival a.prj", "`--arrival` and the grid's projection"),
        ("run demo --arrival kept/a.asc", "kept/a.asc: cannot save the grid of arrivals"),
        ("run demo --map nowhere/a.png", "nowhere/a.png: there is no such folder"),
        ("shot demo --at 1 --out .", ".: this is a folder"),
        ("run demo --origin=1,2,3", "expected X,Z in metres"),
        ("run demo --record kept/a", "name another place with `--record FILE`"),
        ("run named.txt", "named.txt:2: unknown scenario `vilage`"),
        ("info far --origin=7e12,0", "far: with this --origin"),
        ("run script.txt --record kept", "kept: this file exists"),
        ("play --record kept", "kept: this file exists"),
        ("run demo --scenario vilage", "did you mean `village`?"),
        ("run demo --disable fier", "did you mean `fire`?"),
        ("run demo --origin=nan,0", "expected X,Z in metres"),
        ("run demo --seed -1", "--seed"),
        ("run demo --thread 2", "--threads"),
        ("shot kept --at 9 --out a.png", "past its end at 0.1 s"),
        ("shot kept --at 0 --out a.png --size 0x0", "expected a size"),
    ] {
        let output = home.run(arguments);
        let said = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.code() == Some(2) && output.stdout.is_empty(), "{arguments}");
        assert!(said.lines().count() == 1 && said.contains(message), "{arguments}: {said}");
    }
    assert!(files(&home) == before);
}

#[test]
fn a_cut_session_opens_up_to_the_cut_and_says_so() {
    let home = Home::new();
    home.record("whole", PLAY);
    let whole = home.read("whole");
    home.write("cut", &whole[..whole.len() - 30]);
    let [whole, cut] = ["whole", "cut"].map(|name| home.json(&format!("info {name}")));
    let keys =
        |info: &serde_json::Value| json!([info["ticks"], info["complete"], info["format_version"]]);
    assert_eq!([keys(&whole), keys(&cut)], [json!([570, true, 3]), json!([540, false, 3])]);
    assert_eq!(home.json("verify cut")["ticks"], 540);
}

#[test]
#[cfg(unix)]
fn a_run_that_is_told_to_stop_finishes_its_file_and_dies_of_the_signal() {
    use std::os::unix::process::ExitStatusExt;
    let home = Home::new();
    home.write("long.txt", "scenario sandbox\nwait 21000");
    for (name, number) in [("TERM", 15), ("INT", 2)] {
        let mut run = home.command(&format!("run long.txt --record {name}")).spawn().unwrap();
        until("it has begun", || home.run(&format!("info {name}")).status.success());
        signal(&run, name);
        assert_eq!(run.wait().unwrap().signal(), Some(number));
        assert_eq!(home.json(&format!("verify {name}"))["complete"], true);
    }
}

#[test]
fn files_saved_on_windows_give_the_same_result() {
    let home = Home::new();
    let scenario = "name = \"caf\u{e9}\"\nstart = { x = 16, z = 90 }\n[[wind]]\nspeed = 3\n[[fire]]\nx = 30\nz = 99\n";
    home.write("my hill.toml", scenario);
    let clean = home.record("a", "scenario my hill.toml\nwalk 2.5");
    let utf16 = |text: &str| {
        format!("\u{feff}{}", text.replace('\n', "\r\n"))
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<u8>>()
    };
    // A name is only shown, and keeps its case.
    home.write("my hill.toml", utf16(&scenario.to_uppercase().replace("CAF\u{c9}", "caf\u{e9}")));
    home.write("script.txt", b"# caf\xe9\rSCENARIO\tmy hill.toml\r\rWalk 2,5\r");
    assert!(clean["cells_burnt"] != 0 && home.json("run script.txt") == clean);
}

#[test]
fn a_missions_score_is_proved_from_its_session_alone_and_an_edited_mission_is_not_ranked() {
    let home = Home::new();
    let listed = home.json("missions");
    let names = listed["missions"].as_array().unwrap().iter().map(|mission| &mission["name"]);
    assert!(
        names.eq(&["farm", "village", "lanes", "fronts", "canyon", "heath", "mountain"]
            .map(|name| json!(name)))
    );

    let (played, proved) = (home.json("run Demo:Fronts --record a"), home.json("verify a"));
    assert_eq!(
        (&played["ranked"], &played["medals"]),
        (&json!(true), &json!(["rain", "roofs", "land"]))
    );
    assert!(
        played.as_object().unwrap().iter().all(|(key, value)| proved[key] == *value),
        "{proved}"
    );

    std::fs::create_dir(home.path("scenarios")).unwrap();
    let fronts = include_str!("../../assets/scenarios/fronts.toml");
    home.write("scenarios/fronts.toml", fronts.replace("rain_at = 180", "rain_at = 9"));
    home.write("wait.txt", "scenario fronts\nwait 10");
    for command in ["run wait.txt --assets . --record b", "verify b"] {
        let eased = home.json(command);
        assert!(
            eased["outcome"] == "won" && eased["ranked"] == false && eased["medals"] == json!([]),
            "{eased}"
        );
    }
    let unknown = home.run("run demo:frnts");
    assert!(String::from_utf8_lossy(&unknown.stderr).contains("did you mean `fronts`?"));
}

#[test]
fn a_missions_name_means_the_mission_and_a_file_of_that_name_takes_a_path() {
    let home = Home::new();
    home.write("farm", "name = 'Mine'");
    home.write("script.txt", "scenario farm\nwait 0.1");
    assert_eq!(home.json("run script.txt --scenario ./farm")["scenario"], "Mine");
    assert_eq!(home.json("run script.txt")["scenario"], "farm");
}
