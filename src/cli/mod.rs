//! The command line. This file hands each command in `arguments.rs` to its function in `commands/`.

mod app;
mod arguments;
mod commands;
mod exports;
mod import_arguments;
mod odds_arguments;
mod terminal;

use std::process::ExitCode;

use self::arguments::{Arguments, Command};
use self::commands::{edit_timing, import, inspect, missions, odds, offscreen, pack, run, window};
use self::terminal::output::ExitStatus;
use crate::files::BadInput;
use crate::platform::{IS_BROWSER, process};

/// Runs the game with this process's arguments. It is all that the binary does.
pub fn run() -> ExitCode {
    let status =
        Arguments::read().and_then(|arguments| arguments.map_or(Ok(ExitStatus::Fine), dispatch));
    let status = status.inspect_err(|error| process::say(format_args!("error: {error}")));
    process::exit_code(status.unwrap_or(ExitStatus::BadInput) as u8)
}

fn dispatch(Arguments { command, options }: Arguments) -> Result<ExitStatus, BadInput> {
    use Command::*;
    let Some(command) = command else { return window::play_or_run_demo(&options) };
    match command {
        // This also keeps their code out of the download.
        Import(_)
        | Odds(_)
        | Pack { .. }
        | Shot(_)
        | Replay { timedemo: true, .. }
        | Edit { timedemo: true, .. }
            if IS_BROWSER =>
        {
            Err(BadInput::new("arguments", "this command needs the desktop game"))
        }
        Run { script, map, arrival, flames } => {
            run::run(&script, map.as_deref(), arrival.as_deref(), flames.as_deref(), &options)
        }
        Missions => missions::list(&options),
        Verify { session } => inspect::verify(&session, &options),
        Info { session } => inspect::info(&session, &options),
        Shot(arguments) => offscreen::shot(&arguments, &options),
        Pack { level, proof, out } => pack::pack(&level, &proof, &out, &options),
        Replay { session, timedemo: true, stages } => {
            offscreen::timedemo(&session, stages, &options)
        }
        Replay { session, timedemo: false, .. } => window::replay(&session, &options),
        Edit { level, timedemo: false } => window::edit(&level, &options),
        Edit { level, timedemo: true } => edit_timing::timedemo(&level, &options),
        Import(arguments) => import::import(&arguments.request(), &options),
        Odds(arguments) => odds::odds(&arguments, &options),
        Play { script } => window::play(script.as_deref(), &options),
    }
}
