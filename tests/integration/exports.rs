//! The maps, grids and sessions that `run` writes: what they hold, what they replace, and a full disk.

use image::RgbImage;
use serde_json::{Value, json};

use crate::commands::files;
use crate::harness::Home;

fn refusal(home: &Home, arguments: &str) -> String {
    let (before, output) = (files(home), home.run(arguments));
    assert!(output.status.code() == Some(2) && files(home) == before, "{arguments}");
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn a_command_replaces_its_own_files_until_they_are_edited_and_touches_no_others() {
    let home = Home::new();
    home.write("wait.txt", "wait 0.1");
    home.write("a.png.part", "mine");
    for (option, name) in [("map", "a.png"), ("arrival", "a.asc"), ("arrival", "a.tif")] {
        let run = format!("run wait.txt --{option} {name}");
        (1..3).for_each(|seed| _ = home.json(&format!("{run} --seed {seed}")));
        let mut edited = home.read(name);
        edited[20] ^= 1;
        home.write(name, edited);
        assert!(refusal(&home, &run).contains(&format!("{name}: this file exists")));
    }
    assert!(files(&home).keys().eq(["a.asc", "a.png", "a.png.part", "a.prj", "a.tif", "wait.txt"]));
    assert_eq!(home.read("a.png.part"), b"mine");
}

#[test]
fn a_map_that_has_become_a_models_picture_is_not_replaced() {
    let home = Home::new();
    home.write("wait.txt", "wait 0.1");
    home.json("run wait.txt --map map.png");
    let mut tent: Value =
        serde_json::from_str(include_str!("../fixtures/version-2/tent.gltf")).unwrap();
    (tent["images"], tent["textures"]) = (json!([{ "uri": "map.png" }]), json!([{ "source": 0 }]));
    tent["materials"][0]["pbrMetallicRoughness"]["baseColorTexture"] = json!({ "index": 0 });
    home.write("tent.gltf", tent.to_string());
    home.write("camp.toml", "place = [{ model = 'tent.gltf', x = 90, z = 0 }]");
    let said = refusal(&home, "run wait.txt --scenario camp.toml --map ./map.png");
    assert!(said.contains("the model `tent.gltf` is made from this file"), "{said}");
}

#[test]
#[cfg(unix)]
fn two_outputs_that_meet_through_a_link_are_refused() {
    let home = Home::new();
    std::os::unix::fs::symlink("a.png", home.path("link")).unwrap();
    std::os::unix::fs::symlink(".", home.path("here")).unwrap();
    for other in ["--record link", "--arrival here/a.png"] {
        assert!(refusal(&home, &format!("run demo --map a.png {other}")).contains("this one file"));
    }
}

#[test]
fn a_grid_never_keeps_the_projection_of_an_earlier_one() {
    let home = Home::new();
    let header = "ncols 9\nnrows 9\nxllcorner 500000\nyllcorner 4200000\ncellsize 30\n";
    home.write("flat.asc", header.to_owned() + &"700 ".repeat(81));
    home.write(
        "flat.prj",
        r#"PROJCS["WGS_1984_UTM_Zone_11N",GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",500000.0],PARAMETER["False_Northing",0.0],PARAMETER["Central_Meridian",-117.0],PARAMETER["Scale_Factor",0.9996],PARAMETER["Latitude_Of_Origin",0.0],UNIT["Meter",1.0]]"#,
    );
    home.json("import flat.asc --out flat");
    home.write("wait.txt", "wait 0.1");
    let projection = |scenario: &str| {
        home.json(&format!("run wait.txt --scenario {scenario} --arrival when.asc"));
        String::from_utf8(home.read("when.prj")).unwrap()
    };
    let real = projection("flat/scenario.toml");
    assert!(real.starts_with("PROJCS[") && real.contains("-117"), "{real}");
    assert!(projection("sandbox").starts_with("LOCAL_CS["));
}

#[test]
fn a_pond_that_is_smaller_than_the_fires_coarse_cells_shows_in_the_grid() {
    let home = Home::new();
    let header = "ncols 40\nnrows 40\ncellsize 4\n";
    let pond = 20 * 40 + 25;
    let fuel: String = (0..1600).map(|cell| if cell == pond { "98 " } else { "1 " }).collect();
    home.write("flat.asc", header.to_owned() + &"700 ".repeat(1600));
    home.write("fuel.asc", header.to_owned() + &fuel);
    home.json("import flat.asc --fuel fuel.asc --out flat");
    let level = "landscape = 'landscape.bbland'\nfire_speed = 1000\nstart = { z = 900 }\nfire = [{ x = 0, z = 0 }]";
    home.write("flat/level.toml", level);
    home.write("wait.txt", "wait 4");
    home.json("run wait.txt --scenario flat/level.toml --arrival when.asc");
    let text = String::from_utf8(home.read("when.asc")).unwrap();
    let has_burnt: Vec<bool> =
        text.split_whitespace().skip(12).map(|second| second != "-1").collect();
    assert_eq!(has_burnt[pond - 1..=pond + 1], [true, false, true]);
}

/// How many pixels show flames in its western tenth, and in its eastern.
fn flames_at_each_end(map: &RgbImage) -> [usize; 2] {
    [0, 9].map(|tenth| {
        let flames =
            map.enumerate_pixels().filter(|(.., pixel)| matches!(pixel.0, [255, _, ..100]));
        flames.filter(|(x, ..)| x * 10 / map.width() == tenth).count()
    })
}

#[test]
fn a_map_shows_fires_however_far_apart_they_are() {
    let home = Home::new();
    home.write("wait.txt", "wait 4");
    let header = "ncols 400\nnrows 20\ncellsize 30\n";
    home.write("flat.asc", header.to_owned() + &"700 ".repeat(8000));
    home.json("import flat.asc --out flat");
    let fires = |x: f64| {
        format!(
            "paint = [{{ cover = 'grass', width = 20, points = [[{x:e}, 0]] }}]\nfire = [{{ x = 16, z = -30 }}, {{ x = {x:e}, z = 0 }}]"
        )
    };
    let landscape = "landscape = 'flat/landscape.bbland'\nfire_speed = 100\nwind = [{ speed = 12 }]\nfire = [{ x = -5800, z = 0 }, { x = 5800, z = 0 }]";
    for level in [fires(3e3), fires(9e3), fires(7e12), landscape.into()] {
        home.write("level.toml", format!("home_village = false\n{level}"));
        home.json("run wait.txt --scenario level.toml --map map.png");
        let map = image::open(home.path("map.png")).unwrap().into_rgb8();
        let [west, east] = flames_at_each_end(&map);
        // At the widest, the player's mark covers the fire beside them.
        assert!((west > 0 || level.contains("7e12")) && east > 0 && map.width() < 2200, "{level}");
    }
}

/// A limit on the size of files stands in for a full disk.
#[test]
#[cfg(unix)]
fn a_file_that_cannot_be_finished_gives_status_2_and_leaves_the_last_one() {
    let home = Home::new();
    home.write("script.txt", "wait 0.1");
    home.write("long.json", " ".repeat(2000));
    home.json("run script.txt --map map.png --arrival when.asc");
    let before = files(&home);
    for (output, message) in [
        ("--map map.png", "cannot save the picture"),
        ("--arrival when.asc", "cannot save the grid"),
        ("--json >> long.json", "cannot write the result"),
        ("--record cut.backburn", "recording stopped"),
    ] {
        assert!(files(&home) == before);
        let limited =
            format!("trap '' XFSZ; ulimit -f 1; exec \"$0\" run script.txt --seed 2 {output}");
        let output = std::process::Command::new("sh")
            .args(["-c", &limited, env!("CARGO_BIN_EXE_backburn")])
            .current_dir(home.path(""))
            .output()
            .unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && said.contains(message), "{said}");
    }
}
