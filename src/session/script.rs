//! The script language of `backburn run`: play written down, one command to a line. A script is parsed into
//! the same inputs that a player would give.

use super::{LiveSession, Step};
use crate::files::BadInput;
use crate::files::text::{choose, number, quote};
use crate::fire::Cell;
use crate::frame::{Assignment, Order, Switch, TURN_STEPS, Tool, Unit, ticks};
use crate::sim::{Buttons, Command, MAX_FIRE_SPEED, TickInput};
use crate::world::parse_metres;

/// For all the time that a script plays, whether or not it is then rewound.
const MAX_SECONDS: f64 = 6.0 * 3600.0;
const MAX_DEGREES: f64 = 1e6;

/// Each command, and the words that follow it.
const USAGE: [(&str, &[&str]); 22] = [
    ("scenario", &["NAME"]),
    ("seed", &["N"]),
    ("wait", &["SECONDS"]),
    ("walk", &["SECONDS"]),
    ("sprint", &["SECONDS"]),
    ("use", &["SECONDS"]),
    ("walk-use", &["SECONDS"]),
    ("rewind", &["SECONDS"]),
    ("echo", &["SECONDS"]),
    ("turn", &["DEGREES"]),
    ("pitch", &["DEGREES"]),
    ("jump", &[]),
    ("throw", &[]),
    ("interact", &[]),
    ("order", &["follow|dig|hose|shelter"]),
    ("tool", &["TOOL"]),
    ("enable", &["PLUGIN"]),
    ("disable", &["PLUGIN"]),
    ("travel", &["X", "Z"]),
    ("drop-in", &["X", "Z"]),
    ("assign", &["crew|dozer|firing|helicopter|tanker", "X", "Z", "TO_X", "TO_Z"]),
    ("fire-speed", &["TIMES"]),
];

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Script {
    /// With the file and line that name it.
    pub(super) scenario: Option<(String, String)>,
    pub(super) seed: Option<u64>,
    /// Each with the number of times it is done.
    runs: Vec<(Step, u64)>,
    /// Each place travelled to, with its file and line.
    pub travels: Vec<(String, Cell)>,
    /// What acts with the next tick.
    pending: TickInput,
    seconds: f64,
}

/// A `#` inside quotes is part of a file's name.
fn without_comment(line: &str) -> &str {
    let mut is_quoted = false;
    let starts_comment = |letter: char| {
        is_quoted ^= letter == '"';
        letter == '#' && !is_quoted
    };
    line.split(starts_comment).next().unwrap_or_default()
}

/// The cell at the x and z of the first two words.
fn parse_cell(words: &[&str]) -> Result<Cell, String> {
    let metres = |word| parse_metres(word).map(|metres| metres.floor() as i64);
    Ok(Cell::new(metres(words[0])?, metres(words[1])?))
}

fn twice_in_a_tick(command: &str) -> String {
    format!("one tick cannot have `{command}` twice; put `wait 0.02` between them")
}

impl Script {
    pub fn parse(file: &str, text: &str) -> Result<Self, BadInput> {
        let mut script = Self::default();
        let lines = text.lines().map(|line| without_comment(line).trim());
        let mut lines = (1..).zip(lines).filter(|(_, line)| !line.is_empty()).peekable();
        if lines.peek().is_none() {
            return Err(BadInput::new(file, "the script has no commands; try `wait 1`"));
        }
        for (number, line) in lines {
            let place = format!("{file}:{number}");
            script.add(line, &place).map_err(|cause| BadInput::new(place, cause))?;
        }
        Ok(script)
    }

    fn add(&mut self, line: &str, place: &str) -> Result<(), String> {
        let (word, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let (name, usage) = USAGE[choose("command", word, &USAGE.map(|(name, _)| name))?];
        let words: Vec<&str> = match rest.trim() {
            path if name == "scenario" && !path.is_empty() => vec![path.trim_matches('"')],
            rest => rest.split_whitespace().take(usage.len() + 1).collect(),
        };
        if words.len() != usage.len() {
            let tools = Tool::ALL.map(|tool| tool.spec().word).join("|");
            let form = [&[name], usage].concat().join(" ").replace("TOOL", &tools);
            return Err(format!("write this as `{form}`"));
        }
        let degrees = || number(words[0], -MAX_DEGREES, MAX_DEGREES);
        let angle = || degrees().map(|turn| (turn / 360.0 * f64::from(TURN_STEPS)).round() as i64);
        match name {
            "scenario" | "seed" if !self.runs.is_empty() => {
                return Err(format!("`{name}` must come before time starts"));
            }
            "scenario" => self.scenario = Some((words[0].to_owned(), place.to_owned())),
            "seed" => {
                let why =
                    format!("{} is not a whole number from 0 to {}", quote(words[0]), u64::MAX);
                self.seed = Some(words[0].parse().map_err(|_| why)?);
            }
            "turn" => self.pending.turn = self.pending.turn.wrapping_add(angle()? as i16),
            "pitch" => {
                let pitch = i64::from(self.pending.pitch) + angle()?;
                self.pending.pitch = pitch.clamp(i16::MIN.into(), i16::MAX.into()) as i16;
            }
            "jump" => self.pending.buttons |= Buttons::JUMP,
            "throw" => self.pending.buttons |= Buttons::THROW,
            "interact" if self.pending.steering().interacts => return Err(twice_in_a_tick(name)),
            "order" if self.pending.steering().order.is_some() => {
                return Err(twice_in_a_tick(name));
            }
            "interact" => self.pending.queue(Command::Interact),
            "order" => self
                .pending
                .queue(Command::Order(Order::ALL[choose("order", words[0], Order::WORDS)?])),
            "tool" => self.pending.queue(Command::Tool(Tool::parse(words[0])?)),
            "enable" | "disable" => {
                self.pending.queue(Command::Switch(Switch::parse(words[0])?, name == "enable"))
            }
            "fire-speed" => {
                let times = number(words[0], 0.0, MAX_FIRE_SPEED.into())?;
                self.pending.queue(Command::FireSpeed(times.round() as u16));
            }
            "travel" | "drop-in" => {
                let cell = parse_cell(&words)?;
                self.travels.push((place.to_owned(), cell));
                self.pending.queue(if name == "travel" {
                    Command::Travel(cell)
                } else {
                    Command::DropIn(cell)
                });
            }
            "assign" => {
                let given =
                    self.pending.commands.iter().filter(|it| matches!(it, Command::Assign(_)));
                if given.count() == Assignment::MAX_AT_ONCE {
                    return Err(format!(
                        "one tick can have {} of these; put `wait 0.02` before this one",
                        Assignment::MAX_AT_ONCE
                    ));
                }
                let unit = Unit::ALL[choose("unit", words[0], Unit::WORDS)?];
                let (from, to) = (parse_cell(&words[1..])?, parse_cell(&words[3..])?);
                self.pending.queue(Command::Assign(Assignment { unit, from, to }));
            }
            _ => self.pass_time(name, number(words[0], 0.0, MAX_SECONDS)?)?,
        }
        Ok(())
    }

    fn pass_time(&mut self, name: &str, seconds: f64) -> Result<(), String> {
        self.seconds += if matches!(name, "rewind" | "echo") { 0.0 } else { seconds };
        if self.seconds > MAX_SECONDS {
            return Err(format!("the script is over the limit of {MAX_SECONDS} seconds"));
        }
        let (forward, buttons) = match name {
            "rewind" | "echo" => {
                let step = if name == "echo" { Step::Echo } else { Step::Rewind };
                self.runs.push((step(ticks(seconds)), 1));
                return Ok(());
            }
            "walk" => (127, Buttons::default()),
            "sprint" => (127, Buttons::SPRINT),
            "use" => (0, Buttons::USE),
            "walk-use" => (127, Buttons::USE),
            _ => (0, Buttons::default()),
        };
        if let Some(rest) = ticks(seconds).checked_sub(1) {
            let mut first = TickInput { forward, ..std::mem::take(&mut self.pending) };
            first.buttons |= buttons;
            let held = TickInput { forward, buttons, ..TickInput::default() };
            self.runs.extend([(Step::Tick(first), 1), (Step::Tick(held), rest)]);
        }
        Ok(())
    }

    /// Plays it all at once. `goes_on` is told the steps done and their number, and may stop it.
    /// So does a [limit](LiveSession::limit_reached).
    pub fn play(
        &self,
        mut live: LiveSession,
        mut goes_on: impl FnMut(u64, u64) -> bool,
    ) -> LiveSession {
        let length = self.length();
        for (_, step) in (0..).zip(self.steps()).take_while(|(done, _)| goes_on(*done, length)) {
            if live.limit_reached().is_some() {
                break;
            }
            live.act(step);
        }
        live.catch_up(|| true);
        live
    }

    pub fn length(&self) -> u64 {
        self.runs.iter().map(|(_, times)| times).sum()
    }

    pub fn steps(&self) -> impl Iterator<Item = Step> + Send + Sync + use<> {
        let runs = self.runs.clone().into_iter();
        runs.flat_map(|(step, times)| std::iter::repeat_n(step, times as usize))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn case_tabs_commas_and_comments_change_nothing() {
        let clean = Script::parse("a", "seed 3\ntool torch\nturn -22.5\nwalk-use 1.5").unwrap();
        assert_eq!(
            Script::parse("a", "\n SEED\t3 # three\n\nTool  Torch\nturn -22,5\t\nWalk-Use 1,5\n")
                .unwrap(),
            clean
        );
        assert_eq!(clean.length(), 90);
    }

    #[test]
    fn a_quoted_name_may_hold_a_hash() {
        let script = Script::parse("a", "scenario \"hill #2.toml\" # the \"second\"").unwrap();
        assert_eq!(script.scenario.unwrap().0, "hill #2.toml");
    }

    #[test]
    fn timeless_commands_wait_through_a_rewind_for_the_next_tick() {
        let steps: Vec<Step> = Script::parse("a", "turn 90\njump\nrewind 1\nwait 0\nwait 0.02")
            .unwrap()
            .steps()
            .collect();
        assert_eq!(
            steps,
            [
                Step::Rewind(60),
                Step::Tick(TickInput {
                    turn: 16_384,
                    buttons: Buttons::JUMP,
                    ..TickInput::default()
                })
            ]
        );
    }

    #[test]
    fn mistakes_name_their_line_and_the_fix() {
        for (text, message) in [
            ("wait 1\n\nwlak 2", "a:3: unknown command `wlak`; did you mean `walk`?"),
            ("disable oclusion", "a:1: unknown plugin `oclusion`; did you mean `occlusion`?"),
            ("wait NaN", "a:1: `NaN` is not a number from 0 to 21600"),
            ("rewind -1", "a:1: `-1` is not a number from 0 to 21600"),
            ("wait 20000\nwait 20000", "a:2: the script is over the limit of 21600 seconds"),
            ("travel 1", "a:1: write this as `travel X Z`"),
            ("travel 9e12 0", "a:1: `9e12` is not a number from -8000000000000 to 8000000000000"),
            ("assign dozr 0 0 9 9", "a:1: unknown unit `dozr`; did you mean `dozer`?"),
            ("tool", "a:1: write this as `tool water|shovel|torch|hand|axe`"),
            ("wait 1\nseed 2", "a:2: `seed` must come before time starts"),
            (
                "order follow\norder follow",
                "a:2: one tick cannot have `order` twice; put `wait 0.02` between them",
            ),
            ("# nothing", "a: the script has no commands; try `wait 1`"),
        ] {
            assert_eq!(Script::parse("a", text).unwrap_err().to_string(), message);
        }
    }

    #[test]
    fn damaged_scripts_never_panic() {
        let rest = "scenario \"a #1.toml\" # b\nseed 3\njump\nthrow\nenable fire\ntravel -7e12 0,5\nassign crew 1 2 3 4\nwait 1";
        let wide: Vec<u8> = "\u{feff}"
            .encode_utf16()
            .chain(rest.encode_utf16())
            .flat_map(u16::to_le_bytes)
            .collect();
        let long = include_bytes!("../../tests/fixtures/version-2/script.txt");
        crate::fuzzing::fuzz(&[&long[..], rest.as_bytes(), &wide], |bytes| {
            let script = Script::parse("a", &crate::files::text::decode(bytes).unwrap_or_default());
            match &script {
                // Each line may add a rewind, or half a tick by rounding.
                Ok(script) => assert!(script.length() <= ticks(MAX_SECONDS) + bytes.len() as u64),
                Err(error) => assert!(!error.to_string().contains(char::is_control)),
            }
            script.is_ok()
        });
    }
}
