//! Runs the game in a window on a virtual X display, and works it with real keys and clicks.
//!
//! Xvfb keeps the screen in a file, from which a test can read pixels. The game lists its widgets
//! in another, so a test finds a button or a text by its label.

use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use serde::Deserialize;

use crate::harness::Home;

/// An entry of the list that `src/ui/widget_list` writes.
#[derive(Deserialize)]
struct Widget {
    label: String,
    role: String,
    centre: [f64; 2],
    is_on: bool,
}

pub struct Desktop {
    server: Child,
    display: String,
    widget_list: PathBuf,
    pub game: Child,
}

/// Waits for something that takes as long as this machine takes.
#[track_caller]
pub fn until(what: &str, mut is_so: impl FnMut() -> bool) {
    let start = Instant::now();
    while !is_so() {
        assert!(start.elapsed() < Duration::from_secs(120), "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(150));
    }
}

impl Desktop {
    pub fn open(home: &Home, arguments: &str) -> Self {
        Self::open_with(home, &format!("{arguments} --size 960x540 --quality low"), "us", 1)
    }

    /// With this keyboard layout, and this many pixels to a point. What the game says goes to `log.txt`.
    pub fn open_with(home: &Home, arguments: &str, layout: &str, scale: u8) -> Self {
        let mut server = Command::new("Xvfb");
        server
            .args(["-displayfd", "1", "-screen", "0", "960x540x24", "-nolisten", "tcp"])
            .args(["-noreset", "-fbdir"])
            .arg(home.path(""));
        let mut server = server
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .expect("Xvfb should be installed");
        let display = format!(
            ":{}",
            BufReader::new(server.stdout.take().unwrap()).lines().next().unwrap().unwrap()
        );
        let status = Command::new("setxkbmap").args(["-display", &display, layout]).status();
        assert!(status.expect("setxkbmap should be installed").success());
        let mut game = home.command(arguments);
        game.env("DISPLAY", &display).env("WINIT_X11_SCALE_FACTOR", scale.to_string());
        let widget_list = home.path("widgets.json");
        std::fs::remove_file(&widget_list).ok();
        game.env("BACKBURN_WIDGET_LIST", &widget_list);
        let game =
            game.stderr(std::fs::File::create(home.path("log.txt")).unwrap()).spawn().unwrap();
        let desktop = Self { server, display, widget_list, game };
        // A replay may have none of the interface's orange.
        until("the window is drawn", || {
            ember_pixels(home, [0, 0, 960, 540]) > 30 || desktop.shows("Free camera")
        });
        // The first tick, and with it the session's file, waits until the world can be drawn.
        if arguments.starts_with("play") && arguments.contains("--record a") {
            until("the session begins", || home.run("info a").status.success());
        }
        // There is no window manager to give it the keyboard.
        desktop.input("search --name Backburn windowfocus");
        desktop
    }

    /// Runs xdotool's commands.
    pub fn input(&self, commands: &str) -> String {
        let mut xdotool = Command::new("xdotool");
        xdotool.args(commands.split_whitespace()).env("DISPLAY", &self.display);
        let output = xdotool.output().expect("xdotool should be installed");
        assert!(output.status.success(), "{commands}");
        String::from_utf8(output.stdout).unwrap()
    }

    fn widgets(&self) -> Vec<Widget> {
        let list = std::fs::read(&self.widget_list);
        list.map_or(Vec::new(), |list| serde_json::from_slice(&list).unwrap())
    }

    /// The whole label of a widget on screen whose label holds these words.
    pub fn label_with(&self, words: &str) -> Option<String> {
        self.widgets().into_iter().map(|widget| widget.label).find(|label| label.contains(words))
    }

    pub fn shows(&self, words: &str) -> bool {
        self.label_with(words).is_some()
    }

    #[track_caller]
    pub fn wait_for(&self, words: &str) {
        until(&format!("`{words}` shows"), || self.shows(words));
    }

    /// Whether the button or checkbox with this label is switched on.
    pub fn is_on(&self, label: &str) -> bool {
        self.widgets().iter().any(|widget| widget.label == label && widget.is_on)
    }

    /// Waits for an enabled button or checkbox with this label to hold still, and clicks it.
    #[track_caller]
    pub fn press(&self, label: &str) {
        let is_wanted = |widget: &Widget| widget.label == label && widget.role != "Label";
        let mut centre = None;
        until(&format!("`{label}` can be pressed"), || {
            let now = self.widgets().into_iter().find(is_wanted).map(|widget| widget.centre);
            std::mem::replace(&mut centre, now) == now && now.is_some()
        });
        self.click(centre.unwrap().map(|pixels| pixels as usize));
    }

    /// Clicks a point in the world. For a button, use [`press`](Self::press).
    pub fn click(&self, [x, y]: [usize; 2]) {
        self.input(&format!(
            "mousemove {x} {y} sleep 0.6 mousedown 1 sleep 0.1 mouseup 1 sleep 0.6"
        ));
    }

    pub fn drag(&self, [x, y]: [usize; 2], [to_x, to_y]: [usize; 2]) {
        self.input(&format!("mousemove {x} {y} sleep 0.3 mousedown 1 sleep 0.3 mousemove {to_x} {to_y} sleep 0.3 mouseup 1 sleep 0.3"));
    }

    #[track_caller]
    pub fn expect_clean_exit(&mut self) {
        until("the game exits", || self.game.try_wait().unwrap().is_some());
        assert!(self.game.wait().unwrap().success());
    }
}

impl Drop for Desktop {
    fn drop(&mut self) {
        for process in [&mut self.game, &mut self.server] {
            process.kill().ok();
            process.wait().ok();
        }
    }
}

/// The pixels of the UI's orange within left, top, right and bottom.
fn ember_pixels(home: &Home, area: [usize; 4]) -> usize {
    count_pixels(home, area, |[r, g, b]| r > 225 && g.abs_diff(145) < 22 && b.abs_diff(58) < 14)
}

pub fn count_pixels(home: &Home, area: [usize; 4], counts: impl Fn([u8; 3]) -> bool) -> usize {
    pixels(home, area).into_iter().filter(|pixel| counts(*pixel)).count()
}

/// Reads Xvfb's frame buffer, which ends with its pixels as blue, green, red and a spare byte.
pub fn pixels(home: &Home, [left, top, right, bottom]: [usize; 4]) -> Vec<[u8; 3]> {
    let screen = home.read("Xvfb_screen0");
    let (pixels, _) = screen[screen.len() - 960 * 540 * 4..].as_chunks::<4>();
    let rows = pixels.chunks(960).take(bottom).skip(top);
    rows.flat_map(|row| &row[left..right]).map(|[b, g, r, _]| [*r, *g, *b]).collect()
}
