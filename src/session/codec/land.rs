//! Chunks of land as bytes. A session holds them so that it can be watched after the
//! level's files are gone, or the generator has changed.

use bevy::math::IVec2;
use strum::VariantArray;

use super::deltas::{put_key, take_key};
use super::wire::{Cursor, Malformed, Put};
use crate::fire::MaterialId;
use crate::world::{Catalogue, Chunk, ChunkKey, Collider, Cover, MAX_THING_METRES, QUADS};
use crate::world::{Thing, ThingKind, Traits};

/// The chunk that owns a thing is at most this many chunks from any other that lists it.
const MAX_OWNER_CHUNKS: u32 = 8;
const THING_FIELDS: usize = 15;

/// The height that would carry on the plane of the three before it.
fn predicted(heights: &[[i32; QUADS + 1]; QUADS + 1], x: usize, z: usize) -> i32 {
    let at = |back_x: usize, back_z: usize| {
        x.checked_sub(back_x).zip(z.checked_sub(back_z)).map_or(0, |(x, z)| heights[z][x])
    };
    at(1, 0).wrapping_add(at(0, 1)).wrapping_sub(at(1, 1))
}

fn vertices() -> impl Iterator<Item = (usize, usize)> {
    (0..=QUADS).flat_map(|z| (0..=QUADS).map(move |x| (x, z)))
}

pub fn put_chunk(out: &mut Vec<u8>, key: ChunkKey, chunk: &Chunk) {
    put_key(out, key);
    for (x, z) in vertices() {
        out.put_signed(chunk.heights[z][x].wrapping_sub(predicted(&chunk.heights, x, z)).into());
    }
    out.extend(chunk.cover.as_flattened().iter().map(|cover| *cover as u8));
    out.put_unsigned(chunk.all_things().count() as u64);
    let mut last = [0; THING_FIELDS];
    for fields in chunk.all_things().map(fields) {
        out.put_changes(&std::mem::replace(&mut last, fields), &fields);
    }
}

pub fn take_chunk(bytes: &mut Cursor, format_version: u32) -> Result<(ChunkKey, Chunk), Malformed> {
    let key = take_key(bytes)?;
    let (things, overlapping) = (Vec::new(), Vec::new());
    let mut chunk =
        Chunk { heights: [[0; _]; _], cover: [[Cover::Grass; _]; _], things, overlapping };
    for (x, z) in vertices() {
        chunk.heights[z][x] = match predicted(&chunk.heights, x, z).wrapping_add(bytes.signed()?) {
            height if format_version == 1 => (height as i16).into(),
            height if (-Chunk::MAX_HEIGHT..=Chunk::MAX_HEIGHT).contains(&height) => height,
            _ => return Err(Malformed),
        };
    }
    for cover in chunk.cover.as_flattened_mut() {
        *cover = bytes.one_of(Cover::VARIANTS)?;
    }
    let mut fields = [0; THING_FIELDS];
    for _ in 0..bytes.count(Chunk::MAX_THINGS)? {
        let thing = match format_version {
            1 => take_first_thing(bytes)?,
            _ => bytes.changes(&mut fields).and_then(|()| thing(fields).ok_or(Malformed))?,
        };
        if thing.owner_offset() == IVec2::ZERO {
            &mut chunk.things
        } else {
            &mut chunk.overlapping
        }
        .push(thing);
    }
    Ok((key, chunk))
}

/// As format version 1 has it.
fn take_first_thing(bytes: &mut Cursor) -> Result<Thing, Malformed> {
    let kind = bytes.one_of(&ThingKind::VARIANTS[..=ThingKind::Barrel as usize])?;
    let [x, z, width, height, depth, variant] = bytes.array()?;
    Ok(Catalogue::bundled().with_generated_traits(Thing::in_eighths(
        kind,
        [x, z],
        [width, height, depth],
        variant,
    )))
}

fn materials() -> impl Iterator<Item = Option<MaterialId>> {
    [None].into_iter().chain((0..).map_while(MaterialId::new).map(Some))
}

/// Those that change most often come first, which keeps a mask of changes short.
fn fields(thing: &Thing) -> [i64; THING_FIELDS] {
    let Thing { kind, place: [x, z], size, scale, facing, lift, variant, model, traits } = *thing;
    let [width, height, depth] = size.map(i64::from);
    let flags = [
        traits.occludes,
        traits.counts,
        traits.gives_light,
        traits.gives_water,
        traits.levels_ground,
    ];
    let flags = flags.into_iter().rev().fold(0, |bits, is_set| bits << 1 | i64::from(is_set));
    let material = materials().position(|material| material == traits.material).unwrap_or(0);
    [
        x.into(),
        z.into(),
        width,
        height,
        depth,
        variant.into(),
        kind as i64,
        material as i64,
        traits.collider as i64,
        flags,
        facing.into(),
        scale.into(),
        lift.into(),
        model.into(),
        traits.group.into(),
    ]
}

fn thing(fields: [i64; THING_FIELDS]) -> Option<Thing> {
    fn fit<T: TryFrom<i64>>(field: i64) -> Option<T> {
        field.try_into().ok()
    }
    let [
        x,
        z,
        width,
        height,
        depth,
        variant,
        kind,
        material,
        collider,
        flags,
        facing,
        scale,
        lift,
        model,
        group,
    ] = fields;
    let [occludes, counts, gives_light, gives_water, levels_ground] =
        [0, 1, 2, 3, 4].map(|bit| flags >> bit & 1 == 1);
    let (material, collider) =
        (materials().nth(fit(material)?)?, *Collider::VARIANTS.get(fit::<usize>(collider)?)?);
    let thing = Thing {
        kind: *ThingKind::VARIANTS.get(fit::<usize>(kind)?)?,
        place: [fit(x)?, fit(z)?],
        size: [fit(width)?, fit(height)?, fit(depth)?],
        scale: fit(scale)?,
        facing: fit(facing)?,
        lift: fit(lift)?,
        variant: fit(variant)?,
        model: fit(model)?,
        traits: Traits {
            material,
            collider,
            group: fit(group)?,
            occludes,
            counts,
            gives_light,
            gives_water,
            levels_ground,
        },
    };
    // Rounding may take a thing a little past the limit of a level.
    let is_sound = thing
        .owner_offset()
        .to_array()
        .iter()
        .all(|chunks| chunks.unsigned_abs() <= MAX_OWNER_CHUNKS)
        && thing.metres().min_element() > 0.0
        && (thing.metres() / thing.factor().min(1.0)).max_element() <= 2.0 * MAX_THING_METRES;
    is_sound.then_some(thing)
}
