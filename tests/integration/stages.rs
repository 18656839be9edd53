//! Changes the render stages and their shaders as `docs/rendering.md` tells a user to, and looks at the result.

use std::sync::Barrier;

use bevy::prelude::default;
use bevy::tasks::block_on;

use crate::desktop::{Desktop, count_pixels, until};
use crate::harness::Home;

const STAGES: &str = include_str!("../../assets/render/stages.toml");
const MANUAL: &str = include_str!("../../docs/rendering.md");
const GREEDY: &str = "@group(0) @binding(1) var<uniform> globals: array<vec4f, 999>;
@fragment fn fragment() -> @location(0) vec4f { return globals[998]; }";
const WHOLE_WINDOW: [usize; 4] = [0, 0, 960, 540];

/// The manual's first block of code in a language.
fn example(language: &str) -> &'static str {
    let (_, rest) = MANUAL.split_once(&format!("```{language}\n")).unwrap();
    rest.split_once("```").unwrap().0
}

/// Follows the manual, with `stage` and `shader` in place of its two blocks.
fn add_stage(home: &Home, stage: &str, shader: &str) {
    std::fs::create_dir_all(home.path("mine/render")).unwrap();
    home.write("mine/render/sepia.wgsl", shader);
    home.write("mine/render/stages.toml", format!("{STAGES}\n{stage}"));
}

fn picture(home: &Home, options: &str) -> Vec<[f32; 3]> {
    home.json(&format!("shot a --at 0 --out a.png --size 320x180 --no-ui --quality low {options}"));
    let linear = |byte: u8| bevy::color::Srgba::gamma_function(f32::from(byte) / 255.0);
    let picture = image::open(home.path("a.png")).unwrap().into_rgb8();
    picture.pixels().map(|pixel| pixel.0.map(linear)).collect()
}

#[test]
#[ignore = "draws"]
fn the_manual_s_post_process_tints_every_pixel() {
    let home = Home::new();
    home.record("a", "wait 1");
    add_stage(&home, example("toml"), example("wgsl"));
    let (plain, sepia) = (picture(&home, ""), picture(&home, "--assets mine"));
    assert!(plain.iter().any(|[red, _, blue]| blue > red));
    for ([red, green, blue], tinted) in plain.into_iter().zip(sepia) {
        let grey = 0.2126 * red + 0.7152 * green + 0.0722 * blue;
        let wanted = [1.3, 0.95, 0.55].map(|tint| (grey * tint).min(1.0));
        assert!((0..3).all(|n| (tinted[n] - wanted[n]).abs() < 0.01), "{tinted:?} {wanted:?}");
    }
}

#[test]
#[ignore = "draws"]
fn a_picture_is_refused_once_with_the_file_and_line_at_fault() {
    let home = Home::new();
    home.record("a", "wait 1");
    let (stage, shader) = (example("toml"), example("wgsl"));
    let read_line = STAGES.lines().count() + 5;
    let cases = [
        (stage.replace("scene", "scnee"), shader.into(), format!("stages.toml:{read_line}: ")),
        (stage.into(), shader.replace("(color,", "(colour,"), "sepia.wgsl:6: ".into()),
        // It expects more globals than the game has.
        (stage.into(), GREEDY.into(), "sepia.wgsl:2: it does not fit".into()),
    ];
    for (stage, shader, place) in cases {
        add_stage(&home, &stage, &shader);
        let output = home.run("shot a --at 0 --out a.png --quality low --assets mine");
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && said.matches(&place).count() == 1, "{said}");
        assert!(!home.path("a.png").exists());
    }
}

/// Stages are built on one thread while Bevy loads its shaders on another, each under a scope.
#[test]
#[ignore = "draws"]
fn an_error_is_caught_by_the_scope_of_the_thread_that_caused_it() {
    let adapter = block_on(wgpu::Instance::default().request_adapter(&default())).unwrap();
    let (device, _) = block_on(adapter.request_device(&default())).unwrap();
    let (both_are_open, error_is_made) = (Barrier::new(2), Barrier::new(2));
    let open = || device.push_error_scope(wgpu::ErrorFilter::Validation);

    let ours = open();
    let theirs = std::thread::scope(|threads| {
        let other = threads.spawn(|| {
            let theirs = open();
            both_are_open.wait();
            error_is_made.wait();
            block_on(theirs.pop())
        });
        both_are_open.wait();
        let source = wgpu::ShaderSource::Wgsl("no shader".into());
        let _ = device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
        error_is_made.wait();
        other.join().unwrap()
    });
    assert_eq!([block_on(ours.pop()), theirs].map(|error| error.is_some()), [true, false]);
}

#[test]
#[ignore = "draws"]
fn a_saved_stage_shows_at_once_and_outlives_a_bad_save() {
    let home = Home::new();
    add_stage(&home, "", "");
    let _desktop = Desktop::open(&home, "play --scenario sandbox --record a --assets mine");
    let is_all_of = |channel: usize| {
        let is_pure = |pixel: [u8; 3]| (0..3).all(|n| (pixel[n] > 0) == (n == channel));
        count_pixels(&home, WHOLE_WINDOW, is_pure) > 300_000
    };
    // The tinted scene has no red, so any here is the message's.
    let has_message = || count_pixels(&home, [220, 96, 740, 130], |[red, ..]| red > 180) > 100;
    let tinted = |tint: &str| example("toml").replace("1.3, 0.95, 0.55", tint);

    add_stage(&home, &tinted("0, 9, 0"), example("wgsl"));
    until("the scene is green", || is_all_of(1) && !has_message());
    home.write("mine/render/sepia.wgsl", "@fragment fn fragment(");
    until("the fault is shown over a green scene", || has_message() && is_all_of(1));
    add_stage(&home, &tinted("0, 0, 9"), example("wgsl"));
    until("the scene is blue", || is_all_of(2) && !has_message());
}

#[test]
#[ignore = "draws"]
fn an_effects_buffer_is_drawn_only_while_something_fills_it() {
    let home = Home::new();
    home.record("calm", "scenario sandbox\nwait 0.3");
    home.record("fire", "scenario sandbox\ntool torch\nuse 2");
    for (session, runs) in [("calm", false), ("fire", true)] {
        let options = "--timedemo --stages --size 160x90 --quality high";
        let stages = &home.json(&format!("replay {session} {options}"))["stages"];
        assert!(stages["World"]["triangles"].as_f64() > Some(100.0), "{stages}");
        assert_eq!(["Heat", "Shimmer"].map(|name| stages[name].is_object()), [runs; 2], "{stages}");
    }
}
