//! The meshes of half-timbered houses, barns and their ruins, and a house's occluder.
//!
//! A house is built with its ridge along x, and turned if need be. Its walls are panels, which no level
//! of detail changes, so the occluder inside them is always hidden. Its `variant` picks its colours and
//! seeds its windows.

use std::f32::consts::{FRAC_PI_2, PI};

use bevy::math::Affine3A;
use bevy::prelude::*;

use crate::occlusion::OccluderMesh;
use crate::render::{MeshBuilder, QUAD_CORNERS, Rgb};
use crate::rng::{HashRng, Stream};
use crate::view::scene::{palette, shading};
use crate::world::{ROOF_PITCH, Thing, ThingKind};

/// How far the roof overhangs a gable.
const VERGE_METRES: f32 = 0.2;
/// Each slope of a roof is laid in this many rows of thatch or shingles.
const COURSES: u8 = 4;
/// A long wall is lit, wetted and charred in this many parts.
const BAYS: u8 = 3;
/// The stone footing of a wall stands this high.
const PLINTH_METRES: f32 = 0.55;
const STOREY_METRES: f32 = 2.4;
const DOOR: Vec2 = vec2(1.05, 2.1);
const BARN_DOOR: Vec2 = vec2(3.2, 3.0);
const BOARDS: [Rgb; 2] = [[134, 66, 50], [122, 92, 64]];
const WINDOW: Vec2 = vec2(0.66, 0.84);

struct HousePlan {
    /// Half the length along the ridge, and half the span across it.
    half: Vec2,
    eaves: f32,
    turn: Quat,
}

impl HousePlan {
    fn new(house: &Thing) -> Self {
        let (half, turn) = house.ridge_plan();
        Self { half, eaves: house.metres().y, turn }
    }

    fn ridge(&self) -> f32 {
        self.eaves + self.half.y * ROOF_PITCH
    }

    /// The gable's outline at `x`, moved in by `inset`.
    fn gable(&self, x: f32, inset: f32) -> [Vec3; 5] {
        let (span, eaves) = (self.half.y - inset, self.eaves - inset);
        let ridge = self.ridge() - 2.0 * inset;
        let outline = [(-0.5, -span), (eaves, -span), (ridge, 0.0), (eaves, span), (-0.5, span)];
        outline.map(|(y, z)| vec3(x, y, z))
    }
}

/// The height of a house's roof, at metres from its centre along its own axes. A model's is flat.
pub fn roof_height(house: &Thing, at: Vec2) -> f32 {
    if !house.kind.is_house() {
        return house.metres().y;
    }
    let plan = HousePlan::new(house);
    plan.ridge() - (plan.turn.inverse() * vec3(at.x, 0.0, at.y)).z.abs() * ROOF_PITCH
}

/// The colour of its walls.
pub fn wall_color(house: &Thing) -> Rgb {
    let look = usize::from(house.variant >> 1);
    if house.kind == ThingKind::Barn { BOARDS[look % 2] } else { palette::PLASTERS[look % 4] }
}

/// A solid that lies just inside the walls.
pub fn occluder(house: &Thing) -> Option<OccluderMesh> {
    const INSET: f32 = 0.02;
    let plan = HousePlan::new(house);
    let ends = [INSET - plan.half.x, plan.half.x - INSET].map(|x| plan.gable(x, INSET));
    // Turned by swapping axes: a rotation would round, and the faces would no longer be quite flat.
    let turned = |p: &Vec3| if plan.turn == Quat::IDENTITY { *p } else { vec3(p.z, p.y, -p.x) };
    let sides = (0..5).flat_map(|n| [n, (n + 1) % 5, (n + 1) % 5 + 5, n, (n + 1) % 5 + 5, n + 5]);
    let caps = (2..5).flat_map(|n| [0, n, n - 1, 5, n + 4, n + 5]);
    let positions: Vec<Vec3> = ends.as_flattened().iter().map(turned).collect();
    OccluderMesh::new(&positions, &sides.chain(caps).collect::<Vec<_>>(), false).ok()
}

pub fn house(builder: &mut MeshBuilder, house: &Thing) {
    let (plan, look) = (HousePlan::new(house), usize::from(house.variant >> 1));
    let is_thatched = house.kind == ThingKind::ThatchedHouse;
    set_burning(builder, house);
    builder.transform = Affine3A::from_quat(plan.turn);
    let [west, east] = [-plan.half.x, plan.half.x].map(|x| plan.gable(x, 0.0));
    let plaster = wall_color(house);
    for n in 0..4 {
        builder.wide_panel([west[n], west[n + 1], east[n + 1], east[n]], BAYS, plaster);
    }
    builder.panel(&east, plaster);
    builder.panel(&[4, 3, 2, 1, 0].map(|n| west[n]), plaster);

    // The roof is laid in courses, each a little proud of the one below.
    let (roof, thickness) =
        if is_thatched { (palette::THATCH, 0.42) } else { (palette::SHINGLES[look / 4 % 2], 0.16) };
    for (side, course) in
        [0.0, PI].into_iter().flat_map(|side| (0..COURSES).map(move |n| (side, n)))
    {
        builder.transform = Affine3A::from_quat(plan.turn * Quat::from_rotation_y(side));
        let [upper, lower] =
            [course, course + 1].map(|n| f32::from(n) / f32::from(COURSES) * (plan.half.y + 0.55));
        let section = |x: f32| {
            [(upper, 0.01), (upper, thickness), (lower, thickness + 0.09), (lower, 0.01)]
                .map(|(z, up)| vec3(x, plan.ridge() - z * ROOF_PITCH + up, z))
        };
        let color =
            palette::shade(roof, 0.86 + ((look + usize::from(course) * 3) % 5) as f32 * 0.04);
        let ends =
            [-plan.half.x - VERGE_METRES, -plan.half.x, plan.half.x, plan.half.x + VERGE_METRES];
        let [west, inner_west, inner_east, east] = ends.map(section);
        let side =
            |a: &[Vec3; 4], b: &[Vec3; 4], n: usize| [a[n], a[(n + 1) % 4], b[(n + 1) % 4], b[n]];
        // Its upper edge is hidden by the course above, and its underside by the walls, but for the overhang.
        [1, 2].into_iter().for_each(|n| builder.face(&side(&west, &east, n), color));
        builder.face(&east, color);
        builder.face(&[3, 2, 1, 0].map(|n| west[n]), color);
        if course + 1 == COURSES {
            builder.face(&side(&west, &east, 3), color);
        } else {
            builder.face(&side(&west, &inner_west, 3), color);
            builder.face(&side(&inner_east, &east, 3), color);
        }
    }
    if house.kind != ThingKind::Barn {
        let chimney = vec3(0.7, 2.2, 0.7);
        builder.cuboid(vec3(plan.half.x * 0.4, plan.ridge(), 0.8), chimney, palette::STONE);
    }

    for quarter in 0..4 {
        let wall = Wall::new(builder, house, quarter);
        for (centre, opening) in wall.openings() {
            let (size, color) = match opening {
                Opening::Door(size) => (size, wall.shutters),
                Opening::Window { is_lit: true } => (WINDOW, palette::LAMPLIGHT),
                Opening::Window { is_lit: false } => (WINDOW, [44, 54, 76]),
            };
            builder.is_emissive = color == palette::LAMPLIGHT;
            builder.shading = if size == WINDOW { shading::GLASS } else { shading::of(house) };
            builder.face(&wall.outline(centre, size, 0.03), color);
        }
    }
}

/// The timbers, sills and shutters of one wall. Each wall's is a mesh of its own, since a house
/// hides about half of them.
pub fn trim(builder: &mut MeshBuilder, house: &Thing, quarter: u8) {
    let wall = Wall::new(builder, house, quarter);
    let mut block = |centre: Vec2, size: Vec2, proud: f32, color: Rgb| {
        builder.face(&wall.outline(centre, size, proud), color);
        builder.loft(&wall.outline(centre, size, 0.0), &wall.outline(centre, size, proud), color);
    };
    let (length, eaves) = (2.0 * wall.half.x, wall.eaves);
    block(vec2(0.0, PLINTH_METRES - 0.45), vec2(length, 0.9), 0.11, palette::STONE);
    let floors = (1..).map(|n| n as f32 * STOREY_METRES + 0.1).take_while(|y| *y < eaves - 1.0);
    for storey in floors.chain([eaves - 0.1]) {
        block(vec2(0.0, storey), vec2(length, 0.2), 0.08, palette::BEAM);
    }
    for post in [-1.0, -1.0 / 3.0, 1.0 / 3.0, 1.0] {
        let centre = vec2(post * (wall.half.x - 0.1), (eaves + PLINTH_METRES) / 2.0);
        block(centre, vec2(0.2, (eaves - PLINTH_METRES).abs() - 0.02), 0.06, palette::BEAM);
    }
    for (centre, opening) in wall.openings() {
        if let Opening::Door(size) = opening {
            block(centre, size, 0.14, wall.shutters);
            for rail in [-0.3, 0.3] {
                let color = palette::shade(wall.shutters, 0.72);
                block(centre + Vec2::Y * size.y * rail, vec2(size.x * 0.9, 0.14), 0.16, color);
            }
            block(centre + Vec2::X * size.x * 0.36, vec2(0.05, 0.16), 0.19, palette::BRASS);
            let lintel = vec2(size.x + 0.35, 0.16);
            block(centre + Vec2::Y * (size.y / 2.0 + 0.1), lintel, 0.3, palette::BEAM);
            continue;
        }
        block(centre, WINDOW.with_x(0.05), 0.05, palette::BEAM);
        block(centre, WINDOW.with_y(0.04), 0.045, palette::BEAM);
        block(centre - Vec2::Y * 0.47, vec2(0.9, 0.09), 0.16, palette::BEAM);
        for side in [-0.5, 0.5] {
            block(centre + Vec2::X * side, vec2(0.32, 0.86), 0.07, wall.shutters);
        }
    }
}

enum Opening {
    Door(Vec2),
    Window { is_lit: bool },
}

/// One of the four walls, seen as the one that looks along +z.
struct Wall {
    /// Half its length, and its distance from the centre.
    half: Vec2,
    eaves: f32,
    has_door: bool,
    is_barn: bool,
    has_light: bool,
    shutters: Rgb,
    rng: HashRng,
}

impl Wall {
    /// Also turns the builder to face it.
    fn new(builder: &mut MeshBuilder, house: &Thing, quarter: u8) -> Self {
        let (plan, is_long) = (HousePlan::new(house), quarter.is_multiple_of(2));
        set_burning(builder, house);
        builder.transform =
            Affine3A::from_quat(plan.turn * Quat::from_rotation_y(f32::from(quarter) * FRAC_PI_2));
        Self {
            half: if is_long { plan.half } else { plan.half.yx() },
            eaves: plan.eaves,
            has_door: is_long,
            is_barn: house.kind == ThingKind::Barn,
            has_light: house.traits.gives_light,
            shutters: palette::SHUTTERS[usize::from(house.variant) / 16 % 4],
            rng: HashRng::new(house.variant.into(), Stream::named("windows").with(quarter.into())),
        }
    }

    /// The corners of a rectangle that stands `proud` metres out from the wall.
    fn outline(&self, centre: Vec2, size: Vec2, proud: f32) -> [Vec3; 4] {
        QUAD_CORNERS.map(|at| (centre + at * size / 2.0).extend(self.half.y + proud))
    }

    fn openings(&self) -> impl Iterator<Item = (Vec2, Opening)> {
        let (mut rng, storeys) = (self.rng.clone(), ((self.eaves / STOREY_METRES) as u8).min(3));
        let bays = (0..storeys).flat_map(|storey| [-1.0, 0.0, 1.0].map(|bay| (storey, bay)));
        bays.filter_map(move |(storey, bay)| {
            if self.has_door && storey == 0 && bay == 0.0 {
                let barn_door = BARN_DOOR.min(vec2(self.half.x, self.eaves - 0.3));
                let size = if self.is_barn { barn_door } else { DOOR };
                return Some((Vec2::Y * (size.y / 2.0 - 0.05), Opening::Door(size)));
            } else if self.is_barn {
                return None;
            }
            let height = 1.55 + f32::from(storey) * (STOREY_METRES - 0.15);
            let centre = vec2(bay * self.half.x * 2.0 / 3.0, height);
            rng.chance(3, 4)
                .then(|| (centre, Opening::Window { is_lit: rng.chance(3, 5) && self.has_light }))
        })
    }
}

/// Makes the faces that follow char with the cells under the house.
fn set_burning(builder: &mut MeshBuilder, house: &Thing) {
    builder.shading = shading::of(house);
    builder.footprint = (house.metres().xz() / 2.0 - 0.9).max(Vec2::ZERO);
}

pub fn ruin(builder: &mut MeshBuilder, house: &Thing) {
    let (half, mut rng) =
        (house.metres() / 2.0, HashRng::new(house.variant.into(), Stream::named("ruins")));
    set_burning(builder, house);
    for quarter in 0..4u8 {
        let half = if quarter % 2 == 0 { half.xz() } else { half.zx() };
        builder.transform = Affine3A::from_rotation_y(f32::from(quarter) * FRAC_PI_2);
        for bay in [-0.75, -0.25, 0.25, 0.75] {
            let size = vec3(half.x / 2.0, rng.between(1.2, 3.6), rng.between(0.25, 0.4));
            builder.cuboid(vec3(bay * half.x, 0.1, half.y - 0.22), size, palette::CHAR);
        }
        let post = vec3(0.22, rng.between(4.0, 9.0), 0.22);
        builder.cuboid(vec3(half.x - 0.3, 0.0, half.y - 0.3), post, palette::CHAR);
    }
    builder.lathe(Vec3::ZERO, &[(half.x.min(half.z), 0.0), (0.0, 1.0)], 5, palette::CHAR);
    if matches!(house.kind, ThingKind::ThatchedHouse | ThingKind::TimberHouse) {
        builder.shading = shading::INERT;
        let chimney = vec3(0.7, 2.0 * half.y + 2.0, 0.7);
        builder.cuboid(vec3(1.2, half.y, 0.8), chimney, palette::shade(palette::STONE, 0.5));
    }
}
