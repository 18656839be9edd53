//! How a face of a mesh responds to fire and light. The numbers must match those in `solid.wgsl` and `models.wgsl`.

use crate::render::Shading;
use crate::world::Thing;

/// It neither burns nor reflects. This is the default.
pub const INERT: Shading = Shading(0);
/// It chars from the bottom up.
pub const BURNS: Shading = Shading(1);
/// It chars, withers toward its trunk, and lets sunlight through.
pub const CANOPY: Shading = Shading(2);
/// It reflects until it chars.
pub const GLASS: Shading = Shading(3);
/// It chars, and lets sunlight through.
pub const CLOTH: Shading = Shading(4);
/// On a textured mesh, it shines by itself until it chars.
pub const SHINES: Shading = Shading(5);

/// The shading of a thing's ordinary faces.
pub fn of(thing: &Thing) -> Shading {
    if thing.burns() { BURNS } else { INERT }
}
