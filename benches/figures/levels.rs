//! Large levels in the real binary, through `edit --timedemo`.

use crate::game::figures;
use crate::measure::ratio;

const KINDS: [&str; 10] =
    ["house", "oak", "fence", "timber-house", "pine", "wall", "lamp", "barn", "crate", "well"];
const SPACING_METRES: u32 = 14;

/// A square town, from the middle outward, so that what is in sight is the same at every size.
fn town(placements: usize) -> String {
    let mut lots: Vec<(i32, i32)> =
        (-110..110).flat_map(|x| (-110..110).map(move |z| (x, z))).collect();
    lots.sort_by_key(|(x, z)| x.abs().max(z.abs()));
    let entry = |(n, (x, z)): (usize, &(i32, i32))| {
        let kind = match n {
            _ if n < 2000 && n % 100 == 51 => "villager",
            _ if n % 1000 == 5 => "safe-ground",
            _ => KINDS[n % KINDS.len()],
        };
        let [x, z] = [x, z].map(|lot| lot * SPACING_METRES as i32);
        format!("\n[[place]]\nkind = \"{kind}\"\nx = {x}\nz = {z}\nfacing = {}\n", n * 37 % 360)
    };
    let head =
        "home_village = false\nhour = 16\nstart = { x = 7, z = 7 }\ngoal = { rain_at = 99 }\n";
    head.to_owned() + &lots.iter().enumerate().take(placements).map(entry).collect::<String>()
}

pub fn run() {
    let folder = tempfile::tempdir().unwrap();
    let measured = [2500, 10_000, 40_000].map(|placements| {
        std::fs::write(folder.path().join("town.toml"), town(placements)).unwrap();
        let found = figures(folder.path(), "edit town.toml --timedemo --quality low");
        assert_eq!(found["shows_at_once"], true);
        let [frame, edit, play] =
            ["frame_ms", "edit_ms", "play_ms"].map(|key| found[key].as_f64().unwrap() / 1e3);
        ratio(&format!("{placements}: an edit and its frame / a frame"), [edit, frame]);
        ratio(&format!("{placements}: entering play and its frame / a frame"), [play, frame]);
        [edit, play]
    });
    for (n, what) in ["an edit", "entering play"].into_iter().enumerate() {
        ratio(&format!("{what}, with 40,000 / with 10,000"), [measured[2][n], measured[1][n]]);
    }
}
