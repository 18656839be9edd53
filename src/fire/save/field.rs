//! Saves and loads a whole [`FireField`]: its materials, counts, embers and tiles, in that order,
//! and then its wild fuel.

use std::io::{self, Read, Write};
use std::sync::Arc;

use super::checksum::{Checksummed, FireLoadError, MAX_NUMBER, VERSION};
use super::wild_fuel::{read_wild_fuel, write_wild_fuel};
use crate::fire::heat::{Embers, HeatLayer, Tile, TileBudget, TileGround, TileState};
use crate::fire::material::SLOTS;
use crate::fire::{Cell, Ember, FireField, FireMaterial, Materials, TILE_SIDE, Terrain, TileKey};

const SIGNATURE: [u8; 8] = *b"BBFIRE\r\n";
/// No tile is further out than this, so none of its cells is beyond [`MAX_NUMBER`].
const MAX_TILE: u64 = MAX_NUMBER / TILE_SIDE as u64;

fn write_tile(out: &mut Checksummed<impl Write>, Tile { state, ground }: &Tile) -> io::Result<()> {
    [state.heat, state.fuel, state.moisture].into_iter().try_for_each(|all| out.write_u16s(all))?;
    out.write_bytes(&ground.material)?;
    out.write_bytes(bytemuck::cast_slice(&[ground.bias_x, ground.bias_z]))
}

fn read_tile(data: &mut Checksummed<impl Read>) -> Result<Tile, FireLoadError> {
    let state = TileState { heat: data.u16s()?, fuel: data.u16s()?, moisture: data.u16s()? };
    let ground = TileGround {
        material: data.bytes()?,
        bias_x: data.bytes()?.map(u8::cast_signed),
        bias_z: data.bytes()?.map(u8::cast_signed),
    };
    if ground.material.iter().any(|slot| usize::from(*slot) >= SLOTS) {
        return Err(FireLoadError::Damaged);
    }
    Ok(Tile { state: Arc::new(state), ground: Arc::new(ground) })
}

impl FireField {
    /// Writes all of the field but its [`Terrain`], at 9 kB a tile. The same field gives the same
    /// bytes on any machine. Wrap a file in a `BufWriter`.
    ///
    /// # Format
    ///
    /// This is format version 3. Version 2 lacks what the table marks with a star. A field with no fuel models has the one number 2^63 in place
    /// of the parts for wild fuel, and version 1 has nothing there. Numbers are little-endian, and 64 bits wide unless the table says otherwise.
    ///
    /// | Part | Holds |
    /// |---|---|
    /// | Start | The eight bytes `BBFIRE\r\n`; the version |
    /// | 16 materials | The six columns above |
    /// | Counts | Steps, cells burnt, embers thrown; the limits on live and warm tiles; live and waiting tiles; x and z of the tile that had the last turn |
    /// | Embers | A count. For each: x and z from, x and z to, id, the steps of its throw and its landing |
    /// | Tiles | A count. For each: x, z, 1 if it is warm; 1,024 `u16` each of heat, fuel and moisture; 1,024 bytes each of material, uphill bias in x and in z |
    /// | Wild fuel's weather | Wind along x and z in cm/s; dead and live moisture in thousandths; \* 0, or 1 plus that of herbs; \* 1 for a wind at 10 m; \* 1 if it follows the `Weather`; \* rain in percent; \* foliar moisture in thousandths; \* 1 for spotting |
    /// | \* Its tiles that were dug or sprayed | A count. For each: x and z |
    /// | Its clock | The nanoseconds of a step, and of all so far; the time in 128ths of a second; square metres burnt. A count of watched tiles, each as x, z and radius. |
    /// | Its fire on the way | A count. For each: x and z to, the metres along x and z from its start, the time it is due, and 1 for a leap |
    /// | \* Its firebrands | The seed, and a count. For each: x, z and the time it is due |
    /// | Its pages | A count. For each: x, z, 1 if coarse; 1,024 `u32` times; 32 `u32` of bits for burnt cells, and 32 for refined ones; 1,024 fuel codes; 1,024 `i16` each of gradient in x and z, in 1,024ths; \* 1,024 `u16` of the wind's share under a canopy, in 65,536ths, or 0 for none; \* for each cell, eight bytes: the crowns' base in 10 cm, depth in 50 cm and density in 10 g/m³, the terrain wind's change xx, xz and zz in signed 128ths, and the gaps along x and z in metres; \* 1,024 `u16` of flame length in cm; \* 1,024 bytes of `FireType` |
    /// | Checksum | `Stream::default()`, `with` each eight bytes before it |
    #[doc(alias = "serialize")]
    pub fn save(&self, writer: impl Write) -> io::Result<()> {
        let (Self { heat, embers, wildland }, mut out) = (self, Checksummed::new(writer));
        out.write_bytes(&SIGNATURE)?;
        out.write_words([VERSION])?;
        for material in heat.materials.0 {
            out.write_words(material.to_row().map(u64::from))?;
        }
        let budget = &heat.budget;
        out.write_words([heat.steps, heat.cells_burnt, embers.thrown])?;
        out.write_words([budget.live_limit, budget.warm_limit].map(|n| n as u64))?;
        out.write_words([budget.live, budget.waiting].map(|n| n as u64))?;
        out.write_words([budget.last_turn.x as u64, budget.last_turn.z as u64])?;

        out.write_words([embers.flying.len() as u64])?;
        for Ember { id, from, to, thrown_step, landing_step } in &embers.flying {
            out.write_words([from.x, from.z, to.x, to.z].map(i64::cast_unsigned))?;
            out.write_words([*id, *thrown_step, *landing_step])?;
        }

        let mut tiles: Vec<_> = heat.tiles.iter().collect();
        tiles.sort_unstable_by_key(|(key, _)| **key);
        out.write_words([tiles.len() as u64])?;
        for (key, tile) in tiles {
            out.write_words([key.x as u64, key.z as u64, heat.warm.contains_key(key).into()])?;
            write_tile(&mut out, tile)?;
        }
        write_wild_fuel(&mut out, wildland.as_ref())?;
        out.write_words([out.checksum()])?;
        out.inner.flush()
    }

    /// Reads what [`save`](Self::save) wrote, and no byte more. Over the same `terrain`, the field
    /// goes on exactly as the saved one would have. Every tile counts as changed.
    ///
    /// It takes no more memory than the data read so far, whatever a damaged count may claim.
    #[doc(alias = "deserialize")]
    pub fn load(terrain: impl Terrain, reader: impl Read) -> Result<Self, FireLoadError> {
        let mut data = Checksummed::new(reader);
        if data.bytes()? != SIGNATURE {
            return Err(FireLoadError::NotAField);
        }
        let version = data.word()?;
        if !(1..=VERSION).contains(&version) {
            return Err(FireLoadError::Version(version));
        }
        let mut rows = [[0; 6]; SLOTS];
        for number in rows.as_flattened_mut() {
            *number = data.up_to(u16::MAX.into())? as u16;
        }
        let heat = HeatLayer::new(Arc::new(terrain), Materials(rows.map(FireMaterial::from_row)));
        let mut field = Self { heat, embers: Embers::default(), wildland: None };
        let Self { heat, embers, wildland } = &mut field;
        for count in [&mut heat.steps, &mut heat.cells_burnt, &mut embers.thrown] {
            *count = data.up_to(MAX_NUMBER)?;
        }
        let TileBudget { live_limit, warm_limit, live, waiting, last_turn } = &mut heat.budget;
        for tiles in [live_limit, warm_limit, live, waiting] {
            *tiles = data.word()?.try_into().unwrap_or(usize::MAX);
        }
        (last_turn.x, last_turn.z) = data.place(MAX_TILE)?;

        for _ in 0..data.word()? {
            let mut cell = || data.place(MAX_NUMBER).map(|(x, z)| Cell::new(x, z));
            let (from, to) = (cell()?, cell()?);
            let (id, thrown_step, landing_step) = (data.word()?, data.word()?, data.word()?);
            embers.flying.push(Ember { id, from, to, thrown_step, landing_step });
        }

        for _ in 0..data.word()? {
            let key = data.place(MAX_TILE).map(|(x, z)| TileKey { x, z })?;
            heat.warm.extend(data.flag()?.then_some((key, None)));
            heat.changed.insert(key);
            heat.tiles.insert(key, read_tile(&mut data)?);
        }
        *wildland = read_wild_fuel(&mut data, version, heat)?;
        let checksum = data.checksum();
        (data.word()? == checksum).then_some(field).ok_or(FireLoadError::Damaged)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fire::{Ground, MaterialId, TILE_CELLS, Weather, Wind};

    fn hillside(cell: Cell) -> Ground {
        Ground::sloped(MaterialId::THATCH, bevy::math::vec2(0.2, (cell.x % 3) as f32 * -0.1))
    }

    fn advance(field: &mut FireField, steps: u32) {
        let gale = Weather::from(Wind::new(5.0, 1.0));
        (0..steps).for_each(|_| field.step(&gale, 3, None));
    }

    /// With embers in the air, and past its limit.
    fn blaze() -> FireField {
        let mut materials = Materials::default();
        materials[MaterialId::THATCH].embers = 3000;
        let mut field = FireField::with_materials(hillside, materials);
        field.set_live_tile_limit(3);
        field.set_warm_tile_limit(7);
        Cell::new(-7_000_000_000_000, 0).disc(5).for_each(|cell| field.ignite(cell));
        field.replace(Cell::new(40, 40), MaterialId::OIL);
        advance(&mut field, 90);
        assert!(!field.embers().is_empty() && field.waiting_tiles() > 0);
        field
    }

    fn bytes(field: &FireField) -> Vec<u8> {
        let mut bytes = Vec::new();
        field.save(&mut bytes).unwrap();
        bytes
    }

    #[test]
    fn a_loaded_field_burns_on_as_the_saved_one_does() {
        let mut saved = blaze();
        let followed = [bytes(&saved), b"more".to_vec()].concat();
        let mut rest = &followed[..];
        let mut loaded = FireField::load(hillside, &mut rest).unwrap();
        assert_eq!(rest, b"more");
        assert_eq!(loaded.take_changed_tiles().count(), saved.tiles().count());
        for field in [&mut saved, &mut loaded] {
            advance(field, 200);
        }
        assert!(saved.heat.tiles == loaded.heat.tiles && saved.embers() == loaded.embers());
        assert!(bytes(&saved) == bytes(&loaded));
    }

    #[test]
    fn a_field_with_no_fuel_models_is_written_as_version_3() {
        let mut field = FireField::new(|_| Ground::flat(MaterialId::GRASS));
        field.add_heat(Cell::new(-31, 64), 0x1234);
        let bytes = bytes(&field);
        let word = |n: usize| i64::from_le_bytes(bytes.as_chunks().0[n]);
        let tiles = 2 + 16 * 6 + 9 + 1;
        assert_eq!((&bytes[..8], word(1), word(2 + 6 + 2)), (&b"BBFIRE\r\n"[..], 3, 1300));
        assert_eq!([0, 1, 2, 3, 4].map(|n| word(tiles + n)), [1, -1, 2, 1, 0x1234_0000]);
        assert_eq!(bytes.len(), (tiles + 4) * 8 + 9 * TILE_CELLS + 16);
        assert_eq!(word(bytes.len() / 8 - 2), i64::MIN);
        assert_eq!(FireField::load(hillside, &bytes[..]).unwrap().conditions(), None);
    }

    /// The values are those that the code which wrote it gave.
    #[test]
    fn a_field_of_version_1_opens_whole_and_burns_on() {
        let stored = include_bytes!("../../../tests/fixtures/fire-1.bin");
        let mut field = FireField::load(hillside, &stored[..]).unwrap();
        // Only the version, the mark of no wild fuel and the checksum differ when it is saved again.
        let (saved, end) = (bytes(&field), stored.len() - 8);
        assert!(
            stored[8] == 1 && saved[16..end] == stored[16..end] && field.conditions().is_none()
        );
        advance(&mut field, 100);
        assert_eq!((field.steps(), field.cells_burnt(), field.embers().len()), (120, 1730, 242));
    }

    #[test]
    fn other_data_a_later_version_a_cut_and_any_changed_byte_are_refused_by_name() {
        let whole = bytes(&blaze());
        let cause = |bytes: &[u8]| FireField::load(hillside, bytes).unwrap_err().to_string();
        assert_eq!(cause(b"name = 'village'"), "this is not a saved fire field");
        assert!(cause(&[&whole[..8], &4u64.to_le_bytes()].concat()).contains("format version 4"));
        for at in (0..1500).chain((1500..whole.len()).step_by(997)).chain([whole.len() - 1]) {
            assert_eq!(cause(&whole[..at]), "the fire field is cut short");
            let mut changed = whole.clone();
            changed[at] ^= 0x40;
            assert!(FireField::load(hillside, &changed[..]).is_err(), "at {at}");
        }
    }
}
