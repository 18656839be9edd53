//! A player for the first mission, who knows only what the screen says and does no more than that.
//!
//! It reads the card that is due, and follows the marks and the red trail. Its [`Habits`] make it
//! slow, inexact or wasteful.

use std::f32::consts::TAU;

use bevy::prelude::*;

use crate::files::assets::AssetFolder;
use crate::fire::Cell;
use crate::frame::{EYE_METRES, FULL_TANK, Tool, ticks};
use crate::play::{FireWatch, Lessons, place_of_lesson};
use crate::rng::{HashRng, Stream};
use crate::session::{LaunchOptions, LiveSession};
use crate::sim::{Buttons, Command, Grid, Lesson, LessonGoal, TickInput};
use crate::world::map::metres_apart;
use crate::world::{ChunkKey, ground_position};

/// It finds its way within this many metres of the middle of the farm.
const FARM_METRES: i32 = 100;
const WATER_SOURCES: [Cell; 2] = [Cell::new(11, 13), Cell::new(58, 15)];

#[derive(Clone, Copy, Debug, Default)]
pub struct Habits {
    /// It stands still for this long at each new card.
    pub reading_seconds: f64,
    /// Its aim wanders by up to this much.
    pub wobble_degrees: f32,
    pub never_sprints: bool,
    /// It holds the button down on the way, and so arrives with less water.
    pub sprays_as_it_walks: bool,
    /// It digs for only this long, and then stands and watches.
    pub digging_seconds: Option<f64>,
    /// It runs to the last fire, and does not rewind.
    pub ignores_the_echo: bool,
}

pub struct Beginner {
    pub live: LiveSession,
    pub watch: FireWatch,
    lessons: Lessons,
    habits: Habits,
    walkable: Grid,
    rng: HashRng,
    wobble: Vec2,
    /// The card that it last read, and how many ticks it has had to read it.
    reading: (Option<usize>, u64),
    ticks_dug: u64,
    is_refilling: bool,
}

fn on_grid(cell: Cell) -> IVec2 {
    ivec2(cell.x as i32, cell.z as i32) + FARM_METRES
}

fn off_grid(at: IVec2) -> Cell {
    Cell::new((at.x - FARM_METRES).into(), (at.y - FARM_METRES).into())
}

impl Beginner {
    pub fn new(habits: Habits, seed: u64) -> Self {
        let plan = LaunchOptions { scenario: Some("farm".into()), ..default() };
        let live = LiveSession::new(&plan.load(&AssetFolder::default()).unwrap().0, None);
        let (scenario, store) = (live.simulation().scenario(), &live.recording.store);
        let mut walkable = Grid::blocked(2 * FARM_METRES);
        for at in (0..2 * FARM_METRES).flat_map(|x| (0..2 * FARM_METRES).map(move |z| ivec2(x, z)))
        {
            let (key, index) = ChunkKey::locate(off_grid(at));
            walkable.set(at, !store.chunk(key).is_blocked(index));
        }
        Self {
            watch: FireWatch::new(scenario, store),
            lessons: Lessons::new(scenario.lesson.len()),
            live,
            habits,
            walkable,
            rng: HashRng::new(seed, Stream::default()),
            wobble: Vec2::ZERO,
            reading: (None, 0),
            ticks_dug: 0,
            is_refilling: false,
        }
    }

    pub fn card(&self) -> Option<&Lesson> {
        Some(&self.live.simulation().scenario().lesson[self.lessons.due()?])
    }

    /// Plays one tick, or makes one rewind.
    pub fn step(&mut self) {
        let due = self.lessons.due();
        self.reading = (due, if due == self.reading.0 { self.reading.1 + 1 } else { 0 });
        if self.live.frame().tick.is_multiple_of(20) {
            let mut share = || self.rng.range(-100..101) as f32 / 100.0;
            self.wobble = vec2(share(), share() / 2.0) * self.habits.wobble_degrees.to_radians();
        }
        let has_read = self.reading.1 >= ticks(self.habits.reading_seconds);
        match self.card().filter(|_| has_read).cloned() {
            Some(card) if card.until == Some(LessonGoal::Echo) && !self.habits.ignores_the_echo => {
                let cards = &self.live.simulation().scenario().lesson;
                self.live.echo_to(self.lessons.rewind_floor(cards));
                self.live.catch_up(|| true);
                self.live.tick(TickInput::default());
            }
            card => {
                let input = card.map(|card| self.obey(&card)).unwrap_or_default();
                self.live.tick(input);
            }
        }
        let (scenario, store) = (self.live.simulation().scenario(), &self.live.recording.store);
        self.watch.look(self.live.frame(), scenario, store);
        self.lessons.follow(&self.live, Some(&self.watch), false);
    }

    fn obey(&mut self, card: &Lesson) -> TickInput {
        let (here, water) = (self.here(), self.live.frame().player.water);
        self.is_refilling = water == 0 || (self.is_refilling && water < FULL_TANK / 2);
        let Some(place) = place_of_lesson(card).filter(|_| !self.is_refilling) else {
            let source = WATER_SOURCES.into_iter().min_by_key(|it| metres_apart(*it, here) as u32);
            return self.walk_to(source.unwrap());
        };
        if card.say.contains("{shovel}") {
            self.dig(place)
        } else if card.say.contains("{water}") {
            self.spray(place)
        } else {
            let mut input = self.walk_to(place);
            input.buttons |= if self.habits.sprays_as_it_walks { Buttons::USE } else { default() };
            input
        }
    }

    fn here(&self) -> Cell {
        Cell::containing(self.live.frame().player.feet)
    }

    /// Looks at the middle of a cell, so many metres above the ground.
    fn look_at(&self, cell: Cell, metres_up: f32, wobble: Vec2) -> TickInput {
        let player = self.live.frame().player;
        let ground = self.live.recording.store.ground(ground_position(cell) + vec3(0.5, 0.0, 0.5));
        let way = (ground - player.feet).as_vec3() + Vec3::Y * (metres_up - EYE_METRES);
        let wanted = vec2(way.x.atan2(-way.z), way.y.atan2(way.xz().length())) + wobble;
        let [turn, pitch] = ((wanted - player.look) / TAU * 65_536.0).to_array();
        TickInput { turn: turn as i32 as i16, pitch: pitch as i16, ..default() }
    }

    fn walk_to(&self, place: Cell) -> TickInput {
        let here = self.here();
        let route = self.walkable.path(on_grid(here), on_grid(place));
        let corners = route.iter().flat_map(|(corners, _)| corners.iter().rev());
        let next = corners.map(|at| off_grid(*at)).find(|at| *at != here).unwrap_or(place);
        let buttons = if self.habits.never_sprints { default() } else { Buttons::SPRINT };
        TickInput { forward: 127, buttons, ..self.look_at(next, EYE_METRES, Vec2::ZERO) }
    }

    fn use_on(&self, tool: Tool, cell: Cell, metres_up: f32) -> TickInput {
        let change = (self.live.frame().player.tool != tool).then_some(Command::Tool(tool));
        let (commands, buttons) = (Vec::from_iter(change), Buttons::USE);
        TickInput { commands, buttons, ..self.look_at(cell, metres_up, self.wobble) }
    }

    /// Sprays the nearest flames round a place, or with none there, the place itself.
    fn spray(&self, place: Cell) -> TickInput {
        let (here, burn) = (self.here(), &self.live.frame().burn);
        let flames = place.disc(20).filter(|cell| burn.at(*cell).is_burning());
        let target = flames.min_by_key(|cell| (metres_apart(*cell, here) * 10.0) as u32);
        let target = target.unwrap_or(place);
        if metres_apart(target, here) > 7.0 {
            return self.walk_to(target);
        }
        self.use_on(Tool::Water, target, 0.7)
    }

    /// Digs at the red trail, wherever that now passes nearest to the card's place.
    fn dig(&mut self, place: Cell) -> TickInput {
        let trail = self.watch.way().into_iter().flat_map(|way| &way.cells);
        let crossing =
            trail.min_by_key(|cell| 4 * (cell.x - place.x).abs() + (cell.z - place.z).abs());
        let target = *crossing.unwrap_or(&place);
        if self.habits.digging_seconds.is_some_and(|most| self.ticks_dug >= ticks(most)) {
            return TickInput::default();
        } else if metres_apart(target, self.here()) > 3.0 {
            return self.walk_to(target);
        }
        self.ticks_dug += 1;
        self.use_on(Tool::Shovel, target, 0.0)
    }
}
