//! Tests of the lighting that need no GPU.

mod host;
mod lights;
