//! The `import` command, which bakes a landscape from survey files and says how to play it.

use serde_json::json;

use crate::cli::arguments::Options;
use crate::cli::terminal::output::{ExitStatus, hundredths, report};
use crate::cli::terminal::progress::Progress;
use crate::files::{BadInput, printable, shell_word};
use crate::import::{self, Imported, Request};
use crate::platform::process::say;

pub fn import(request: &Request, options: &Options) -> Result<ExitStatus, BadInput> {
    let mut progress = Progress::new("importing");
    let Imported { survey, scenario, buildings, notes } =
        import::import(request, |share| progress.show((share * 1000.0) as u64, 1000))?;
    drop(progress);
    notes.iter().for_each(say);
    say(format_args!(
        "Play it with: backburn play --scenario {}",
        printable(&shell_word(&scenario))
    ));
    let [width, height, lowest, highest] =
        [survey.metres().x, survey.metres().y, survey.lowest_metres, survey.highest_metres]
            .map(hundredths);
    report(
        &json!({ "width_m": width, "height_m": height, "lowest_m": lowest, "highest_m": highest, "buildings": buildings }),
        options.json,
    )?;
    Ok(ExitStatus::Fine)
}
