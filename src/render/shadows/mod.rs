//! Shadow maps for the sun.
//!
//! A texel of a map holds an object's number as well as a coarse depth, so there is no bias to tune:
//! `shadows.wgsl` explains how they are read. `frustum.rs` fits a map round the camera, and `cached.rs`
//! keeps a map between frames and redraws it a little at a time. The caller chooses what casts shadows.
//!
//! Another object shadows a point if it is at all nearer to the sun, so there is no gap at its foot. An object
//! shadows itself only by more than its slope across a texel and its level of detail could explain, so there is
//! no acne. The ground counts as part of whatever stands on it.

mod cached;
mod frustum;

pub use self::cached::{CachedShadowMap, ShadowContents};
pub use self::frustum::ShadowFrustum;
