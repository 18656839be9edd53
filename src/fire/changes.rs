//! Tracks which tiles or regions have changed since the game last asked, so that it redraws only those.
//!
//! A game that rolls back assigns an old clone over its field. The clone cannot know what the
//! field that it replaced has reported since, or which tiles that one had made. So a field and
//! its clones share one list of every key that any of them has reported, and the first answer of
//! a clone is that whole list.

use std::hash::Hash;
use std::sync::{Arc, Mutex, PoisonError};

use bevy::platform::collections::HashSet;
use bevy::prelude::{Deref, DerefMut};

/// A set of dirty keys that stays correct when a snapshot is assigned over its field.
#[derive(Default, Deref, DerefMut)]
pub(super) struct Changes<K> {
    /// The keys that have changed and have not been reported.
    #[deref]
    unread: HashSet<K>,
    ever_reported: Arc<Mutex<HashSet<K>>>,
    /// Whether it is a clone that has not been asked yet.
    is_new_clone: bool,
}

impl<K: Clone> Clone for Changes<K> {
    fn clone(&self) -> Self {
        let (unread, ever_reported) = (self.unread.clone(), Arc::clone(&self.ever_reported));
        Self { unread, ever_reported, is_new_clone: true }
    }
}

impl<K: Copy + Ord + Hash> Changes<K> {
    /// Makes a clone report only what the original had yet to.
    pub fn resume(&mut self) {
        self.is_new_clone = false;
    }

    /// Returns the changed keys in order, and forgets them.
    pub fn take(&mut self) -> Vec<K> {
        let mut keys: Vec<K> = self.unread.drain().collect();
        let mut all = self.ever_reported.lock().unwrap_or_else(PoisonError::into_inner);
        all.extend(keys.iter().copied());
        if std::mem::take(&mut self.is_new_clone) {
            keys = all.iter().copied().collect();
        }
        keys.sort_unstable();
        keys
    }
}
