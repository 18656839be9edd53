//! Importing a landscape, and a fire on it with thirty kilometres of front.
//!
//! `LANDSCAPE` names a folder that `backburn import` wrote, at least 10 km a side. With none, the
//! fire burns on generated hills.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use crate::game::figures;
use crate::measure::{best, megabytes, ratio, seconds};
use backburn::fire::{COARSE_METRES, Cell, FireField, FuelModel, Ground, Materials, Weather, Wind};
use backburn::internals::Catalogue;
use backburn::internals::{LiveSession, Recorder, Start};
use backburn::internals::{Scenario, TickInput};
use backburn::internals::{TICK, TICKS_PER_SECOND};

const MINUTE: u64 = 60 * TICKS_PER_SECOND;

fn write_hills(path: &Path, side: u32) {
    let height = |x: u32, z: u32| 900.0 + 200.0 * (x as f32 / 31.0).sin() * (z as f32 / 23.0).cos();
    let row = |z| (0..side).map(|x| format!("{:.1} ", height(x, z))).collect::<String>() + "\n";
    let rows: String = (0..side).map(row).collect();
    std::fs::write(path, format!("ncols {side}\nnrows {side}\ncellsize 30\n{rows}")).unwrap();
}

fn import(folder: &Path) -> PathBuf {
    let sides = [3163, 1000];
    sides.iter().for_each(|side| write_hills(&folder.join(format!("{side}.asc")), *side));
    let times = best(3, |n| {
        std::fs::remove_dir_all(folder.join("hills")).ok();
        seconds(|| figures(folder, &format!("import {}.asc --out hills", sides[n])))
    });
    ratio("importing 10 million cells / 1 million", times);
    folder.join("hills")
}

/// Twenty lines of a kilometre, each of which burns on both sides. The player stands by one, and the wind never stops turning.
fn burn(landscape: &Path, file: &Path, speed: u32) {
    let line = |n: i32| (n % 5 * 1500 - 3000, n / 5 * 2000 - 3500);
    let fires =
        (0..20).map(line).map(|(x, z)| format!("{{ x = {x}, z = {z}, to_z = {} }},", z + 1000));
    let text = format!(
        "landscape = 'landscape.bbland'\nfire_speed = {speed}\nstart = {{ x = -40, z = 1000 }}\nfire = [{}]
        wind = [{{ speed = 9, toward = 45 }}, {{ at = 60, speed = 15, toward = 135 }}]",
        fires.collect::<String>()
    );
    let scenario =
        Scenario::open(&landscape.join("wide.toml"), &text, Arc::clone(Catalogue::bundled()))
            .unwrap();
    let before = megabytes("self", "VmRSS");
    let mut live =
        LiveSession::new(&Start { scenario, ..Start::default() }, Recorder::create(file).ok());
    let mut ticks: Vec<f64> =
        (0..MINUTE).map(|_| seconds(|| live.tick(TickInput::default()))).collect();
    live.recorder.as_mut().map(Recorder::finish);
    let front = live.frame().arrivals.front().count() as i64 * COARSE_METRES / 1000;
    println!(
        "  at {speed}x life, for a minute: {front} km of front at the end, {} ha burnt",
        live.frame().fire.cells_burnt / 10_000
    );
    // The first second lights it all, and makes the ground round the player.
    let first = ticks.drain(..TICKS_PER_SECOND as usize).fold(0.0, f64::max);
    ticks.sort_by(f64::total_cmp);
    let mean = ticks.iter().sum::<f64>() / ticks.len() as f64;
    let costs = [
        ("the mean tick", mean),
        ("the 99th centile", ticks[ticks.len() * 99 / 100]),
        ("the worst", ticks[ticks.len() - 1]),
        ("the worst of the first second", first),
    ];
    costs.into_iter().for_each(|(what, cost)| {
        ratio(&format!("{what} / a tick's time"), [cost, TICK.as_secs_f64()])
    });
    let gained =
        megabytes("self", "VmRSS").zip(before).map_or(f64::NAN, |(after, before)| after - before);
    println!(
        "  {:.2} MB of session, and {gained:.0} MB more memory",
        file.metadata().unwrap().len() as f64 / 1e6
    );
}

fn twins() {
    let (fuel, weather) = (FuelModel::from_code(122).unwrap(), Weather::default());
    let ground =
        move |cell: Cell| Ground::wild(fuel, bevy::math::vec2((cell.z % 7) as f32, 3.0) * 0.05);
    let mut lit = FireField::with_fuel_models(ground, Materials::default());
    lit.set_conditions(Wind::new(3.0, 1.0).into());
    lit.set_step_duration(Duration::from_secs(60));
    // With no room for heat, only the rule of arrival is timed.
    lit.set_warm_tile_limit(0);
    lit.ignite(Cell::new(0, 0));
    let times = best(9, |n| {
        let mut field = lit.clone();
        seconds(|| {
            (0..40).for_each(|_| {
                if n == 0 { field.step_scalar(&weather, 1) } else { field.step(&weather, 1, None) }
            })
        })
    });
    ratio("arrival times: scalar twin / tuned", times);
}

pub fn run() {
    let folder = tempfile::tempdir().unwrap();
    let hills = import(folder.path());
    let landscape = std::env::var_os("LANDSCAPE").map_or(hills, PathBuf::from);
    for speed in [10, 100, 1000] {
        burn(&landscape, &folder.path().join(speed.to_string()), speed);
    }
    twins();
}
