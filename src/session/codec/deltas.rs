//! Delta-encodes a packed frame, so that only what differs from the previous frame is stored.
//!
//! Fields are written as differences under a mask, so a row that did not change costs nothing. A key
//! frame is the same, against a frame that is blank but for the layers of the last key frame.

use super::encodings::LENGTH_BITS;
use super::packing::PackedFrame;
use super::row::{POSITION, Row};
use super::wire::{Cursor, Malformed, OverLimit, Put};
use crate::fire::TILE_CELLS;
use crate::frame::{Patch, PatchMap};
use crate::world::{ChunkKey, WORLD_METRES};

/// A key frame follows every tick that is a multiple of this.
pub const KEY_TICKS: u64 = 600;
const MAX_ROWS: usize = 65_536;
/// Those of one layer that change in one frame.
const MAX_PATCHES: usize = 16_384;
/// The count of the burn's patches has this added for each named layer that follows them.
const PER_LAYER: usize = 32_768;
const MAX_LAYERS: usize = 16;
const MAX_NAME_BYTES: usize = 32;
/// The burn is a named layer when it has too many patches for its own count, which no file can have.
const BURN: &[u8] = b"burn";
const ARRIVALS: &[u8] = b"arrivals";
const SOIL: &[u8] = b"soil";
/// A little past the world's edge, which leaves the view room to add to any place it is given.
const MAX_METRES: u64 = WORLD_METRES as u64 / 100 * 101;
/// For every number in a frame but an x or a z.
const MAX_VALUE: u64 = 1 << 40;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Against {
    /// A delta: only what differs from the tick before.
    LastTick,
    /// A key frame: everything, but for the patches that are as in the last key frame.
    LastKey,
}

/// Where a frame's bytes are from, and what is wanted of them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reading {
    /// They were made or checked here, so no limit applies.
    Own,
    File,
    /// The same, but its patches are only checked, and not kept.
    FileWithoutLayers,
}

fn only_layers(frame: &PackedFrame) -> PackedFrame {
    PackedFrame {
        burn: frame.burn.clone(),
        arrivals: frame.arrivals.clone(),
        soil: frame.soil.clone(),
        ..PackedFrame::default()
    }
}

/// A key frame, against the one before, and whether a file can hold it.
pub fn key_changes(last_key: &PackedFrame, key: &PackedFrame) -> (Vec<u8>, Result<(), OverLimit>) {
    let mut changes = Vec::new();
    let fits = put_frame(&mut changes, last_key, key, Against::LastKey);
    (changes, fits)
}

/// Any frame is written whole. The error says that a file cannot hold this one.
pub fn put_frame(
    out: &mut Vec<u8>,
    old: &PackedFrame,
    new: &PackedFrame,
    against: Against,
) -> Result<(), OverLimit> {
    let blank = only_layers(old);
    let old = if against == Against::LastKey { &blank } else { old };
    out.put_changes(&old.status, &new.status);

    // Both lists are in order of id, so one pass finds what came, went and changed.
    let (mut last_id, mut is_in_range) = (0, check_range(&new.status, 0).is_ok());
    let mut put_row = |id: i64, change: Option<(&Row, &Row)>| {
        let gap = (id - std::mem::replace(&mut last_id, id)) as u64;
        out.put_unsigned(gap << 1 | u64::from(change.is_none()));
        if let Some((old, new)) = change {
            out.put_changes(&old.fields, &new.fields);
            is_in_range &= check_range(&new.fields, POSITION).is_ok();
        }
    };
    let mut before = old.rows.iter().peekable();
    for row in &new.rows {
        while let Some(gone) = before.next_if(|old| old.id < row.id) {
            put_row(gone.id, None);
        }
        match before.next_if(|old| old.id == row.id) {
            Some(old) if old == row => {}
            old => put_row(row.id, Some((old.unwrap_or(&Row::default()), row))),
        }
    }
    before.for_each(|gone| put_row(gone.id, None));
    out.put_unsigned(0);

    let mut burn = changed_patches(&old.burn, &new.burn);
    let mut layers = vec![
        (ARRIVALS, changed_patches(&old.arrivals, &new.arrivals)),
        (SOIL, changed_patches(&old.soil, &new.soil)),
    ];
    let most_patches = layers.iter().map(|(_, patches)| patches.len()).fold(burn.len(), usize::max);
    if burn.len() >= PER_LAYER {
        layers.push((BURN, std::mem::take(&mut burn)));
    }
    layers.retain(|(_, patches)| !patches.is_empty());
    out.put_unsigned((burn.len() + PER_LAYER * layers.len()) as u64);
    put_patches(out, burn, against);
    for (name, patches) in layers {
        out.put_unsigned(name.len() as u64);
        out.extend(name);
        out.put_unsigned(patches.len() as u64);
        put_patches(out, patches, against);
    }
    if new.rows.len() > MAX_ROWS {
        Err(OverLimit("a frame is over the limit of 65,536 actors"))
    } else if most_patches > MAX_PATCHES {
        Err(OverLimit("the fire changes more than the limit of 16,384 squares of 32 m at once"))
    } else if !is_in_range {
        Err(OverLimit("something has gone beyond the edge of the world"))
    } else {
        Ok(())
    }
}

type Changed<'a> = Vec<(ChunkKey, Option<&'a Patch>, &'a Patch)>;

fn changed_patches<'a>(old: &'a PatchMap, new: &'a PatchMap) -> Changed<'a> {
    new.changes_since(old).filter(|(_, old, new)| *old != Some(*new)).collect()
}

fn put_patches(out: &mut Vec<u8>, patches: Changed, against: Against) {
    for (key, old, new) in patches {
        put_key(out, key);
        match against {
            Against::LastKey => out.extend(new),
            Against::LastTick => put_patch_changes(out, old.unwrap_or(&[0; TILE_CELLS]), new),
        }
    }
}

fn put_patch_changes(out: &mut Vec<u8>, old: &Patch, new: &Patch) {
    let mut next = 0;
    for (word, (old, new)) in old.as_chunks::<8>().0.iter().zip(new.as_chunks::<8>().0).enumerate()
    {
        let mut differences = u64::from_le_bytes(*old) ^ u64::from_le_bytes(*new);
        while differences != 0 {
            let byte = differences.trailing_zeros() as usize / 8;
            out.put_unsigned((word * 8 + byte + 1 - next) as u64);
            out.push(new[byte].wrapping_sub(old[byte]));
            next = word * 8 + byte + 1;
            differences &= !(0xff << (8 * byte));
        }
    }
    out.put_unsigned(0);
}

/// Turns the earlier frame into the later one, but for its tick.
pub fn take_frame(
    bytes: &mut Cursor,
    frame: &mut PackedFrame,
    against: Against,
    reading: Reading,
) -> Result<(), Malformed> {
    if against == Against::LastKey {
        *frame = only_layers(frame);
    }
    bytes.changes(&mut frame.status)?;
    if reading != Reading::Own {
        check_range(&frame.status, 0)?;
    }
    take_rows(bytes, &mut frame.rows, reading)?;

    let counts = bytes.count(PER_LAYER * (MAX_LAYERS + 1) - 1)?;
    take_patches(bytes, &mut frame.burn, counts % PER_LAYER, against, reading)?;
    for _ in 0..counts / PER_LAYER {
        let length = bytes.count(MAX_NAME_BYTES)?;
        let layer = match bytes.bytes(length)? {
            BURN if reading == Reading::Own => &mut *frame.burn,
            ARRIVALS => &mut *frame.arrivals,
            SOIL => &mut *frame.soil,
            // One that a later release added is read and dropped.
            _ => &mut PatchMap::default(),
        };
        let count = bytes.unsigned()?;
        take_patches(bytes, layer, count, against, reading)?;
    }
    Ok(())
}

fn take_rows(bytes: &mut Cursor, rows: &mut Vec<Row>, reading: Reading) -> Result<(), Malformed> {
    let most = if reading == Reading::Own { usize::MAX } else { MAX_ROWS };
    // They come and go together at the end, so that a crowd costs one pass and not one for each.
    let (mut id, mut gone, mut new) = (0i64, Vec::new(), Vec::new());
    while let code @ 1.. = bytes.unsigned::<u64>()? {
        id = id
            .checked_add((code >> 1) as i64)
            .filter(|next| (id + 1..=MAX_VALUE as i64).contains(next))
            .ok_or(Malformed)?;
        let place = rows.binary_search_by_key(&id, |row| row.id);
        if code & 1 == 1 {
            gone.push(place.map(|_| id).map_err(|_| Malformed)?);
            continue;
        }
        let row = match place {
            Ok(index) => &mut rows[index],
            Err(_) if new.len() == most => return Err(Malformed),
            Err(_) => new.push_mut(Row { id, ..Row::default() }),
        };
        bytes.changes(&mut row.fields)?;
        if reading != Reading::Own {
            check_range(&row.fields, POSITION)?;
        }
    }
    if !gone.is_empty() {
        rows.retain(|row| gone.binary_search(&row.id).is_err());
    }
    if !new.is_empty() {
        rows.append(&mut new);
        rows.sort_by_key(|row| row.id);
    }
    (rows.len() <= most).then_some(()).ok_or(Malformed)
}

fn take_patches(
    bytes: &mut Cursor,
    map: &mut PatchMap,
    count: usize,
    against: Against,
    reading: Reading,
) -> Result<(), Malformed> {
    if count > MAX_PATCHES && reading != Reading::Own {
        return Err(Malformed);
    }
    for _ in 0..count {
        let key = take_key(bytes)?;
        let mut patch = *map.cells(key);
        if against == Against::LastKey {
            patch = bytes.array()?;
        } else {
            let mut next = 0;
            while let gap @ 1.. = bytes.count(TILE_CELLS - next)? {
                next += gap;
                let [change] = bytes.array()?;
                patch[next - 1] = patch[next - 1].wrapping_add(change);
            }
        }
        if reading != Reading::FileWithoutLayers {
            map.set(key, patch);
        }
    }
    Ok(())
}

/// `fields[x]` and `fields[x + 2]` are a position's x and z.
pub fn check_range(fields: &[i64], x: usize) -> Result<(), Malformed> {
    let max = |index: usize| {
        if index == x || index == x + 2 { MAX_METRES << LENGTH_BITS } else { MAX_VALUE }
    };
    let is_valid = (0..).zip(fields).all(|(index, value)| value.unsigned_abs() <= max(index));
    is_valid.then_some(()).ok_or(Malformed)
}

pub fn put_key(out: &mut Vec<u8>, key: ChunkKey) {
    out.put_signed(key.x);
    out.put_signed(key.z);
}

pub fn take_key(bytes: &mut Cursor) -> Result<ChunkKey, Malformed> {
    let key = ChunkKey { x: bytes.signed()?, z: bytes.signed()? };
    let chunks = key.x.unsigned_abs().max(key.z.unsigned_abs());
    (chunks <= MAX_METRES / 32).then_some(key).ok_or(Malformed)
}
