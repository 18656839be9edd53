//! Tests of the real app with no window. They send it the events that devices would, run frames of
//! a chosen length, and check what reached the simulation.

mod game;
mod input;
mod launching;
mod progress;
mod time;
