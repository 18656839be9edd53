//! A wrapper for caches and buffers, so that taking a snapshot of a fire does not copy them.

use bevy::prelude::{Deref, DerefMut};

/// Working memory. A clone of it starts empty.
#[derive(Default, Deref, DerefMut)]
pub(super) struct Scratch<T>(pub T);

impl<T: Default> Clone for Scratch<T> {
    fn clone(&self) -> Self {
        Self::default()
    }
}
