//! The commands and options that the program takes, as `clap` parses them and prints their help.

use std::path::{Path, PathBuf};

use bevy::math::{DVec3, UVec2};
use clap::error::ErrorKind;
use clap::{Args, CommandFactory, FromArgMatches, Parser, Subcommand, value_parser};

use super::import_arguments::ImportArguments;
use super::odds_arguments::OddsArguments;
use crate::files::assets::AssetFolder;
use crate::files::{BadInput, text};
use crate::frame::Switch;
use crate::platform::process;
use crate::position::WorldPosition;
use crate::session::{LaunchOptions, Origin};
use crate::view::Quality;
use crate::world::{WORLD_METRES, parse_metres};

const EXAMPLES: &str = "\
Examples:
  backburn                                     play
  backburn play --scenario sandbox --seed 7    play with fire, and no goal
  backburn edit hamlet.toml                    make a level
  backburn import hills.tif --out hills        make one from a survey of real land
  backburn missions                            list the missions
  backburn replay demo:fronts                  watch one being won
  backburn run demo --record demo.backburn     play a script with no window
  backburn verify demo.backburn --json         check that it simulates the same
  backburn shot demo --at 48 --out fire.png    draw one frame

`backburn COMMAND --help` lists that command's options.
In place of a script or a session, `demo:NAME` is a script that wins that mission, and `demo` is a plain win of `village`.

Exit status:
  0  success
  1  `verify` found a difference
  2  the input was bad, or a file could not be written in full
  3  the session was recorded under other rules, so it can be watched and not verified";

/// The shared options that each command's help lists. Every command accepts them all.
const SHARED_OPTIONS: [(&str, &str); 11] = [
    ("play", "scenario seed origin disable record size quality budget_mb threads assets"),
    ("missions", "assets json"),
    ("edit", "origin disable record size quality budget_mb threads assets json"),
    ("import", "json"),
    ("odds", "seed threads assets json"),
    ("pack", "seed assets json"),
    ("replay", "origin disable size quality budget_mb threads assets json"),
    ("run", "scenario seed origin disable record threads assets json"),
    ("verify", "scenario origin threads json"),
    ("info", "json"),
    ("shot", "origin disable size quality budget_mb threads assets json"),
];

/// Hold a village against a wildfire with water, a shovel, a torch, and the power to rewind time.
#[derive(Parser)]
#[command(name = "backburn", version, after_help = EXAMPLES)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub options: Options,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Play in a window, and record the session (the default)
    Play {
        /// Let a script play first, then take over
        #[arg(long, value_name = "SCRIPT")]
        script: Option<PathBuf>,
    },
    /// List the missions
    Missions,
    /// Open a level in the editor, or start a new one
    Edit {
        /// The level's file, which is created when you first save it
        #[arg(value_name = "FILE.toml")]
        level: PathBuf,
        /// Time an edit and the start of play offscreen, and report figures. Nothing is saved.
        #[arg(long)]
        timedemo: bool,
    },
    /// Make a level from a survey of real land: DIR/scenario.toml, its landscape and a map
    Import(ImportArguments),
    /// Run many fires on a landscape, and write the chance that each place burns
    Odds(OddsArguments),
    /// Put a level, its models and land, and a run that wins it into one file to share
    Pack {
        /// The level's file, which needs a goal and a briefing
        #[arg(value_name = "SCENARIO")]
        level: String,
        /// A session in which the level, as it is now, is won
        #[arg(long, value_name = "SESSION")]
        proof: PathBuf,
        /// Where to save it; an existing file is never overwritten
        #[arg(long, value_name = "FILE.bblevel")]
        out: PathBuf,
    },
    /// Play a session back, with a timeline
    Replay {
        /// A recorded session, a packed level, or `demo:NAME`
        session: PathBuf,
        /// Draw 10 frames for each recorded second offscreen, as fast as possible, and report figures
        #[arg(long)]
        timedemo: bool,
        /// Also time each render stage, which slows the frames a little
        #[arg(long, requires = "timedemo")]
        stages: bool,
    },
    /// Play a script with no window or GPU
    Run {
        /// A text file of commands such as `walk 3`, or `demo:NAME`
        script: PathBuf,
        /// Draw the whole burn from above
        #[arg(long, value_name = "FILE.png")]
        map: Option<PathBuf>,
        /// Write when fire reached each cell, as an Esri ASCII grid with a .prj, or a GeoTIFF
        #[arg(long, value_name = "FILE.asc|FILE.tif")]
        arrival: Option<PathBuf>,
        /// On a landscape, write the length of the flames in each cell, in either of those forms
        #[arg(long, value_name = "FILE.asc|FILE.tif")]
        flames: Option<PathBuf>,
    },
    /// Simulate a session's inputs again, to prove its score or find the first tick that differs
    Verify {
        /// A recorded session, or a packed level
        session: PathBuf,
    },
    /// Say what a session holds
    Info {
        /// A recorded session, or a packed level
        session: PathBuf,
    },
    /// Draw one frame of a session offscreen, or a stretch of it as an animated GIF
    Shot(ShotArguments),
}

#[derive(Args)]
pub(super) struct ShotArguments {
    /// A recorded session, a packed level, or `demo:NAME`
    pub session: PathBuf,
    /// The moment to draw
    #[arg(long, value_name = "SECONDS", allow_negative_numbers = true, value_parser = seconds)]
    pub at: f64,
    /// Draw an animated GIF that ends at this moment, up to 20 seconds later
    #[arg(long, value_name = "SECONDS", allow_negative_numbers = true, value_parser = seconds)]
    pub until: Option<f64>,
    /// Where to save the picture
    #[arg(long, value_name = "FILE.png|FILE.gif")]
    pub out: PathBuf,
    /// Draw from this far above the player, from 25 to 10,000
    #[arg(long, value_name = "METRES", allow_negative_numbers = true, value_parser = altitude)]
    pub air: Option<f32>,
    /// Leave out the HUD
    #[arg(long)]
    pub no_ui: bool,
}

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Shared options")]
pub(super) struct Options {
    /// A mission (`village` unless given), `sandbox`, `tutorial`, a TOML file, or a packed level.
    /// For a file that has the name of a mission, write ./NAME
    #[arg(long, global = true, value_name = "NAME|FILE")]
    pub scenario: Option<String>,
    /// The seed that the world is made from. In most missions it changes only the wind and the fires
    #[arg(long, global = true, value_name = "N", allow_negative_numbers = true)]
    pub seed: Option<u64>,
    /// Move the whole world this many metres from zero, to try fixed-point positions
    #[arg(long, global = true, value_name = "X,Z", allow_hyphen_values = true, value_parser = origin)]
    pub origin: Option<Origin>,
    /// Switch plugins off: fixed-point, reversible-rng, fire, sh-lighting, streaming, occlusion
    #[arg(long, global = true, value_name = "A,B", value_delimiter = ',', value_parser = Switch::parse)]
    pub disable: Vec<Switch>,
    /// Save the session here. An existing file is refused, and later sessions of one game are numbered
    #[arg(long, global = true, value_name = "FILE")]
    pub record: Option<PathBuf>,
    /// The size of the window or picture, from 16 to 8192 pixels a side
    #[arg(long, global = true, value_name = "WxH", value_parser = size)]
    pub size: Option<UVec2>,
    /// The graphics quality. Without it, `low` on a software adapter and `high` on a GPU; a window then adapts
    #[arg(long, global = true, value_name = "low|high", value_parser = quality)]
    pub quality: Option<Quality>,
    /// The megabytes that streaming may use [default: 64]
    #[arg(long, global = true, value_name = "N", allow_negative_numbers = true, value_parser = value_parser!(u64).range(1..=65_536))]
    pub budget_mb: Option<u64>,
    /// The number of threads to work on [default: one for each core]
    #[arg(long, global = true, value_name = "N", allow_negative_numbers = true, value_parser = value_parser!(u16).range(1..=256))]
    pub threads: Option<u16>,
    /// A folder whose files replace the bundled assets of the same names
    #[arg(long, global = true, value_name = "DIR", value_parser = folder)]
    assets: Option<PathBuf>,
    /// Print the result as one JSON object on standard output. Messages go to standard error
    #[arg(long, global = true)]
    pub json: bool,
}

fn seconds(word: &str) -> Result<f64, String> {
    text::number(word, 0.0, 86_400.0).map_err(|_| "expected seconds from 0 to 86400".into())
}

fn altitude(word: &str) -> Result<f32, String> {
    let [lowest, highest] = crate::view::Eye::AIR_METRES.map(f64::from);
    let metres = text::number(word, lowest, highest).map(|metres| metres as f32);
    metres.map_err(|_| format!("expected metres from {lowest} to {highest}"))
}

fn origin(word: &str) -> Result<Origin, String> {
    let metres = |word: &str| parse_metres(word).ok().filter(|_| !word.contains(','));
    let offset =
        word.split_once(',').and_then(|(x, z)| Some(DVec3::new(metres(x)?, 0.0, metres(z)?)));
    let offset =
        offset.ok_or(format!("expected X,Z in metres, each within {WORLD_METRES} of zero"));
    let steps = (WorldPosition::ZERO + offset?).to_bits();
    Ok(Origin([steps.x, steps.z]))
}

fn size(word: &str) -> Result<UVec2, String> {
    let pixels =
        |word: &str| word.trim().parse().ok().filter(|pixels| (16..=8192).contains(pixels));
    let size =
        word.split_once(['x', 'X']).and_then(|(x, y)| Some(UVec2::new(pixels(x)?, pixels(y)?)));
    size.ok_or_else(|| "expected a size such as 960x540, with each side from 16 to 8192".into())
}

fn quality(word: &str) -> Result<Quality, String> {
    Ok([Quality::Low, Quality::High][text::choose("quality", word, &["low", "high"])?])
}

fn folder(word: &str) -> Result<PathBuf, String> {
    Path::new(word).is_dir().then(|| word.into()).ok_or("there is no such folder".into())
}

impl Arguments {
    /// The parser, in which each command's help leaves out the shared options that it has no use for.
    fn parser() -> clap::Command {
        let shared = Vec::from_iter(Self::command().get_arguments().cloned());
        SHARED_OPTIONS.into_iter().fold(Self::command(), |parser, (name, used)| {
            let unused =
                shared.iter().filter(|option| !used.split(' ').any(|id| option.get_id() == id));
            parser.mut_subcommand(name, |command| {
                command.args(unused.map(|option| option.clone().hide(true)))
            })
        })
    }

    /// `None` when help or the version was all that was asked for.
    pub fn read() -> Result<Option<Self>, BadInput> {
        let matches = Self::parser().try_get_matches_from(process::arguments());
        let error = match matches.and_then(|matches| Self::from_arg_matches(&matches)) {
            Ok(arguments) => return Ok(Some(arguments)),
            Err(error) => error,
        };
        if matches!(error.kind(), ErrorKind::DisplayHelp | ErrorKind::DisplayVersion) {
            error.print().ok();
            return Ok(None);
        }
        let message = error.to_string();
        let is_cause = |line: &&str| !line.starts_with("Usage:") && !line.starts_with("For more");
        let words = message.lines().take_while(is_cause).flat_map(str::split_whitespace).skip(1);
        let cause = words.collect::<Vec<_>>().join(" ").replace(" tip:", ";");
        Err(BadInput::new("arguments", format!("{cause}; see `backburn --help`")))
    }
}

impl Options {
    pub fn assets(&self) -> AssetFolder {
        AssetFolder(self.assets.clone())
    }

    pub fn plan(&self, script: Option<&Path>) -> LaunchOptions {
        let scenario = self.scenario.clone();
        let script = script.map(Path::to_owned);
        let (origin, disabled) = (self.origin.unwrap_or_default(), self.disable.clone());
        LaunchOptions { scenario, script, seed: self.seed, origin, disabled }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_commands_help_lists_only_its_own_options_and_it_accepts_the_others_anywhere() {
        let parse = |words: &str| Arguments::parser().try_get_matches_from(words.split(' '));
        let help = parse("backburn import --help").unwrap_err().to_string();
        assert!(
            help.contains("--fuel") && help.contains("--json") && !help.contains("--quality"),
            "{help}"
        );
        for words in ["backburn --seed 7 info a", "backburn info a --seed 7"] {
            let arguments = Arguments::from_arg_matches(&parse(words).unwrap()).unwrap();
            assert_eq!(arguments.options.seed, Some(7));
        }
        assert_eq!(Arguments::command().get_subcommands().count(), SHARED_OPTIONS.len());
    }
}
