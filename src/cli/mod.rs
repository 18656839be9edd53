//! Arguments and commands.

mod arguments;
mod engine;
mod headless;
mod offscreen;
mod output;
mod picture;
mod progress;
mod stage;
mod window;

use std::process::ExitCode;

use self::arguments::{Arguments, Command};
use self::output::Status;
use crate::files::BadInput;

/// Runs the game with this process's arguments. It is all that the binary does.
pub fn run() -> ExitCode {
    let status =
        Arguments::read().and_then(|arguments| arguments.map_or(Ok(Status::Fine), dispatch));
    ExitCode::from(status.unwrap_or_else(|error| {
        output::say(format_args!("error: {error}"));
        Status::BadInput
    }) as u8)
}

fn dispatch(Arguments { command, options }: Arguments) -> Result<Status, BadInput> {
    match command {
        Some(Command::Run { script, map }) => headless::run(&script, map.as_deref(), &options),
        Some(Command::Verify { session }) => headless::verify(&session, &options),
        Some(Command::Info { session }) => headless::info(&session, &options),
        Some(Command::Shot { session, at, out, no_ui }) => {
            offscreen::shot(&session, at, &out, !no_ui, &options)
        }
        Some(Command::Replay { session, timedemo: true }) => {
            offscreen::timedemo(&session, &options)
        }
        Some(Command::Replay { session, timedemo: false }) => window::replay(&session, &options),
        Some(Command::Play { script }) => window::play(script.as_deref(), &options),
        None => window::play_or_run_demo(&options),
    }
}
