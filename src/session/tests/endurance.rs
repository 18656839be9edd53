//! Records an hour of random play, with rewinds, and checks that simulating the saved session again
//! gives the same state. The test takes minutes, so it is ignored by default.

use std::path::PathBuf;
use std::sync::Arc;

use super::rewind::random_play;
use super::{ECHO, PIECE, STUMP, of_kind};
use crate::fire::Cell;
use crate::frame::{Order, Switch, Tool, ticks};
use crate::rng::{HashRng, Stream};
use crate::session::*;
use crate::sim::{Command, Scenario, TickInput};
use crate::world::Catalogue;

const VILLAGE: &str = "fire_speed = 10
wind = [{ speed = 3, toward = 90 }]
fire = [{ x = -150, z = -10, to_z = 10 }]
village = [{ layout = 'street', x = 0, z = 0 }]
place = [
    { kind = 'pump', x = 3, z = 1 }, { kind = 'cart', x = -3, z = 2 }, { kind = 'flag', x = 0, z = 5 },
    { kind = 'barrel', x = 2, z = -4 }, { kind = 'crate', x = -2, z = -4 }, { kind = 'fence', x = 0, z = -7 },
    { kind = 'villager', x = 5, z = 5 }, { kind = 'villager', x = -5, z = 5 },
]";

/// On the folder that `LANDSCAPE` names, which `backburn import` wrote, or else on the game's own.
fn village() -> Start {
    let folder = std::env::var_os("LANDSCAPE").map(PathBuf::from);
    let landscape = if folder.is_some() { "landscape.bbland" } else { "bundled:mountain" };
    let (file, text) =
        (folder.unwrap_or_default().join("hour"), format!("landscape = '{landscape}'\n{VILLAGE}"));
    let scenario = Scenario::open(&file, &text, Arc::clone(Catalogue::bundled())).unwrap();
    Start { scenario, ..Start::default() }
}

fn random_command(rng: &mut HashRng) -> Command {
    match rng.below(100) {
        0..8 => Command::Travel(Cell::new(rng.range(-5..5), rng.range(-5..5))),
        8 => Command::Travel(Cell::new(rng.range(-2500..2500), rng.range(-2500..2500))),
        9 => Command::FireSpeed(100),
        10..20 => Command::FireSpeed(0),
        20..30 => Command::Switch(Switch::ALL[rng.below(6) as usize], rng.chance(5, 6)),
        30..50 => Command::Interact,
        50..70 => Command::Order(Order::ALL[rng.below(4) as usize]),
        _ => Command::Tool(Tool::ALL[rng.below(Tool::ALL.len() as u64) as usize]),
    }
}

fn resident_memory() -> String {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    status.lines().find_map(|line| line.strip_prefix("VmRSS:")).unwrap_or("?").trim().to_owned()
}

#[test]
#[ignore = "takes minutes; run it with `cargo test --lib an_hour -- --ignored --nocapture`"]
fn an_hour_of_random_play_on_a_landscape_verifies() {
    let (mut rng, file) =
        (HashRng::new(7, Stream::default()), tempfile::NamedTempFile::new().unwrap());
    let mut live = LiveSession::new(&village(), Recorder::create(file.path()).ok());
    let (mut unseen, mut has_had_hose) = (vec![ECHO, PIECE, STUMP], false);
    let length: u32 = std::env::var("MINUTES").map_or(60, |minutes| minutes.parse().unwrap());
    for minutes in (5..=length).step_by(5) {
        while live.recording.length() < ticks(f64::from(60 * minutes)) {
            let mut inputs: Vec<TickInput> = random_play(&mut rng);
            inputs[0].commands.retain(|command| !matches!(command, Command::Travel(_)));
            inputs[0].queue(random_command(&mut rng));
            inputs.into_iter().for_each(|input| live.tick(input));
            unseen.retain(|kind| of_kind(live.frame(), *kind).is_empty());
            has_had_hose |= !live.frame().hoses.is_empty();
            if rng.chance(1, 15) {
                let max = if rng.chance(1, 40) { 6000 } else { 500 };
                let step = if rng.chance(1, 2) { Step::Echo } else { Step::Rewind };
                live.act(step(rng.below(max)));
            }
        }
        let hectares = live.frame().fire.cells_burnt / 10_000;
        println!("{minutes} minutes, {hectares} ha burnt: {}", resident_memory());
    }
    live.catch_up(|| true);
    live.recorder = None;
    assert!(unseen.is_empty() && has_had_hose);
    let mut stored = read(file.path(), |_, _| {}).unwrap();
    let Ok(Verdict::Matches(again)) = verify(&mut stored, |_| {}) else {
        panic!("it should verify")
    };
    assert_eq!((again.state_hash(), stored.damage), (live.simulation().state_hash(), None));
}
