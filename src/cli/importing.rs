//! The `import` command.

use serde_json::json;

use super::arguments::Options;
use super::output::{Status, report, say};
use super::progress::Progress;
use crate::files::{BadInput, printable};
use crate::import::{self, Imported, Request};

pub(super) fn import(request: &Request, options: &Options) -> Result<Status, BadInput> {
    let mut progress = Progress::new("importing");
    let Imported { survey, scenario, notes } =
        import::import(request, |share| progress.show((share * 1000.0) as u64, 1000))?;
    drop(progress);
    notes.iter().for_each(|note| say(format_args!("{note}")));
    say(format_args!(
        "Play it with: backburn play --scenario {}",
        printable(&scenario.display().to_string())
    ));
    let [width, height, lowest, highest] =
        [survey.metres().x, survey.metres().y, survey.lowest_metres, survey.highest_metres]
            .map(|metres| (metres * 100.0).round() / 100.0);
    report(
        &json!({ "width_m": width, "height_m": height, "lowest_m": lowest, "highest_m": highest }),
        options.json,
    );
    Ok(Status::Fine)
}
