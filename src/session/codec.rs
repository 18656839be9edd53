//! Inputs and frames as bytes. Each `put_` has a `take_` beside it.

use std::sync::Arc;

use bytemuck::{cast_slice, cast_slice_mut};

use super::format::OverLimit;
use super::wire::{Cursor, Malformed, Put};
use crate::fire::{Cell, TILE_CELLS};
use crate::sim::{Actor, Buttons, Command, Frame, PARTS, Patch, PatchMap};
use crate::sim::{MAX_ECHOES, Order, Steering, Switch, Tape, TickInput, Tool};
use crate::world::{ChunkKey, WORLD_METRES};

const MAX_COMMANDS: usize = 64;
/// The kind of command that is followed by a tape.
const ECHO: u64 = 9;
const MAX_ACTORS: usize = 65_536;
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

fn numbers<T: bytemuck::Pod>(fields: &T) -> &[i64] {
    cast_slice(std::slice::from_ref(fields))
}

fn numbers_mut<T: bytemuck::Pod>(fields: &mut T) -> &mut [i64] {
    cast_slice_mut(std::slice::from_mut(fields))
}

pub(super) fn put_input(out: &mut Vec<u8>, input: &TickInput) {
    for value in [input.forward.into(), input.right.into(), input.turn, input.pitch] {
        out.put_signed(value.into());
    }
    out.put_unsigned(input.buttons.0.into());
    out.put_unsigned(input.luck.map_or(0, |luck| u64::from(luck) + 1));
    out.put_unsigned((input.commands.len() + input.echoes.len()) as u64);
    for command in &input.commands {
        let (kind, a, b) = match *command {
            Command::Tool(tool) => (0, tool.into(), 0),
            Command::Switch(switch, on) => (1, switch as i64, on.into()),
            Command::Travel(cell) => (2, cell.x, cell.z),
            Command::Wind { centimetres_per_second, toward_degrees } => {
                (3, centimetres_per_second.into(), toward_degrees.into())
            }
            Command::DrynessPercent(percent) => (4, percent.into(), 0),
            Command::MinuteOfDay(minute) => (5, minute.into(), 0),
            Command::FireSpeed(speed) => (6, speed.into(), 0),
            Command::Interact => (7, 0, 0),
            Command::Order(order) => (8, order as i64, 0),
        };
        out.put_unsigned(kind);
        out.put_signed(a);
        out.put_signed(b);
    }
    input.echoes.iter().for_each(|tape| put_tape(out, tape));
}

/// It begins as a command does, with the lengths of its two lists.
fn put_tape(out: &mut Vec<u8>, tape: &Tape) {
    out.put_unsigned(ECHO);
    out.put_signed(tape.steering.len() as i64);
    out.put_signed(tape.path.len() as i64);
    for &Steering { forward, right, turn, pitch, buttons, tool, interacts, order } in &tape.steering
    {
        let moves = [forward.into(), right.into(), turn, pitch, buttons.0.into()].map(i64::from);
        let [tool, order] = [tool, order.map(|order| order as u8)]
            .map(|number| number.map_or(0, |number| i64::from(number) + 1));
        out.put_changes(&[0; 8], &[&moves[..], &[tool, interacts.into(), order]].concat());
    }
    for (before, feet) in [[0; 3]].iter().chain(&tape.path).zip(&tape.path) {
        out.put_changes(before, feet);
    }
}

fn take_tape(bytes: &mut Cursor, ticks: i64, points: i64) -> Result<Tape, Malformed> {
    let (ticks, points, mut tape) = (ticks as usize, points as usize, Tape::default());
    if ticks > Tape::MAX_TICKS || points > 2 + ticks / Tape::PATH_TICKS as usize {
        return Err(Malformed);
    }
    for _ in 0..ticks {
        let mut fields = [0; 8];
        bytes.changes(&mut fields)?;
        let [forward, right, turn, pitch, buttons, tool, interacts, order] = fields;
        let number = |field: i64| (field as usize).wrapping_sub(1);
        tape.steering.push(Steering {
            forward: forward as i8,
            right: right as i8,
            turn: turn as i16,
            pitch: pitch as i16,
            buttons: Buttons(buttons as u8),
            tool: Tool::ALL.get(number(tool)).map(|tool| *tool as u8),
            interacts: interacts != 0,
            order: Order::ALL.get(number(order)).copied(),
        });
    }
    let mut feet = [0; 3];
    for _ in 0..points {
        bytes.changes(&mut feet)?;
        check_range(&feet, 0)?;
        tape.path.push(feet);
    }
    Ok(tape)
}

pub(super) fn take_input(bytes: &mut Cursor) -> Result<TickInput, Malformed> {
    let mut input = TickInput {
        forward: bytes.signed()?,
        right: bytes.signed()?,
        turn: bytes.signed()?,
        pitch: bytes.signed()?,
        buttons: Buttons(bytes.unsigned()?),
        luck: bytes.unsigned::<u64>()?.checked_sub(1).map(|luck| luck as u32),
        ..TickInput::default()
    };
    for _ in 0..bytes.count(MAX_COMMANDS)? {
        let (kind, a, b): (u64, i64, i64) = (bytes.unsigned()?, bytes.signed()?, bytes.signed()?);
        if kind == ECHO {
            let has_room = input.echoes.len() < MAX_ECHOES.into();
            input
                .echoes
                .push(Arc::new(take_tape(bytes, a, b).ok().filter(|_| has_room).ok_or(Malformed)?));
        }
        // One that later rules added is left out, so that such a session can still be watched.
        input.commands.extend(match kind {
            0 => Tool::ALL.get(a as usize).map(|tool| tool.equip()),
            1 => Switch::ALL.get(a as usize).map(|switch| Command::Switch(*switch, b != 0)),
            2 => Some(Command::Travel(Cell::new(a, b))),
            3 => Some(Command::Wind { centimetres_per_second: a as u16, toward_degrees: b as u16 }),
            4 => Some(Command::DrynessPercent(a as u8)),
            5 => Some(Command::MinuteOfDay(a as u16)),
            6 => Some(Command::FireSpeed(a as u16)),
            7 => Some(Command::Interact),
            8 => Order::ALL.get(a as usize).copied().map(Command::Order),
            _ => None,
        });
    }
    Ok(input)
}

pub(super) type Hashes = [u32; PARTS.len()];

/// A mask of the hashes that changed, then those.
pub(super) fn put_hashes(out: &mut Vec<u8>, old: Hashes, new: Hashes) {
    let changed = (0..new.len()).filter(|part| old[*part] != new[*part]);
    out.push(changed.clone().fold(0, |mask, part| mask | 1 << part));
    out.extend(changed.flat_map(|part| new[part].to_le_bytes()));
}

pub(super) fn take_hashes(bytes: &mut Cursor, mut hashes: Hashes) -> Result<Hashes, Malformed> {
    let [mask] = bytes.array()?;
    for part in (0..8).filter(|part| mask >> part & 1 == 1) {
        let hash = u32::from_le_bytes(bytes.array()?);
        hashes.get_mut(part).into_iter().for_each(|slot| *slot = hash);
    }
    Ok(hashes)
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Against {
    /// A delta: only what differs from the tick before.
    LastTick,
    /// A key frame: everything, but for the patches that are as in the last key frame.
    LastKey,
}

/// Where a frame's bytes are from, and what is wanted of them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reading {
    /// They were made or checked here, so no limit applies.
    Own,
    File,
    /// The same, but its patches are only checked, and not kept.
    FileWithoutLayers,
}

fn only_layers(frame: &Frame) -> Frame {
    Frame {
        burn: frame.burn.clone(),
        arrivals: frame.arrivals.clone(),
        soil: frame.soil.clone(),
        ..Frame::default()
    }
}

/// A key frame, against the one before, and whether a file can hold it.
pub(super) fn key_changes(last_key: &Frame, key: &Frame) -> (Vec<u8>, Result<(), OverLimit>) {
    let mut changes = Vec::new();
    let fits = put_frame(&mut changes, last_key, key, Against::LastKey);
    (changes, fits)
}

/// Any frame is written whole. The error says that a file cannot hold this one.
pub(super) fn put_frame(
    out: &mut Vec<u8>,
    old: &Frame,
    new: &Frame,
    against: Against,
) -> Result<(), OverLimit> {
    let blank = only_layers(old);
    let old = if against == Against::LastKey { &blank } else { old };
    out.put_changes(numbers(&old.gauges), numbers(&new.gauges));

    // Both lists are in order of id, so one pass finds what came, went and changed.
    let (mut last_id, mut is_in_range) = (0, check_range(numbers(&new.gauges), 0).is_ok());
    let mut put_actor = |id: i64, change: Option<(&Actor, &Actor)>| {
        let gap = (id - std::mem::replace(&mut last_id, id)) as u64;
        out.put_unsigned(gap << 1 | u64::from(change.is_none()));
        if let Some((old, new)) = change {
            out.put_changes(&numbers(old)[1..], &numbers(new)[1..]);
            is_in_range &= check_range(numbers(new), 2).is_ok();
        }
    };
    let mut before = old.actors.iter().peekable();
    for actor in &new.actors {
        while let Some(gone) = before.next_if(|old| old.id < actor.id) {
            put_actor(gone.id, None);
        }
        match before.next_if(|old| old.id == actor.id) {
            Some(old) if old == actor => {}
            old => put_actor(actor.id, Some((old.unwrap_or(&Actor::default()), actor))),
        }
    }
    before.for_each(|gone| put_actor(gone.id, None));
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
    if new.actors.len() > MAX_ACTORS {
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
pub(super) fn take_frame(
    bytes: &mut Cursor,
    frame: &mut Frame,
    against: Against,
    reading: Reading,
) -> Result<(), Malformed> {
    if against == Against::LastKey {
        *frame = only_layers(frame);
    }
    bytes.changes(numbers_mut(&mut frame.gauges))?;
    if reading != Reading::Own {
        check_range(numbers(&frame.gauges), 0)?;
    }
    take_actors(bytes, &mut frame.actors, reading)?;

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

fn take_actors(
    bytes: &mut Cursor,
    actors: &mut Vec<Actor>,
    reading: Reading,
) -> Result<(), Malformed> {
    let most = if reading == Reading::Own { usize::MAX } else { MAX_ACTORS };
    // They come and go together at the end, so that a crowd costs one pass and not one for each.
    let (mut id, mut gone, mut new) = (0i64, Vec::new(), Vec::new());
    while let code @ 1.. = bytes.unsigned::<u64>()? {
        id = id.checked_add((code >> 1) as i64).filter(|next| *next > id).ok_or(Malformed)?;
        let place = actors.binary_search_by_key(&id, |actor| actor.id);
        if code & 1 == 1 {
            gone.push(place.map(|_| id).map_err(|_| Malformed)?);
            continue;
        }
        let actor = match place {
            Ok(index) => &mut actors[index],
            Err(_) if new.len() == most => return Err(Malformed),
            Err(_) => new.push_mut(Actor { id, ..Actor::default() }),
        };
        bytes.changes(&mut numbers_mut(actor)[1..])?;
        if reading != Reading::Own {
            check_range(numbers(actor), 2)?;
        }
    }
    if !gone.is_empty() {
        actors.retain(|actor| gone.binary_search(&actor.id).is_err());
    }
    if !new.is_empty() {
        actors.append(&mut new);
        actors.sort_by_key(|actor| actor.id);
    }
    (actors.len() <= most).then_some(()).ok_or(Malformed)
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
fn check_range(fields: &[i64], x: usize) -> Result<(), Malformed> {
    let max =
        |index: usize| if index == x || index == x + 2 { MAX_METRES << 10 } else { MAX_VALUE };
    let is_valid = (0..).zip(fields).all(|(index, value)| value.unsigned_abs() <= max(index));
    is_valid.then_some(()).ok_or(Malformed)
}

pub(super) fn put_key(out: &mut Vec<u8>, key: ChunkKey) {
    out.put_signed(key.x);
    out.put_signed(key.z);
}

pub(super) fn take_key(bytes: &mut Cursor) -> Result<ChunkKey, Malformed> {
    let key = ChunkKey { x: bytes.signed()?, z: bytes.signed()? };
    let chunks = key.x.unsigned_abs().max(key.z.unsigned_abs());
    (chunks <= MAX_METRES / 32).then_some(key).ok_or(Malformed)
}
