//! Draws the same moment with plugins switched on and off, and checks what may and may not change.

use crate::harness::Home;

const LANE_AND_FIRE: &str =
    "sprint 5.5\ntravel 60 -46\ntool torch\nuse 0.2\nturn 180\nwalk 2\nturn 150\nwait 8";

fn picture(home: &Home, arguments: &str) -> (Vec<u8>, u64) {
    let counts = home.json(&format!("shot a --out out.png --size 480x270 {arguments}"));
    (
        image::open(home.path("out.png")).unwrap().into_rgb8().into_raw(),
        counts["occluded"].as_u64().unwrap(),
    )
}

#[test]
#[ignore = "draws"]
fn culling_and_the_origin_change_no_pixel() {
    let home = Home::new();
    home.record("a", LANE_AND_FIRE);
    for moment in ["--at 5 --quality low", "--at 15 --quality low", "--at 5 --quality high"] {
        let (plain, occluded) = picture(&home, moment);
        assert!(
            occluded > 10
                && plain.iter().any(|channel| *channel > 200)
                && plain.iter().any(|channel| *channel < 40)
        );
        assert!(
            picture(&home, &format!("{moment} --disable occlusion")) == (plain.clone(), 0),
            "{moment}"
        );
        assert!(
            picture(&home, &format!("{moment} --origin=-7400000000000,6100000000000")).0 == plain,
            "{moment}"
        );
    }
}

#[test]
#[ignore = "draws"]
fn a_burnt_down_house_hides_nothing() {
    let home = Home::new();
    home.write("ruin.toml", "start = { x = 16, z = 10 }\n[[fire]]\nx = 3\nz = -6\nto_x = 29");
    home.record("a", "scenario ruin.toml\nwait 70");
    let [(_, standing), (culled, fallen)] =
        ["--at 0", "--at 70"].map(|moment| picture(&home, moment));
    assert!(fallen < standing && culled == picture(&home, "--at 70 --disable occlusion").0);
}

#[test]
#[ignore = "draws"]
fn switching_off_fixed_point_or_harmonics_changes_the_picture() {
    let home = Home::new();
    home.record("a", LANE_AND_FIRE);
    let (plain, _) = picture(&home, "--at 5 --no-ui");
    for options in ["--disable sh-lighting", "--disable fixed-point --origin=50000000,50000000"] {
        let (other, _) = picture(&home, &format!("--at 5 --no-ui {options}"));
        assert!(
            plain.iter().zip(other).filter(|(a, b)| a.abs_diff(*b) > 12).count() > plain.len() / 5,
            "{options}"
        );
    }
}

#[test]
#[ignore = "draws"]
fn switching_off_harmonics_leaves_the_sun_and_switching_off_streaming_changes_no_pixel() {
    let home = Home::new();
    home.write("noon.toml", "start = { x = 16, z = 28 }\nhour = 13");
    home.record("a", "scenario noon.toml\nwait 0.2");
    let [plain, flat, unstreamed] = ["", "--disable sh-lighting", "--disable streaming"]
        .map(|options| picture(&home, &format!("--at 0.1 --no-ui --quality low {options}")).0);
    let brightness = |picture: &[u8]| picture.iter().map(|value| f64::from(*value)).sum::<f64>();
    // Without the sun it is three quarters as bright.
    assert!((0.9..1.0).contains(&(brightness(&flat) / brightness(&plain))));
    assert!(unstreamed == plain);
}

#[test]
#[ignore = "draws"]
fn all_64_combinations_of_switches_run_and_draw() {
    let names = ["fixed-point", "reversible-rng", "fire", "sh-lighting", "streaming", "occlusion"];
    let combination = |bits: u8| {
        let orders = (0..6).map(move |n| {
            format!("{} {}\n", if bits >> n & 1 == 1 { "disable" } else { "enable" }, names[n])
        });
        orders.chain(["turn 20\nwalk-use 0.3\n".to_owned()])
    };
    let home = Home::new();
    let played = home.record(
        "a",
        &format!(
            "scenario sandbox\ntool torch\n{}",
            (0..64).flat_map(combination).collect::<String>()
        ),
    );
    assert_eq!(home.json("verify a")["state_hash"], played["state_hash"]);
    let figures = home.json("replay a --timedemo --size 160x90");
    assert!(
        figures["frames"] == 193 && figures["meshes"]["drawn"].as_u64() > Some(20),
        "{figures}"
    );
}

#[test]
#[ignore = "draws"]
fn walking_spinning_and_travelling_in_8_megabytes_reloads_little() {
    let home = Home::new();
    let spin = "turn 45\nwait 0.2\n".repeat(16);
    home.record(
        "a",
        &format!(
            "sprint 9\n{spin}travel 5000 300\nsprint 8\n{spin}travel -700 -200\nsprint 8\n{spin}"
        ),
    );
    let figures = home.json("replay a --timedemo --size 160x90 --budget-mb 8");
    let [peak, loads, reloads] =
        ["peak_bytes", "loads", "reloads"].map(|key| figures["streaming"][key].as_u64().unwrap());
    assert!((7 << 20..=8 << 20).contains(&peak) && reloads * 20 < loads, "{figures}");
}
