//! The `missions` command, which lists the missions and the seed of the day.

use serde_json::json;

use crate::cli::arguments::Options;
use crate::cli::terminal::output::{ExitStatus, report};
use crate::files::BadInput;
use crate::session::LaunchOptions;
use crate::session::bundled::{MISSIONS, seed_of_today};

pub fn list(options: &Options) -> Result<ExitStatus, BadInput> {
    let (mut entries, mut lines) = (Vec::new(), Vec::new());
    for name in MISSIONS {
        let plan = LaunchOptions { scenario: Some(name.into()), ..LaunchOptions::default() };
        let scenario = plan.load(&options.assets())?.0.scenario;
        let title = scenario.objectives.mission.map(|mission| mission.title).unwrap_or_default();
        let seconds = scenario.objectives.goal.map_or(0, |goal| goal.rain_at.0 as u64);
        lines.push(json!({ name: format!("{}:{:02}  {title}", seconds / 60, seconds % 60) }));
        entries.push(json!({ "name": name, "title": title, "seconds": seconds }));
    }
    let mut object = json!({ "seed_of_the_day": seed_of_today() });
    match options.json {
        true => object["missions"] = entries.into(),
        false => lines.iter().try_for_each(|line| report(line, false))?,
    }
    report(&object, options.json)?;
    Ok(ExitStatus::Fine)
}
