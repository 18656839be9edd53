//! What a player double-clicks in a download. It starts the game with no console, and shows any error in a dialog.
//!
//! It is a program of its own for two reasons. On Windows one program cannot both suit a terminal and open
//! no console. And from outside it also sees a crash, or a game that cannot be loaded at all.

#![windows_subsystem = "windows"]

use std::env::{self, consts::EXE_SUFFIX};
use std::process::{Command, ExitCode, Stdio};

use native_dialog::{DialogBuilder, MessageLevel};

/// The cause of a failure is among the last lines that the game prints.
const SHOWN_LINES: usize = 8;

fn main() -> ExitCode {
    let Err(cause) = play() else { return ExitCode::SUCCESS };
    // This is for a Linux desktop that has no program to show a dialog with.
    eprintln!("{cause}");
    let dialog = DialogBuilder::message().set_level(MessageLevel::Error).set_title("Backburn");
    dialog.set_text(cause).alert().show().ok();
    ExitCode::FAILURE
}

fn play() -> Result<(), String> {
    let own =
        env::current_exe().map_err(|error| format!("Backburn cannot find its folder: {error}"))?;
    let game = own.with_file_name("bin").join(format!("backburn{EXE_SUFFIX}"));
    let mut command = Command::new(&game);
    command.arg("play").args(env::args_os().skip(1)).stdin(Stdio::null());
    #[cfg(windows)]
    {
        const CREATE_NO_WINDOW: u32 = 0x0800_0000;
        std::os::windows::process::CommandExt::creation_flags(&mut command, CREATE_NO_WINDOW);
    }
    let output = command.output().map_err(|error| {
        let advice = "Unpack the whole archive, and start the game from that folder.";
        format!("{} cannot be started: {error}\n\n{advice}", game.display())
    })?;
    if output.status.success() {
        return Ok(());
    }
    let said = String::from_utf8_lossy(&output.stderr);
    let lines = Vec::from_iter(said.lines());
    let last = lines[lines.len().saturating_sub(SHOWN_LINES)..].join("\n");
    Err(format!("Backburn has stopped ({}).\n\n{last}", output.status))
}
