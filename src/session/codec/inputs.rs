//! Encodes and decodes a tick's input, and the hashes of the state after that tick.

use std::sync::Arc;

use strum::EnumCount;

use super::deltas::check_range;
use super::encodings::{Encoding, Numbered, PlusOne, Position};
use super::wire::{Cursor, Malformed, Put};
use crate::fire::Cell;
use crate::frame::{Assignment, MAX_ECHOES, Order, Switch, Tool, Unit};
use crate::sim::{Buttons, Command, EchoInputs, StatePart, Steering, TickInput};

const MAX_COMMANDS: usize = 64;
/// The kind of command that is followed by an echo's inputs.
const ECHO: u64 = 9;
/// An assignment takes two commands. The first has this kind, and the start of its line.
const LINE_START: u64 = 11;
/// The second has this kind plus its unit's number, and the end.
const FIRST_UNIT: u64 = 16;

pub fn put_input(out: &mut Vec<u8>, input: &TickInput) {
    for value in [input.forward.into(), input.right.into(), input.turn, input.pitch] {
        out.put_signed(value.into());
    }
    out.put_unsigned(input.buttons.0.into());
    out.put_unsigned(
        input.sequential_draw.map_or(0, |sequential_draw| u64::from(sequential_draw) + 1),
    );
    let mut commands = Vec::new();
    for command in &input.commands {
        let numbers = match *command {
            Command::Tool(tool) => (0, tool as i64, 0),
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
            Command::DropIn(cell) => (10, cell.x, cell.z),
            Command::Assign(Assignment { unit, from, to }) => {
                commands.push((LINE_START, from.x, from.z));
                (FIRST_UNIT + unit as u64, to.x, to.z)
            }
        };
        commands.push(numbers);
    }
    out.put_unsigned((commands.len() + input.echoes.len()) as u64);
    for (kind, a, b) in commands {
        out.put_unsigned(kind);
        out.put_signed(a);
        out.put_signed(b);
    }
    input.echoes.iter().for_each(|echo| put_echo(out, echo));
}

/// It begins as a command does, with the lengths of its two lists.
fn put_echo(out: &mut Vec<u8>, echo: &EchoInputs) {
    out.put_unsigned(ECHO);
    out.put_signed(echo.steering.len() as i64);
    out.put_signed(echo.path.len() as i64);
    for &Steering { forward, right, turn, pitch, buttons, tool, interacts, order } in &echo.steering
    {
        let mut fields = [0; 8];
        let moves = [forward.into(), right.into(), turn, pitch, buttons.0.into()].map(i64::from);
        fields[..5].copy_from_slice(&moves);
        PlusOne(Numbered).pack(tool, &mut fields[5..]);
        fields[6] = interacts.into();
        PlusOne(Numbered).pack(order, &mut fields[7..]);
        out.put_changes(&[0; 8], &fields);
    }
    let mut feet = [0; 3];
    for point in &echo.path {
        let before = feet;
        Position.pack(*point, &mut feet);
        out.put_changes(&before, &feet);
    }
}

fn take_echo(bytes: &mut Cursor, ticks: i64, points: i64) -> Result<EchoInputs, Malformed> {
    let (ticks, points, mut echo) = (ticks as usize, points as usize, EchoInputs::default());
    if ticks > EchoInputs::MAX_TICKS || points > 2 + ticks / EchoInputs::PATH_TICKS as usize {
        return Err(Malformed);
    }
    for _ in 0..ticks {
        let mut fields = [0; 8];
        bytes.changes(&mut fields)?;
        let [forward, right, turn, pitch, buttons, tool, interacts, order] = fields;
        echo.steering.push(Steering {
            forward: forward as i8,
            right: right as i8,
            turn: turn as i16,
            pitch: pitch as i16,
            buttons: Buttons(buttons as u8),
            tool: PlusOne(Numbered).unpack(&[tool]),
            interacts: interacts != 0,
            order: PlusOne(Numbered).unpack(&[order]),
        });
    }
    let mut feet = [0; 3];
    for _ in 0..points {
        bytes.changes(&mut feet)?;
        check_range(&feet, 0)?;
        echo.path.push(Position.unpack(&feet));
    }
    Ok(echo)
}

pub fn take_input(bytes: &mut Cursor) -> Result<TickInput, Malformed> {
    let mut input = TickInput {
        forward: bytes.signed()?,
        right: bytes.signed()?,
        turn: bytes.signed()?,
        pitch: bytes.signed()?,
        buttons: Buttons(bytes.unsigned()?),
        sequential_draw: bytes
            .unsigned::<u64>()?
            .checked_sub(1)
            .map(|sequential_draw| sequential_draw as u32),
        ..TickInput::default()
    };
    let mut line_start = None;
    for _ in 0..bytes.count(MAX_COMMANDS)? {
        let (kind, a, b): (u64, i64, i64) = (bytes.unsigned()?, bytes.signed()?, bytes.signed()?);
        if kind == ECHO {
            let has_room = input.echoes.len() < MAX_ECHOES.into();
            input
                .echoes
                .push(Arc::new(take_echo(bytes, a, b).ok().filter(|_| has_room).ok_or(Malformed)?));
        }
        // One that later rules added is left out, so that such a session can still be watched.
        input.commands.extend(match kind {
            0 => Tool::ALL.get(a as usize).copied().map(Command::Tool),
            1 => Switch::ALL.get(a as usize).map(|switch| Command::Switch(*switch, b != 0)),
            2 => Some(Command::Travel(Cell::new(a, b))),
            3 => Some(Command::Wind { centimetres_per_second: a as u16, toward_degrees: b as u16 }),
            4 => Some(Command::DrynessPercent(a as u8)),
            5 => Some(Command::MinuteOfDay(a as u16)),
            6 => Some(Command::FireSpeed(a as u16)),
            7 => Some(Command::Interact),
            8 => Order::ALL.get(a as usize).copied().map(Command::Order),
            10 => Some(Command::DropIn(Cell::new(a, b))),
            LINE_START => {
                line_start = Some(Cell::new(a, b));
                None
            }
            FIRST_UNIT.. => {
                let unit = usize::try_from(kind - FIRST_UNIT)
                    .ok()
                    .and_then(|number| Unit::ALL.get(number));
                unit.zip(line_start).map(|(&unit, from)| {
                    Command::Assign(Assignment { unit, from, to: Cell::new(a, b) })
                })
            }
            _ => None,
        });
    }
    Ok(input)
}

pub type Hashes = [u32; StatePart::COUNT];

/// A mask of the hashes that changed, then those.
pub fn put_hashes(out: &mut Vec<u8>, old: Hashes, new: Hashes) {
    let changed = (0..new.len()).filter(|part| old[*part] != new[*part]);
    out.push(changed.clone().fold(0, |mask, part| mask | 1 << part));
    out.extend(changed.flat_map(|part| new[part].to_le_bytes()));
}

pub fn take_hashes(bytes: &mut Cursor, mut hashes: Hashes) -> Result<Hashes, Malformed> {
    let [mask] = bytes.array()?;
    for part in (0..8).filter(|part| mask >> part & 1 == 1) {
        let hash = u32::from_le_bytes(bytes.array()?);
        hashes.get_mut(part).into_iter().for_each(|slot| *slot = hash);
    }
    Ok(hashes)
}
