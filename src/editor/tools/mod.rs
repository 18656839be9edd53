//! What each tool makes of a press, a drag and a release.

mod drawing;
mod gestures;
mod placing;
mod selecting;
#[cfg(test)]
mod tests;

pub(super) use self::placing::snap;
