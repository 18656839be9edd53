//! Tests of sessions on a landscape, whose fire has coarse cells and can be fast-forwarded.

use std::sync::Arc;

use bevy::math::{DVec2, UVec2};

use super::{open, play, record_from};
use crate::fire::Cell;
use crate::frame::{Burn, Frame, Switches};
use crate::session::codec::{Against, Cursor, PackedFrame, Reading, put_frame, take_frame};
use crate::session::{LiveSession, Start};
use crate::sim::{Scenario, Simulation, TickInput};
use crate::world::Catalogue;
use crate::world::landscape::{self, Canopy, Grids, Survey};
use crate::world::map::{cell_at, cells};

/// The cells along each side of a landscape here.
const SIDE: u32 = 100;

/// Ground that rises a little to the south.
pub(super) struct Land {
    pub cell_metres: f64,
    pub north_degrees: f64,
    pub canopy: Option<Canopy>,
}

impl Land {
    pub const OPEN: Self = Self { cell_metres: 30.0, north_degrees: 0.0, canopy: None };

    /// `fuel` gives the code at a place, and `rest` is the rest of the scenario.
    pub fn start(self, fuel: impl Fn(DVec2) -> u8, rest: &str) -> Start {
        let (folder, Self { cell_metres, north_degrees, canopy }) =
            (tempfile::tempdir().unwrap(), self);
        let survey = Survey {
            columns: SIDE,
            rows: SIDE,
            cell_metres: [cell_metres; 2],
            source_cell: [cell_metres; 2],
            lowest_metres: 100.0,
            highest_metres: 110.0,
            north_degrees,
            ..Survey::default()
        };
        let (heights, fuels): (Vec<f32>, Vec<u8>) = cells(survey.size())
            .map(|cell| {
                (100.0 + cell.y as f32 * cell_metres as f32 / 300.0, fuel(survey.place_of(cell)))
            })
            .unzip();
        let canopies = vec![canopy; if canopy.is_some() { fuels.len() } else { 0 }];
        let grids = Grids { heights: &heights, fuels: &fuels, canopies: &canopies };
        std::fs::write(folder.path().join("land"), landscape::write(&survey, grids, |_| {}))
            .unwrap();
        let text = format!("landscape = 'land'\nfire_speed = 10\n{rest}");
        let scenario =
            Scenario::open(&folder.path().join("a.toml"), &text, Arc::clone(Catalogue::bundled()))
                .unwrap();
        // Every tile is read now, since the folder is about to go.
        let mut all = landscape::Sampler::new(scenario.world.ground.as_ref().unwrap(), 0);
        all.read_horizon(Cell::new(0, 0));
        for corner in cells(UVec2::splat(2)) {
            all.fuel(cell_at(survey.place_of(corner * (SIDE - 1))));
        }
        Start { scenario, ..Start::default() }
    }
}

/// Three kilometres of short grass, which is still partly green.
fn meadow(rest: &str) -> Start {
    let rest = format!("start = {{ x = -30, z = -30 }}\nmoisture.herbaceous = 90\n{rest}");
    Land::OPEN.start(|_| 102, &rest)
}

const BLAZE: &str = "fire = [{ x = 0, z = 0, to_z = 9 }]
wind = [{ speed = 9.5, toward = 90 }, { at = 200, speed = 12.7, toward = 120 }]";
const DROP_IN: &str = "wait 2\nfire-speed 1000\nwait 2\nfire-speed 0\ntravel 330 20\nwait 1
tool shovel\nwalk-use 2\ntool water\nuse 1\ntool torch\nwalk-use 3";

#[test]
fn restoring_at_every_tick_of_hurrying_and_dropping_in_changes_nothing() {
    let scenario = meadow(BLAZE).scenario;
    let [mut steady, mut restored, mut other] =
        [(); 3].map(|()| Simulation::new(&scenario, scenario.store(), Switches::default()));
    for (input, _) in play(LiveSession::new(&meadow(BLAZE), None), DROP_IN).recording.ticks {
        let snapshot = restored.snapshot();
        restored.step(&TickInput { right: 127, ..TickInput::default() });
        std::mem::swap(&mut restored, &mut other);
        restored.restore(&snapshot);
        restored.step(&input);
        steady.step(&input);
        assert!(
            restored.frame() == steady.frame() && restored.state_hash() == steady.state_hash(),
            "{}",
            steady.tick()
        );
    }
    let frame = steady.frame();
    assert!(
        frame.burn.at(Cell::new(200, 20)).used() == Burn::BURNT_OUT
            && frame.arrivals.front().count() > 20
    );
}

#[test]
fn a_file_gives_back_every_frame_with_its_arrivals() {
    let (mut live, file) = record_from(&meadow(BLAZE), &format!("{DROP_IN}\nrewind 8\n{DROP_IN}"));
    let mut stored = open(&file).unwrap();
    assert!(stored.damage.is_none() && stored.track.last() == live.frame());
    assert!(
        (0..stored.length())
            .all(|tick| stored.track.frame(tick) == live.recording.track.frame(tick))
    );
}

#[test]
fn hurrying_brings_the_scenarios_winds_and_fires_on_and_the_fire_arrives_at_the_same_times() {
    let rest = "wind = [{ speed = 4, toward = 90 }, { at = 90, speed = 4, toward = 90 }, { at = 99, speed = 6 }]
        fire = [{ x = 808, z = 8 }, { at = 50, x = 808, z = 904 }]";
    let [slow, fast] = ["wait 100", "fire-speed 200\nwait 5"]
        .map(|script| Arc::clone(play(LiveSession::new(&meadow(rest), None), script).frame()));
    let state = |frame: &Frame| {
        (frame.fire.real_seconds, frame.fire.outbreaks, frame.weather.mean_wind_metres_per_second)
    };
    assert!(state(&slow) == state(&fast) && state(&slow) == (1000, 2, 6.0), "{:?}", state(&fast));
    let second = |frame: &Frame| frame.arrivals.at(Cell::new(824, 8)).map(|arrival| arrival.second);
    assert!(second(&slow).is_some() && second(&slow) == second(&fast));
}

#[test]
fn rain_puts_out_the_whole_front_and_a_house_burns_when_it_comes() {
    let rest = format!(
        "goal = {{ rain_at = 60 }}\nplace = [{{ kind = 'house', x = 30, z = 5 }}]\n{BLAZE}"
    );
    let live = play(LiveSession::new(&meadow(&rest), None), "wait 62");
    assert!(live.frame().houses.standing == 0 && live.frame().arrivals.front().count() == 0);
}

#[test]
fn a_layer_of_a_later_release_is_passed_over() {
    let frame =
        Arc::clone(play(LiveSession::new(&meadow(BLAZE), None), "fire-speed 1000\nwait 1").frame());
    let (mut bytes, blank) = (Vec::new(), PackedFrame::default());
    put_frame(&mut bytes, &blank, &PackedFrame::new(&frame, &blank), Against::LastKey).unwrap();
    let name = bytes.windows(8).position(|word| word == b"arrivals").unwrap();
    bytes[name] = b'x';
    let (mut read, mut rest) = (blank, Cursor(&bytes));
    take_frame(&mut rest, &mut read, Against::LastKey, Reading::Own).unwrap();
    assert!(rest.0.is_empty() && read.burn == frame.burn && read.arrivals.patches().count() == 0);
}
