//! The game and the plugins, as their users meet them.
//!
//! The ignored tests draw. They need Xvfb, xdotool, PulseAudio and a Vulkan driver, and `.ci/run` runs them.

mod commands;
mod culling;
mod desktop;
mod editor;
mod effects;
mod exports;
mod gallery;
mod harness;
mod host;
mod landscapes;
mod layers;
mod limits;
mod materials;
mod model;
mod offscreen;
mod pictures;
mod scenes;
mod sharing;
mod smoke;
mod sound;
mod sphere;
mod stages;
mod textures;
mod window;
