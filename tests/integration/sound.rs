//! Tests that the game is heard, and plays on with no sound. They start a PulseAudio server of
//! their own, and record what reaches it.
#![cfg(all(target_os = "linux", not(feature = "sound")))]

use std::process::{Child, Command, Stdio};

use crate::desktop::{Desktop, until};
use crate::harness::Home;

/// The wind is still, and the fire is to the right.
const FIRE_TO_THE_EAST: &str = "start = { x = 0, z = 90 }\n[[fire]]\nx = 14\nz = 70\nto_z = 110";

struct Process(Child);

impl Process {
    fn start(home: &Home, line: &str, output: impl Into<Stdio>) -> Self {
        let mut words = line.split_whitespace();
        let mut command = Command::new(words.next().unwrap());
        command.args(words).env_clear().stdout(output).stderr(Stdio::null());
        command.envs(["HOME", "XDG_RUNTIME_DIR"].map(|name| (name, home.path(""))));
        Self(command.spawn().expect("PulseAudio and its tools should be installed"))
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

fn complaints(home: &Home) -> usize {
    String::from_utf8_lossy(&home.read("log.txt")).matches("no sound").count()
}

fn plays_on(home: &Home) {
    let ticks = || home.json("info a")["ticks"].as_u64().unwrap();
    let start = ticks();
    until("the game plays on", || ticks() > start + 60);
}

#[test]
#[ignore = "draws"]
fn a_fire_is_heard_on_its_side_and_the_game_outlives_the_server() {
    let home = Home::new();
    let server =
        "pulseaudio -n --exit-idle-time=-1 -L module-null-sink -L module-native-protocol-unix";
    let server = Process::start(&home, server, Stdio::null());
    until("the server listens", || home.path("pulse/native").exists());
    let recorder =
        "parec -d null.monitor --format=float32le --rate=32000 --channels=2 --latency-msec=100";
    let _recorder =
        Process::start(&home, recorder, std::fs::File::create(home.path("heard")).unwrap());
    home.write("fire.toml", FIRE_TO_THE_EAST);
    let _desktop = Desktop::open(&home, "play --scenario fire.toml --record a");
    until("a second of fire is heard on the right", || {
        let heard = home.read("heard");
        let second = heard.as_chunks::<4>().0.as_chunks::<2>().0.iter().rev().take(32_000);
        let power = |ear: usize| {
            second.clone().map(|frame| f32::from_le_bytes(frame[ear]).powi(2)).sum::<f32>()
        };
        power(1) / 32_000.0 > 1e-3 && power(1) > 2.0 * power(0)
    });
    assert_eq!(complaints(&home), 0);

    drop(server);
    until("the game says so", || complaints(&home) == 1);
    plays_on(&home);
}

#[test]
#[ignore = "draws"]
fn with_no_server_the_game_says_so_once_and_plays_on() {
    let home = Home::new();
    let _desktop = Desktop::open(&home, "play --scenario sandbox --record a");
    plays_on(&home);
    assert_eq!(complaints(&home), 1);
}
