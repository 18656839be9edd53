//! The `odds` command on one thread and on two, and its memory for few fires and for many.

use crate::game::figures_and_peak_megabytes;
use crate::measure::{ratio, seconds};

pub fn run() {
    let Some(landscape) = std::env::var_os("LANDSCAPE") else {
        return println!("  skipped: set LANDSCAPE to a folder that `backburn import` wrote");
    };
    let out = tempfile::tempdir().unwrap();
    let [few, alone, shared] = [(10, 2), (200, 1), (200, 2)].map(|(fires, threads)| {
        let out = out.path().display();
        let arguments = format!(
            "odds scenario.toml --hours 24 --fires {fires} --threads {threads} --out {out}"
        );
        let mut result = Default::default();
        let time = seconds(|| result = figures_and_peak_megabytes(landscape.as_ref(), &arguments));
        (time, result.1, result.0["mean_hectares"].clone())
    });
    ratio(
        &format!("200 fires of {} ha on average, two threads / one", shared.2),
        [shared.0, alone.0],
    );
    println!("  peak memory of 200 fires / 10: {:.2}x ({:.0} MB)", shared.1 / few.1, shared.1);
}
