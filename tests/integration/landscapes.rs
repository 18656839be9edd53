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
