//! A tick of the largest mission's fire, beside one of the village's.

use backburn::internals::{LaunchOptions, LiveSession, Step, TICKS_PER_SECOND};

use crate::measure::{ratio, seconds};

const ROUNDS: usize = 3;

/// The mean tick in each ten seconds of a mission's winning script.
fn ticks(mission: &str) -> Vec<f64> {
    let (start, script) = LaunchOptions::demo(mission).load(&Default::default()).unwrap();
    let (mut live, steps) = (LiveSession::new(&start, None), Vec::from_iter(script.steps()));
    let is_plain = |steps: &[Step]| steps.iter().all(|step| matches!(step, Step::Tick(_)));
    let mut time = |steps: &[Step]| {
        seconds(|| steps.iter().for_each(|step| live.act(step.clone()))) / steps.len() as f64
    };
    let stretches = steps.chunks_exact(10 * TICKS_PER_SECOND as usize);
    stretches.filter_map(|steps| Some(time(steps)).filter(|_| is_plain(steps))).collect()
}

pub fn run() {
    let rounds = [(); ROUNDS].map(|()| ["mountain", "village"].map(ticks));
    let [mountain, village] = [0, 1].map(|mission| {
        let fastest = |stretch: usize| {
            rounds.iter().map(|round| round[mission][stretch]).fold(f64::MAX, f64::min)
        };
        Vec::from_iter((0..rounds[0][mission].len()).map(fastest))
    });
    let busiest = |ticks: &[f64]| ticks.iter().copied().fold(0.0, f64::max);
    let mean = |ticks: &[f64]| ticks.iter().sum::<f64>() / ticks.len() as f64;
    ratio(
        "the mountain's busiest ten seconds, over the village's",
        [busiest(&mountain), busiest(&village)],
    );
    let milliseconds = Vec::from_iter(mountain.iter().map(|tick| format!("{:.2}", tick * 1e3)));
    println!("  its tick in each ten seconds, in ms: {}", milliseconds.join(" "));
    ratio("its mean tick, over the village's", [mean(&mountain), mean(&village)]);
}
