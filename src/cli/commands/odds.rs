//! The `odds` command, which runs many fires on all cores and writes the chance that each place burns.

use std::num::NonZero;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Mutex, PoisonError, mpsc};
use std::thread;

use serde_json::json;

use crate::cli::arguments::Options;
use crate::cli::exports::OddsFolder;
use crate::cli::odds_arguments::OddsArguments;
use crate::cli::terminal::output::{ExitStatus, hundredths, report};
use crate::cli::terminal::progress::Progress;
use crate::files::BadInput;
use crate::odds::{DISCLAIMER, Odds, Study};
use crate::platform::process::say;
use crate::session::LaunchOptions;

/// Each thread takes the next fire that is left, and drops it once it has been added.
fn run_fires(study: &Study, fires: u32, seconds: u32, threads: usize) -> Odds {
    let (next, odds, (finished, finishes)) =
        (AtomicU32::new(0), Mutex::new(Odds::default()), mpsc::channel());
    let work = |finished: mpsc::Sender<()>| {
        while let Some(number) =
            Some(next.fetch_add(1, Ordering::Relaxed)).filter(|number| *number < fires)
        {
            let mut trial = study.trial(number);
            trial.burn_until(seconds);
            odds.lock().unwrap_or_else(PoisonError::into_inner).add(&trial);
            finished.send(()).ok();
        }
    };
    thread::scope(|scope| {
        for finished in vec![finished; threads.min(fires as usize)] {
            scope.spawn(|| work(finished));
        }
        let mut progress = Progress::new("burning");
        finishes.iter().zip(1..).for_each(|((), done)| progress.show(done, fires.into()));
    });
    odds.into_inner().unwrap_or_else(PoisonError::into_inner)
}

pub fn odds(arguments: &OddsArguments, options: &Options) -> Result<ExitStatus, BadInput> {
    const GENERATED: &str = "odds need a level on a `landscape`; make one with `backburn import`";
    let OddsArguments { level, fires, hours, out, .. } = arguments;
    let launch = LaunchOptions { scenario: Some(level.clone()), ..options.plan(None) };
    let scenario = launch.load(&options.assets())?.0.scenario;
    let study = Study::new(&scenario, arguments.uncertainty())
        .ok_or_else(|| BadInput::new(level, GENERATED))?;
    let folder = OddsFolder(out);
    folder.prepare()?;
    let cores = || thread::available_parallelism().map_or(1, NonZero::get);
    let odds = run_fires(
        &study,
        *fires,
        (hours * 3600.0) as u32,
        options.threads.map_or_else(cores, usize::from),
    );
    folder.save(&scenario, &study, &odds, *hours)?;
    say(DISCLAIMER);
    let [hectares, houses] = [odds.mean_hectares(), odds.mean_houses()].map(hundredths);
    report(
        &json!({ "fires": fires, "mean_hectares": hectares, "mean_houses_reached": houses }),
        options.json,
    )?;
    Ok(ExitStatus::Fine)
}
