/// How far from the world's origin the player may go, on each axis. It leaves room to walk and
/// burn within the range of a position.
pub const WORLD_METRES: i64 = 8_000_000_000_000;
/// The chunks on each side of the camera that are drawn, and so stored in a session.
pub const SIGHT_CHUNKS: i64 = 8;

/// Reads an x or a z that lies within the world.
pub fn parse_metres(word: &str) -> Result<f64, String> {
    crate::files::text::number(word, -WORLD_METRES as f64, WORLD_METRES as f64)
}
