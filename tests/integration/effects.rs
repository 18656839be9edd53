//! Draws each visual effect, and compares it with a reference picture in `tests/fixtures/effects/`.
//!
//! Drivers round differently, so a picture passes if few of its pixels are noticeably different. After
//! changing how something looks on purpose, run these with `UPDATE_PICTURES=1`, and look at the new files.

use std::path::Path;

use crate::harness::Home;

/// A pixel differs if any of its channels is further than this from the reference, out of 255.
const NOTICED: u8 = 16;
/// This many pixels in a thousand may differ.
const ALLOWED_PER_THOUSAND: usize = 3;

/// Plays `script` in the level `scenario`, and checks the picture that `shot` draws with these options.
fn assert_looks_like(name: &str, scenario: &str, script: &str, options: &str) {
    let home = Home::new();
    home.write("level.toml", scenario);
    home.record("a", &format!("scenario level.toml\n{script}"));
    home.json(&format!("shot a --out a.png --size 192x108 --no-ui {options}"));
    let drawn = image::open(home.path("a.png")).unwrap().into_rgb8();

    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/effects");
    let file = format!("{name}.png");
    if std::env::var_os("UPDATE_PICTURES").is_some() {
        drawn.save(fixtures.join(&file)).unwrap();
    }
    let reference = image::open(fixtures.join(&file)).unwrap().into_rgb8();
    assert_eq!(drawn.dimensions(), reference.dimensions());
    let pairs = drawn.pixels().zip(reference.pixels());
    let different = pairs.filter(|(a, b)| (0..3).any(|n| a[n].abs_diff(b[n]) > NOTICED)).count();
    if different * 1000 > drawn.pixels().len() * ALLOWED_PER_THOUSAND {
        let kept = Path::new(env!("CARGO_TARGET_TMPDIR")).join(file);
        drawn.save(&kept).unwrap();
        panic!(
            "{different} pixels differ from the reference; the new picture is {}",
            kept.display()
        );
    }
}

#[test]
#[ignore = "draws"]
fn flames_embers_and_char_on_a_grass_fire() {
    let scenario = "
        home_village = false
        hour = 19
        start = { z = 14 }
        wind = [{ speed = 3, toward = 80 }]
        fire = [{ x = -14, z = 2, to_x = 6 }]";
    assert_looks_like("flames", scenario, "wait 8", "--at 8 --quality low");
}

#[test]
#[ignore = "draws"]
fn bloom_shimmer_and_firelight_on_burning_houses_at_night() {
    let scenario = "hour = 22\nstart = { x = 16, z = 12 }\nfire = [{ x = 3, z = -6, to_x = 29 }]";
    assert_looks_like("burning_houses", scenario, "pitch 8\nwait 14", "--at 14 --quality high");
}

#[test]
#[ignore = "draws"]
fn a_column_of_smoke_over_impostors_of_far_woods() {
    let scenario = "
        home_village = false
        hour = 16
        start = { z = 40 }
        wind = [{ speed = 2, toward = 90 }]
        fire = [{ x = -60, z = -90, to_x = 10 }]";
    assert_looks_like("smoke", scenario, "pitch 14\nwait 40", "--at 40 --quality low");
}

#[test]
#[ignore = "draws"]
fn shadows_clouds_and_light_through_leaves() {
    let scenario = "
        hour = 17
        start = { x = 16, z = 84, facing = 320 }
        place = [{ kind = 'oak', x = 8, z = 78 },
            { kind = 'flag', x = 13, z = 76 }]";
    assert_looks_like("daylight", scenario, "wait 1", "--at 1 --quality high");
}

#[test]
#[ignore = "draws"]
fn rain_reflections_and_washing_in_the_square() {
    let scenario = "hour = 15\nstart = { x = 16, z = 28 }\ngoal = { rain_at = 10 }";
    assert_looks_like("rain", scenario, "wait 9.5", "--at 9.5 --quality high");
}

#[test]
#[ignore = "draws"]
fn spray_puddles_and_a_hose() {
    let scenario = "
        home_village = false
        hour = 12
        place = [{ kind = 'pump', x = -1, z = -3 },
            { kind = 'cart', x = -3, z = -7 },
            { kind = 'barrel', x = 3, z = -6 },
            { kind = 'crate', x = 4, z = -5 }]";
    let script = "walk 0.7\ninteract\nturn 180\nwalk 0.9\nturn 180\npitch -20\nuse 5";
    assert_looks_like("water", scenario, script, "--at 6 --quality low");
}

#[test]
#[ignore = "draws"]
fn an_echo_at_work_and_a_villager() {
    let scenario = "
        home_village = false
        hour = 12
        place = [{ kind = 'villager', x = 2, z = -4 }]";
    let script = "pitch -12\ntool shovel\nwalk-use 9\necho 9\ntool axe\nwait 3";
    assert_looks_like("people", scenario, script, "--at 3 --quality low");
}

#[test]
#[ignore = "draws"]
fn the_horizon_of_a_landscape() {
    let scenario = "landscape = 'bundled:mountain'\nhour = 11";
    assert_looks_like("horizon", scenario, "wait 0.2", "--at 0.1 --quality low");
}

#[test]
#[ignore = "draws"]
fn a_village_its_woods_and_a_fire_from_the_air() {
    let scenario = "hour = 15\nfire = [{ x = -60, z = -100, to_x = 60 }]";
    assert_looks_like("air", scenario, "wait 20", "--at 20 --air 240 --quality low");
}
