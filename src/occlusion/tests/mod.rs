//! Tests of the culler and the plugin, through their public types.

mod automatic;
mod culler;
mod plugin;
mod properties;
mod rays;
mod scenes;
mod street;
