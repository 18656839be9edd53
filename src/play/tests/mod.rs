//! Tests of the real app with no window. They send it the events that devices would, run frames of
//! a chosen length, and check what reached the simulation.

mod alerts;
mod beginner;
mod first_mission;
mod game;
mod input;
mod launching;
mod progress;
mod time;
mod timeline;
