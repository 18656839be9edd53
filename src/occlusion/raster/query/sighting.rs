//! The result of one box's occlusion query.

/// The answer for one box. Keep it from frame to frame: it remembers where the box was last seen,
/// and the next test starts there.
#[derive(Clone, Copy, Debug, Default)]
#[doc(alias("occlusion query", "visibility"))]
pub struct Sighting {
    pub(super) hidden: bool,
    pub(super) pixel: [u16; 2],
}

impl Sighting {
    /// Whether the box is certainly out of sight: behind occluders, or off the screen.
    pub fn is_hidden(self) -> bool {
        self.hidden
    }
}
