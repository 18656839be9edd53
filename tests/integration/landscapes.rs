//! Importing a landscape, and playing on it.

use crate::harness::Home;

#[test]
fn a_session_on_a_landscape_rewinds_and_verifies_after_its_folder_is_gone() {
    let home = Home::new();
    let row =
        |z: u32| (0..200).map(|x| format!("{} ", 2400 + x + z * 2 + x * z % 3)).collect::<String>();
    let rows: Vec<String> = (0..150).map(row).collect();
    home.write("hills.asc", format!("ncols 200\nnrows 150\ncellsize 30\n{}", rows.join("\n")));
    let sizes = home.json("import hills.asc --out hills");
    assert_eq!(
        ["width_m", "height_m", "lowest_m"].map(|key| sizes[key].as_f64().unwrap()),
        [6000.0, 4500.0, 2400.0]
    );

    home.write("straight.txt", "wait 10");
    home.write("rewound.txt", "wait 6\nwalk 3\nrewind 3\nwait 4");
    let [straight, rewound] = ["straight", "rewound"].map(|name| {
        home.json(&format!("run {name}.txt --scenario hills/scenario.toml --record {name}"))
    });
    assert!(straight["cells_burnt"].as_u64() > Some(20), "{straight}");
    assert!(straight["state_hash"].is_string() && straight["state_hash"] == rewound["state_hash"]);
    std::fs::remove_dir_all(home.path("hills")).unwrap();
    assert_eq!(home.json("verify rewound")["verified"], true);
}

/// The header's lines, and then the rows.
fn read_grid(home: &Home, name: &str) -> (Vec<String>, Vec<Vec<i64>>) {
    let text = String::from_utf8(home.read(name)).unwrap();
    let rows = text.lines().skip(6).map(|row| row.split(' ').map(|n| n.parse().unwrap()).collect());
    (text.lines().take(6).map(str::to_owned).collect(), rows.collect())
}

#[test]
fn a_grid_of_arrivals_lies_over_its_source_and_has_the_rate_of_the_fuel() {
    let home = Home::new();
    let header = "ncols 81\nnrows 41\nxllcorner 500000\nyllcorner 4200000\ncellsize 30\n";
    for (name, value) in [("flat.asc", "700 "), ("fuel.asc", "1 ")] {
        home.write(name, header.to_owned() + &(value.repeat(81) + "\n").repeat(41));
    }
    home.json("import flat.asc --fuel fuel.asc --out flat");
    let scenario = "landscape = 'landscape.bbland'\nfire_speed = 1000\nstart = { z = 600 }
        wind = [{ speed = 6.35, toward = 90 }]\nfire = [{ x = -900, z = -300 }]";
    home.write("flat/fast.toml", scenario);
    home.write("wait.txt", "wait 4");
    let run = "run wait.txt --scenario flat/fast.toml --arrival";
    (0..2).for_each(|_| _ = home.json(&format!("{run} when.asc")));
    let (lines, rows) = read_grid(&home, "when.asc");
    assert_eq!(lines.join("\n"), format!("{header}NODATA_value -1"));
    // That wind is 2 m/s at the flames, in which model 1 at 6% runs 25.3 m a minute.
    let metres_per_minute = 1200.0 * 60.0 / rows[10][50] as f64;
    // The fire takes a minute or so from where it was lit to where that cell is sampled.
    assert!(
        (0..90).contains(&rows[10][10])
            && rows[30][10] == -1
            && (24.3..26.3).contains(&metres_per_minute),
        "{metres_per_minute}"
    );

    let refused = home.run(&format!("{run} flat.asc"));
    assert!(String::from_utf8_lossy(&refused.stderr).contains("is not a grid of arrivals"));
    assert!(home.read("flat.asc").ends_with(b"700 \n"));
}

#[test]
fn with_no_landscape_a_grid_of_arrivals_has_square_metres_and_seconds_of_play() {
    let home = Home::new();
    home.write(
        "meadow.toml",
        "home_village = false\nstart = { z = 60 }\nfire = [{ at = 3, x = 16, z = 16 }]",
    );
    home.write("wait.txt", "wait 12");
    let burnt =
        home.json("run wait.txt --scenario meadow.toml --arrival when.asc")["cells_burnt"].as_u64();
    let (lines, rows) = read_grid(&home, "when.asc");
    assert_eq!(lines[..5], ["ncols 32", "nrows 32", "xllcorner 0", "yllcorner -32", "cellsize 1"]);
    let reached = rows.iter().flatten().filter(|second| **second >= 0).count() as u64;
    assert!(
        rows[16][16] == 4 && burnt.is_some_and(|burnt| burnt > 9 && reached.abs_diff(burnt) < 9),
        "{reached} {burnt:?}"
    );
}

#[cfg(unix)]
#[test]
fn a_square_is_imported_and_the_command_that_plays_it_can_be_pasted() {
    let home = Home::new();
    let header = "ncols 100\nnrows 100\nxllcorner 498500\nyllcorner 4426260\ncellsize 30\n";
    home.write("flat.asc", header.to_owned() + &"700 ".repeat(10_000));
    home.write("flat.prj", "EPSG:32611");
    let mut import = home.command("import flat.asc --around -117,40 --km 0.6 --json --out");
    let output = import.arg("Tom's hills").output().unwrap();
    let sizes: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert!(sizes["width_m"] == 600.0 && sizes["height_m"] == 600.0, "{sizes}");
    let log = String::from_utf8(output.stderr).unwrap();
    let (_, word) = log.trim().split_once("backburn play --scenario ").unwrap();
    let mut shell = std::process::Command::new("sh");
    let found = shell.args(["-c", &format!("test -f {word}")]).current_dir(home.path("")).status();
    assert!(found.unwrap().success(), "{word}");
}

#[test]
fn a_landscape_with_a_damaged_tile_is_refused() {
    let home = Home::new();
    home.write("flat.asc", "ncols 2\nnrows 1\ncellsize 30\n700 700");
    home.write("wait.txt", "wait 1");
    home.json("import flat.asc --out flat");
    let first = include_bytes!("../fixtures/version-1.bbland").to_vec();
    for mut file in [home.read("flat/landscape.bbland"), first] {
        let in_last_tile = file.len() - 20;
        file[in_last_tile] ^= 0x55;
        home.write("flat/landscape.bbland", file);
        let refused = home.run("run wait.txt --scenario flat/scenario.toml");
        let log = String::from_utf8_lossy(&refused.stderr);
        assert!(refused.status.code() == Some(2) && log.contains("it is damaged"), "{log}");
    }
}

#[test]
fn odds_are_the_same_on_any_number_of_threads_and_replace_only_their_own_files() {
    let home = Home::new();
    let odds = |out: &str, threads: u8| {
        format!("odds mountain --fires 6 --hours 1.5 --out {out} --threads {threads}")
    };
    let [one, two] = [("one", 1), ("two", 2)].map(|(out, threads)| home.json(&odds(out, threads)));
    assert!(one == two && one["fires"] == 6 && one["mean_hectares"].as_f64() > Some(10.0), "{one}");
    for name in ["burn.tif", "arrival.tif", "flames.tif", "burn.png", "buildings.geojson"] {
        assert!(home.read(&format!("one/{name}")) == home.read(&format!("two/{name}")), "{name}");
    }
    let buildings: serde_json::Value =
        serde_json::from_slice(&home.read("one/buildings.geojson")).unwrap();
    let chances = buildings["features"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| it["properties"]["chance"].as_f64().unwrap());
    assert!((chances.sum::<f64>() - one["mean_houses_reached"].as_f64().unwrap()).abs() < 0.01);

    home.json(&odds("one", 2));
    home.write("two/burn.png", "mine");
    for (arguments, cause) in [
        (odds("two", 1), "is not a PNG as Backburn wrote it"),
        ("odds village --out v".into(), "`landscape`"),
    ] {
        let output = home.run(&arguments);
        assert!(
            output.status.code() == Some(2)
                && String::from_utf8_lossy(&output.stderr).contains(cause)
        );
    }
    assert!(home.read("two/burn.png") == b"mine" && !home.path("v").exists());
}
