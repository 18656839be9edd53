//! Tests of the lighting that need no GPU.

mod blockers;
mod host;
mod lights;
