use bevy::prelude::{Deref, DerefMut};

/// Working memory, which a snapshot has no use for.
#[derive(Default, Deref, DerefMut)]
pub(super) struct Transient<T>(pub T);

impl<T: Default> Clone for Transient<T> {
    fn clone(&self) -> Self {
        Self::default()
    }
}
