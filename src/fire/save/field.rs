//! Writing a field out and reading it back. `docs/fire.md` has the layout.

use std::io::{self, Read, Write};
use std::sync::Arc;

use super::material::SLOTS;
use super::spread::Wildland;
use super::summed::{FireLoadError, MAX_NUMBER, Summed, VERSION};
use super::tile::{Bed, Planes, Tile};
use super::{Cell, Ember, FireField, FireMaterial, Materials};
use super::{TILE_SIDE, Terrain, TileKey};
use crate::rng::Stream;

const SIGNATURE: [u8; 8] = *b"BBFIRE\r\n";

impl<R: Read> Summed<R> {
    fn tile(&mut self) -> Result<Tile, FireLoadError> {
        let planes = Planes { heat: self.plane()?, fuel: self.plane()?, moisture: self.plane()? };
        let bed = Bed {
            material: self.take()?,
            lean_x: self.take()?.map(u8::cast_signed),
            lean_z: self.take()?.map(u8::cast_signed),
        };
        if bed.material.iter().any(|slot| usize::from(*slot) >= SLOTS) {
            return Err(FireLoadError::Damaged);
        }
        Ok(Tile { planes: Arc::new(planes), bed: Arc::new(bed) })
    }
}

fn numbers_of(material: &mut FireMaterial) -> [&mut u16; 6] {
    let FireMaterial {
        heat_capacity_percent,
        flashpoint_kelvin,
        fuel,
        burn_rate,
        moisture,
        embers,
    } = material;
    [heat_capacity_percent, flashpoint_kelvin, fuel, burn_rate, moisture, embers]
}

impl FireField {
    /// Writes all of the field but its [`Terrain`], at 9 kB a tile. The same field gives the same
    /// bytes on any machine. Wrap a file in a `BufWriter`.
    pub fn save(&self, writer: impl Write) -> io::Result<()> {
        let mut out = Summed(writer, Stream::default());
        out.put(&SIGNATURE)?;
        out.put_words([if self.wildland.is_some() { VERSION } else { 1 }])?;
        for mut material in self.materials.0 {
            out.put_words(numbers_of(&mut material).map(|number| u64::from(*number)))?;
        }
        out.put_words([self.steps, self.cells_burnt, self.embers_thrown])?;
        out.put_words([self.live_tile_limit, self.warm_tile_limit].map(|n| n as u64))?;
        out.put_words([self.live_tiles, self.waiting_tiles].map(|n| n as u64))?;
        out.put_words([self.last_turn.x as u64, self.last_turn.z as u64])?;

        out.put_words([self.embers.len() as u64])?;
        for Ember { id, from, to, thrown_step, landing_step } in &self.embers {
            out.put_words([from.x, from.z, to.x, to.z].map(i64::cast_unsigned))?;
            out.put_words([*id, *thrown_step, *landing_step])?;
        }

        let mut tiles: Vec<_> = self.tiles.iter().collect();
        tiles.sort_unstable_by_key(|(key, _)| **key);
        out.put_words([tiles.len() as u64])?;
        for (key, Tile { planes, bed }) in tiles {
            out.put_words([key.x as u64, key.z as u64, self.warm.contains_key(key).into()])?;
            for plane in [planes.heat, planes.fuel, planes.moisture] {
                out.put(plane.map(u16::to_le_bytes).as_flattened())?;
            }
            out.put(&bed.material)?;
            out.put(
                [bed.lean_x, bed.lean_z].map(|lean| lean.map(i8::cast_unsigned)).as_flattened(),
            )?;
        }
        self.wildland.iter().try_for_each(|wild| wild.save(&mut out))?;
        out.put_words([out.1.to_bits()])?;
        out.0.flush()
    }

    /// Reads what [`save`](Self::save) wrote, and no byte more. Over the same `terrain`, the field
    /// goes on exactly as the saved one would have. Every tile counts as changed.
    ///
    /// It takes no more memory than the data read so far, whatever a damaged count may claim.
    pub fn load(terrain: impl Terrain, reader: impl Read) -> Result<Self, FireLoadError> {
        const MAX_TILE: u64 = MAX_NUMBER / TILE_SIDE as u64;
        let mut data = Summed(reader, Stream::default());
        if data.take()? != SIGNATURE {
            return Err(FireLoadError::NotAField);
        }
        let version = data.word()?;
        if !(1..=VERSION).contains(&version) {
            return Err(FireLoadError::Version(version));
        }
        let mut materials = Materials::default();
        for number in materials.0.iter_mut().flat_map(numbers_of) {
            *number = data.count(u16::MAX.into())? as u16;
        }
        let mut field = Self::with_materials(terrain, materials);
        for count in [&mut field.steps, &mut field.cells_burnt, &mut field.embers_thrown] {
            *count = data.count(MAX_NUMBER)?;
        }
        let Self { live_tile_limit, warm_tile_limit, live_tiles, waiting_tiles, .. } = &mut field;
        for tiles in [live_tile_limit, warm_tile_limit, live_tiles, waiting_tiles] {
            *tiles = data.word()?.try_into().unwrap_or(usize::MAX);
        }
        (field.last_turn.x, field.last_turn.z) = data.place(MAX_TILE)?;

        for _ in 0..data.word()? {
            let mut cell = || data.place(MAX_NUMBER).map(|(x, z)| Cell::new(x, z));
            let (from, to) = (cell()?, cell()?);
            let (id, thrown_step, landing_step) = (data.word()?, data.word()?, data.word()?);
            field.embers.push(Ember { id, from, to, thrown_step, landing_step });
        }

        for _ in 0..data.word()? {
            let ((x, z), is_warm) = (data.place(MAX_TILE)?, data.count(1)? == 1);
            let (key, tile) = (TileKey { x, z }, data.tile()?);
            field.warm.extend(is_warm.then(|| (key, tile.planes.reach())));
            field.changed.insert(key);
            field.tiles.insert(key, tile);
        }
        if version > 1 {
            field.wildland = Some(Wildland::load(&field, version, &mut data)?);
        }
        let sum = data.1.to_bits();
        (data.word()? == sum).then_some(field).ok_or(FireLoadError::Damaged)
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
        assert!(saved.tiles == loaded.tiles && saved.embers == loaded.embers);
        assert!(bytes(&saved) == bytes(&loaded));
    }

    #[test]
    fn the_bytes_of_version_1_never_change() {
        let mut field = FireField::new(|_| Ground::flat(MaterialId::GRASS));
        field.add_heat(Cell::new(-31, 64), 0x1234);
        let bytes = bytes(&field);
        let word = |n: usize| i64::from_le_bytes(bytes.as_chunks().0[n]);
        let tiles = 2 + 16 * 6 + 9 + 1;
        assert_eq!((&bytes[..8], word(1), word(2 + 6 + 2)), (&b"BBFIRE\r\n"[..], 1, 1300));
        assert_eq!([0, 1, 2, 3, 4].map(|n| word(tiles + n)), [1, -1, 2, 1, 0x1234_0000]);
        assert_eq!(bytes.len(), (tiles + 4) * 8 + 9 * TILE_CELLS + 8);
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
