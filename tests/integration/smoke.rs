//! Draws the village's smoke, and measures how much of the sky it covers.

use crate::harness::Home;

const STAGES: &str = include_str!("../../assets/render/stages.toml");
/// A change of fewer steps than this in every channel is not counted.
const NOTICED: u8 = 12;

#[test]
#[ignore = "draws"]
fn after_seventy_seconds_smoke_changes_most_of_the_sky_downwind() {
    let home = Home::new();
    home.record("a", "scenario village\ntravel 16 18\npitch 25\nwait 70");
    let write = |folder: &str, file: &str, text: &str| {
        std::fs::create_dir_all(home.path(&format!("{folder}/render"))).unwrap();
        home.write(&format!("{folder}/render/{file}"), text);
    };
    // The stages that draw smoke wait for an effect that is off. A green sky tells which pixels are sky.
    let clear = STAGES.replace("draw = [\"smoke\"]", "draw = [\"smoke\"]\nwhen = [\"depth_view\"]");
    let (head, _) = include_str!("../../assets/render/sky.wgsl").split_once("@fragment").unwrap();
    write("clear", "stages.toml", &clear);
    write(
        "green",
        "sky.wgsl",
        &format!(
            "{head}@fragment fn f() -> @location(0) vec4f {{ return vec4(0.0, 1.0, 0.0, 1.0); }}"
        ),
    );
    for quality in ["low", "high"] {
        let [smoky, clear, green] = ["", "--assets clear", "--assets green"].map(|assets| {
            home.json(&format!(
                "shot a --at 70 --out a.png --size 480x270 --no-ui --quality {quality} {assets}"
            ));
            Vec::from_iter(
                image::open(home.path("a.png")).unwrap().into_rgb8().pixels().map(|pixel| pixel.0),
            )
        });
        let sky =
            Vec::from_iter((0..green.len()).filter(|n| green[*n][1] > 220 && green[*n][0] < 150));
        let has_changed =
            |n: &&usize| (0..3).any(|c| smoky[**n][c].abs_diff(clear[**n][c]) >= NOTICED);
        let changed = sky.iter().filter(has_changed).count();
        println!("{quality}: {changed} of {} pixels of sky", sky.len());
        assert!(sky.len() * 2 > green.len() && changed * 100 >= sky.len() * 60);
    }
}
