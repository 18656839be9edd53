//! Shadow maps for the sun.
//!
//! A texel of a map holds an object's number as well as a coarse depth, so there is no bias to tune:
//! `shadows.wgsl` explains how they are read. `frustum.rs` fits a map round the camera, and `cached.rs`
//! keeps a map between frames and redraws it a little at a time. The caller chooses what casts shadows.

mod cached;
mod frustum;

pub use self::cached::{CachedShadowMap, ShadowContents};
pub use self::frustum::ShadowFrustum;
