use bevy::math::{I64Vec3, Vec2, Vec2Swizzles, Vec3, Vec3Swizzles, vec2, vec3};

use crate::fire::{Cell, TILE_SIDE};
use crate::position::WorldPosition;

/// A chunk covers one tile of the fire.
pub type ChunkKey = crate::fire::TileKey;

pub const CHUNK_METRES: f32 = TILE_SIDE as f32;
/// The quads along one side of a chunk's ground.
pub const QUADS: usize = 16;
pub const QUAD_METRES: f32 = CHUNK_METRES / QUADS as f32;
pub(super) const HEIGHT_STEPS_PER_METRE: f32 = 64.0;
pub(super) const THING_STEPS_PER_METRE: f32 = 8.0;

pub fn chunk_at(position: WorldPosition) -> ChunkKey {
    ChunkKey::locate(Cell::containing(position)).0
}

/// The least corner of a cell, at height zero.
pub fn ground_position(cell: Cell) -> WorldPosition {
    let steps_per_metre = I64Vec3::splat(1 << WorldPosition::FRACTION_BITS);
    WorldPosition::from_bits(I64Vec3::new(cell.x, 0, cell.z).saturating_mul(steps_per_metre))
}

/// The least corner of a chunk, at height zero.
pub fn corner(key: ChunkKey) -> WorldPosition {
    ground_position(key.cell(0))
}

/// The radius of the smallest square of chunks round one that holds the other.
pub fn chunks_apart(a: ChunkKey, b: ChunkKey) -> i64 {
    (a.x - b.x).abs().max((a.z - b.z).abs())
}

/// The metres from a chunk's corner to that of a cell, by its index in the fire's tile.
pub fn cell_corner(cell: usize) -> Vec2 {
    vec2((cell % TILE_SIDE) as f32, (cell / TILE_SIDE) as f32)
}

/// The square of chunks that reaches `radius` from `centre`.
pub fn chunks_around(centre: ChunkKey, radius: i64) -> impl Iterator<Item = ChunkKey> {
    (-radius..=radius).flat_map(move |x| {
        (-radius..=radius).map(move |z| ChunkKey { x: centre.x + x, z: centre.z + z })
    })
}

/// Sessions store the numbers of this enum and the next, so new kinds go at the end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cover {
    Grass,
    Scrub,
    Forest,
    Rock,
    Water,
    Road,
    Cobbles,
    Wheat,
    /// The inside of a block of houses.
    Yard,
}

impl Cover {
    pub const ALL: [Self; 9] = {
        use Cover::*;
        [Grass, Scrub, Forest, Rock, Water, Road, Cobbles, Wheat, Yard]
    };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ThingKind {
    Pine,
    Oak,
    Bush,
    Boulder,
    ThatchedHouse,
    TimberHouse,
    Well,
    Lantern,
    Crate,
    Barrel,
}

impl ThingKind {
    pub const ALL: [Self; 10] = {
        use ThingKind::*;
        [Pine, Oak, Bush, Boulder, ThatchedHouse, TimberHouse, Well, Lantern, Crate, Barrel]
    };

    pub fn is_house(self) -> bool {
        matches!(self, Self::ThatchedHouse | Self::TimberHouse)
    }
}

/// Something that stands on a chunk. Lengths are in eighths of a metre.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Thing {
    pub kind: ThingKind,
    /// Its centre, from the chunk's corner along x and z.
    pub place: [u8; 2],
    /// Along x, y and z. A house's height is to its eaves.
    pub size: [u8; 3],
    /// Chooses among looks.
    pub variant: u8,
}

impl Thing {
    pub fn centre(&self) -> Vec2 {
        Vec2::from(self.place.map(f32::from)) / THING_STEPS_PER_METRE
    }

    pub fn metres(&self) -> Vec3 {
        Vec3::from(self.size.map(f32::from)) / THING_STEPS_PER_METRE
    }

    /// The size of the box that blocks the way, if anything does.
    pub fn obstacle(&self) -> Option<Vec3> {
        match self.kind {
            ThingKind::Pine | ThingKind::Oak => Some(vec3(0.5, 3.0, 0.5)),
            ThingKind::Bush | ThingKind::Crate | ThingKind::Barrel => None,
            ThingKind::Boulder => Some(self.metres() * 0.7),
            ThingKind::ThatchedHouse
            | ThingKind::TimberHouse
            | ThingKind::Well
            | ThingKind::Lantern => Some(self.metres()),
        }
    }

    /// The cells of its chunk whose centres lie under it, as indices into the fire's tile.
    pub fn cells(&self) -> impl Iterator<Item = usize> + use<> {
        let half = self.metres().xz() / 2.0;
        let cell = |metres: Vec2| {
            metres.round().clamp(Vec2::ZERO, Vec2::splat(CHUNK_METRES)).as_usizevec2()
        };
        let (first, end) = (cell(self.centre() - half), cell(self.centre() + half));
        (first.y..end.y).flat_map(move |z| (first.x..end.x).map(move |x| z * TILE_SIDE + x))
    }

    /// The cell under its centre.
    pub fn root_cell(&self) -> usize {
        self.centre().y as usize * TILE_SIDE + self.centre().x as usize
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Chunk {
    /// In 64ths of a metre, in rows of rising x. Those on a border are shared with the neighbour.
    pub heights: [[i16; QUADS + 1]; QUADS + 1],
    pub cover: [[Cover; QUADS]; QUADS],
    pub things: Vec<Thing>,
}

impl Chunk {
    pub const MAX_THINGS: usize = 96;

    pub fn vertex_height(&self, x: usize, z: usize) -> f32 {
        f32::from(self.heights[z][x]) / HEIGHT_STEPS_PER_METRE
    }

    /// The ground's height at metres from the corner.
    pub fn height(&self, at: Vec2) -> f32 {
        self.coarse_height(at, 1)
    }

    /// The height of the ground as drawn with only every `stride`th vertex.
    ///
    /// Each quad is cut from its +x corner to its +z corner, as Rapier's height fields are.
    pub fn coarse_height(&self, at: Vec2, stride: usize) -> f32 {
        let at = at / (QUAD_METRES * stride as f32);
        let quad = at.floor().clamp(Vec2::ZERO, Vec2::splat((QUADS / stride - 1) as f32));
        let height = |x: usize, z: usize| {
            self.vertex_height((quad.x as usize + x) * stride, (quad.y as usize + z) * stride)
        };
        let within = at - quad;
        let (base, weights) = if within.x + within.y <= 1.0 {
            (height(0, 0), within)
        } else {
            (height(1, 1), 1.0 - within.yx())
        };
        base + (vec2(height(1, 0), height(0, 1)) - base).dot(weights)
    }

    /// Where a thing meets the ground, from the corner.
    pub fn foot(&self, thing: &Thing) -> Vec3 {
        thing.centre().extend(self.height(thing.centre())).xzy()
    }

    /// The cover of a cell, by its index in the fire's tile.
    pub fn cover_of(&self, cell: usize) -> Cover {
        self.cover[cell / TILE_SIDE * QUADS / TILE_SIDE][cell % TILE_SIDE * QUADS / TILE_SIDE]
    }

    /// Whether a person could not stand in a cell, or could never leave it.
    pub fn is_blocked(&self, cell: usize) -> bool {
        const ELBOW_METRES: f32 = 0.45;
        let centre = cell_corner(cell) + 0.5;
        let blocks = |thing: &Thing| {
            thing.obstacle().is_some_and(|size| {
                (centre - thing.centre()).abs().cmplt(size.xz() / 2.0 + ELBOW_METRES).all()
            })
        };
        self.cover_of(cell) == Cover::Yard || self.things.iter().any(blocks)
    }
}
