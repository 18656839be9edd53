use crate::measure::{best, megabytes, ratio, seconds};
use backburn::internals::{AssetFolder, Buttons, Command, Scenario, Simulation, TickInput};
use backburn::internals::{LaunchOptions, LiveSession, Recorder, Start, Step, read_session};
use backburn::internals::{TICKS_PER_SECOND, Tool};
use backburn::rng::{HashRng, Stream};

const MINUTE: u64 = 60 * TICKS_PER_SECOND;

/// A front runs down a strip of scrub, with no fuel beside it, so every minute is about as busy as any.
const INFERNO: &str = "villagers = 8\nwind = [{ speed = 3, toward = 90 }]
materials = { grass.fuel = 0, forest.fuel = 0 }
paint = [{ cover = 'scrub', width = 400, points = [[100, 0], [2000, 0], [4000, 0], [6000, 0]] }]
fire = [{ x = -40, z = -140, to_z = 140 }]";

/// Never still: always running, turning, and using one tool or another, in a fire that never ends.
fn busy(tick: u64) -> TickInput {
    let (mut spell, mut hand) =
        (HashRng::new(tick / 150, Stream::default()), HashRng::new(tick, Stream::named("hand")));
    let turn = (spell.range(-150..150) + hand.range(-40..40)) as i16;
    let mut input = TickInput {
        forward: 127,
        turn,
        pitch: hand.range(-20..21) as i16,
        buttons: Buttons(spell.below(8) as u8),
        ..TickInput::default()
    };
    if tick.is_multiple_of(150) {
        input.queue(Command::Tool(Tool::ALL[spell.below(4) as usize]));
    }
    input
}

fn an_hour() {
    let folder = tempfile::tempdir().unwrap();
    let start = Start { scenario: Scenario::parse("busy", INFERNO).unwrap(), ..Start::default() };
    let (path, before) = (folder.path().join("long"), megabytes("self", "VmRSS"));
    let mut live = LiveSession::new(&start, Recorder::create(&path).ok());
    let (mut most, mut bytes) = (0, 0);
    for minute in 0..60 {
        (minute * MINUTE..(minute + 1) * MINUTE).for_each(|tick| live.tick(busy(tick)));
        let now = path.metadata().unwrap().len();
        most = most.max(now - std::mem::replace(&mut bytes, now));
        if minute == 5 {
            std::fs::copy(&path, folder.path().join("short")).unwrap();
        }
    }
    println!(
        "  an hour of busy play: {:.2} MB a minute, and {:.2} in the worst",
        bytes as f64 / 60e6,
        most as f64 / 1e6
    );
    println!(
        "  {} ha burnt, and {} live tiles at the end",
        live.status().fire.cells_burnt / 10_000,
        live.status().fire.live_tiles
    );
    if let Some((before, after)) = before.zip(megabytes("self", "VmRSS")) {
        println!("  memory gained in it, by history and world together: {:.0} MB", after - before);
    }

    // The worst case: one tick short of the next snapshot.
    let mut now = 60 * MINUTE;
    let tick = seconds(|| (now..now + 900).for_each(|tick| live.tick(busy(tick)))) / 900.0;
    now += 899;
    let resume = (0..9).map(|_| {
        now -= 375;
        seconds(|| (live.rewind_to(now), live.catch_up(|| true)))
    });
    ratio("resuming within the last minute / a tick", [resume.sum::<f64>() / 9.0, tick]);

    drop(live);
    let mut recordings =
        ["long", "short"].map(|name| read_session(&folder.path().join(name), |_, _| {}).unwrap());
    let mut rng = HashRng::new(1, Stream::default());
    let mut seek = |n: usize| {
        let length = recordings[n].length();
        seconds(|| (0..200).for_each(|_| drop(recordings[n].track.frame(rng.below(length)))))
            / 200.0
    };
    ratio("a seek in 60 minutes / in 6", best(4, &mut seek));
}

/// The bare simulation against the same ticks with the track, the snapshots and the file.
fn recording_cost() {
    let (assets, file) = (AssetFolder::default(), tempfile::NamedTempFile::new().unwrap());
    let (start, script) = LaunchOptions { script: Some("demo".into()), ..LaunchOptions::default() }
        .load(&assets)
        .unwrap();
    let inputs = script.play(LiveSession::new(&start, None), |_, _| true).recording.ticks;
    let mut bare = Simulation::new(&start.scenario, start.scenario.store(), start.switches);
    let mut live = LiveSession::new(&start, Recorder::create(file.path()).ok());
    let mut times = [0.0; 2];
    for batch in inputs.chunks(30) {
        times[0] +=
            seconds(|| batch.iter().for_each(|(input, _)| live.act(Step::Tick(input.clone()))));
        // In play the writer has a whole frame to itself. Here it must not be timed as the other's.
        std::thread::sleep(std::time::Duration::from_millis(2));
        times[1] += seconds(|| batch.iter().for_each(|(input, _)| bare.step(input)));
        std::thread::sleep(std::time::Duration::from_millis(2));
    }
    assert_eq!(live.simulation().frame(), bare.frame());
    ratio("a recorded tick of the demo / a bare one", times.map(|time| time / inputs.len() as f64));
}

pub fn run() {
    an_hour();
    recording_cost();
}
