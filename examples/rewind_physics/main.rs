//! Exact rewind for an ordinary Rapier game: 500 boxes, a hundred of them in hanging chains, and balls to throw.
//!
//! ```text
//! cargo run --example rewind_physics                   play
//! cargo run --example rewind_physics -- record FILE    play, and write a recording
//! cargo run --example rewind_physics -- replay FILE    watch one, and take over where you like
//! cargo run --example rewind_physics -- verify FILE    simulate one again, with no window
//! ```
//!
//! Click to throw, right-click to remove a box, and hold R to rewind. `rules.rs` and `window.rs` are the game.
//! All that rewinding adds to it is in this file.

mod rules;
#[cfg(test)]
mod tests;
mod window;

use backburn::rewind::*;
use bevy::input::common_conditions::input_pressed;
use bevy::prelude::*;

use self::rules::{Action, Ball, Block, Hits};

fn add_rewind(app: &mut App, rewind: RewindPlugin<Action>) -> &mut App {
    app.add_plugins((rewind, <RapierRewindPlugin>::default(), rules::plugin(RewindUpdate)));
    app.rewind_component::<Block>().rewind_component::<Ball>().rewind_resource::<Hits>()
}

fn run(arguments: &[&str]) -> Result<(), Box<dyn std::error::Error>> {
    let (mut app, rewind) = (App::new(), RewindPlugin::default());
    let rewind = match *arguments {
        [] => rewind,
        ["record", file] => rewind.recording_to(file),
        ["replay", file] => rewind.replaying(Recording::open(file)?),
        ["verify", file] => {
            let recording = Recording::<Action>::open(file)?;
            recording.damage().inspect(|cause| println!("only part of the file was read: {cause}"));
            let app = add_rewind(app.add_plugins(MinimalPlugins), rewind);
            println!("{} ticks match", verify(app, recording)?);
            return Ok(());
        }
        _ => return Err("give no arguments, or record, replay or verify and a file".into()),
    };
    app.add_plugins((DefaultPlugins, TimelinePanelPlugin, window::plugin));
    let go_back = (|mut it: ResMut<Timeline>| it.rewind(2)).run_if(input_pressed(KeyCode::KeyR));
    add_rewind(&mut app, rewind).add_systems(Update, go_back).run();
    Ok(())
}

fn main() -> AppExit {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    let outcome = run(&Vec::from_iter(arguments.iter().map(String::as_str)));
    outcome
        .inspect_err(|error| eprintln!("error: {error}"))
        .map_or(AppExit::error(), |()| AppExit::Success)
}
