//! Arguments and commands.

mod arguments;
mod display;
mod edit_timing;
mod engine;
mod exports;
mod headless;
mod import_arguments;
mod importing;
mod missions;
mod offscreen;
mod offscreen_app;
mod output;
mod progress;
mod signals;
mod window;

use std::process::ExitCode;

use self::arguments::{Arguments, Command};
use self::output::Status;
use crate::files::BadInput;

/// Runs the game with this process's arguments. It is all that the binary does.
pub fn run() -> ExitCode {
    let status =
        Arguments::read().and_then(|arguments| arguments.map_or(Ok(Status::Fine), dispatch));
    let status = status.inspect_err(|error| output::say(format_args!("error: {error}")));
    ExitCode::from(status.unwrap_or(Status::BadInput) as u8)
}

fn dispatch(Arguments { command, options }: Arguments) -> Result<Status, BadInput> {
    use Command::*;
    let Some(command) = command else { return window::play_or_run_demo(&options) };
    match command {
        Run { script, map, arrival } => {
            headless::run(&script, map.as_deref(), arrival.as_deref(), &options)
        }
        Missions => missions::list(&options),
        Verify { session } => headless::verify(&session, &options),
        Info { session } => headless::info(&session, &options),
        Shot { session, at, out, no_ui } => offscreen::shot(&session, at, &out, !no_ui, &options),
        Replay { session, timedemo: true, stages } => {
            offscreen::timedemo(&session, stages, &options)
        }
        Replay { session, timedemo: false, .. } => window::replay(&session, &options),
        Edit { level, timedemo: false } => window::edit(&level, &options),
        Edit { level, timedemo: true } => edit_timing::timedemo(&level, &options),
        Import(arguments) => importing::import(&arguments.request(), &options),
        Play { script } => window::play(script.as_deref(), &options),
    }
}
