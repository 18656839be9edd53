//! The commands and options that the program takes, as `clap` parses them and prints their help.

use std::path::{Path, PathBuf};

use bevy::math::{DVec3, UVec2};
use clap::error::ErrorKind;
use clap::{Args, Parser, Subcommand, value_parser};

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
  backburn missions                            list the missions
  backburn replay demo:fronts                  watch one being won
  backburn run demo --record demo.backburn     play a script with no window
  backburn verify demo.backburn --json         check that it simulates the same
  backburn shot demo --at 48 --out fire.png    draw one frame

`demo:NAME` in place of a script or session names one that wins a mission. `demo` is the village's first.
Exit status: 0 fine, 1 a replay diverged, 2 bad input or a file not written, 3 recorded under other rules.";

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
        #[arg(value_name = "FILE.toml")]
        level: PathBuf,
        /// Time an edit and the start of play offscreen, and report figures. Nothing is saved.
        #[arg(long)]
        timedemo: bool,
    },
    /// Bake a real landscape, and write a scenario and a map for it
    Import(ImportArguments),
    /// Run many fires on a landscape, and write the chance that each place burns
    Odds(OddsArguments),
    /// Put a level, its models and land, and a run that wins it into one file to share
    Pack {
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
    /// Simulate a session's inputs again and check every tick
    Verify { session: PathBuf },
    /// Say what a session holds
    Info { session: PathBuf },
    /// Draw one frame of a session offscreen, or a stretch of it as an animated GIF
    Shot(ShotArguments),
}

#[derive(Args)]
pub(super) struct ShotArguments {
    pub session: PathBuf,
    /// The moment to draw
    #[arg(long, value_name = "SECONDS", allow_negative_numbers = true, value_parser = seconds)]
    pub at: f64,
    /// Draw an animated GIF that ends at this moment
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
#[command(next_help_heading = "Options, where they apply")]
pub(super) struct Options {
    /// A mission, `sandbox`, `tutorial`, a TOML file, or a packed level
    #[arg(long, global = true, value_name = "NAME|FILE")]
    pub scenario: Option<String>,
    /// Which world to make; in most missions, which wind and fires
    #[arg(long, global = true, value_name = "N", allow_negative_numbers = true)]
    pub seed: Option<u64>,
    /// Set the same world down elsewhere, in metres
    #[arg(long, global = true, value_name = "X,Z", allow_hyphen_values = true, value_parser = origin)]
    pub origin: Option<Origin>,
    /// Switch plugins off: fixed-point, reversible-rng, fire, sh-lighting, streaming, occlusion
    #[arg(long, global = true, value_name = "A,B", value_delimiter = ',', value_parser = Switch::parse)]
    pub disable: Vec<Switch>,
    /// Save the session here; an existing file is never overwritten
    #[arg(long, global = true, value_name = "FILE")]
    pub record: Option<PathBuf>,
    /// The size of the window or picture
    #[arg(long, global = true, value_name = "WxH", value_parser = size)]
    pub size: Option<UVec2>,
    /// `low` or `high`; without it, `low` on a software adapter
    #[arg(long, global = true, value_name = "low|high", value_parser = quality)]
    pub quality: Option<Quality>,
    /// The memory that streaming may use
    #[arg(long, global = true, value_name = "N", allow_negative_numbers = true, value_parser = value_parser!(u64).range(1..=65_536))]
    pub budget_mb: Option<u64>,
    /// The threads to work on
    #[arg(long, global = true, value_name = "N", allow_negative_numbers = true, value_parser = value_parser!(u16).range(1..=256))]
    pub threads: Option<u16>,
    /// A folder whose files stand in for the bundled assets
    #[arg(long, global = true, value_name = "DIR", value_parser = folder)]
    assets: Option<PathBuf>,
    /// Print one JSON object on standard output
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
    /// `None` when help or the version was all that was asked for.
    pub fn read() -> Result<Option<Self>, BadInput> {
        let error = match Self::try_parse_from(process::arguments()) {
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
