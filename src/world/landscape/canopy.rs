//! The tree canopy over one cell of a landscape, which shelters the fuel under it and may burn too.

/// The fields are in the units of LANDFIRE's layers. The default is open ground.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Canopy {
    pub cover_percent: u8,
    pub height_decimetres: u16,
    /// From the ground to the lowest live branches.
    pub base_height_decimetres: u16,
    /// In hundredths of a kilogram per cubic metre.
    pub bulk_density_hundredths: u8,
}

impl Canopy {
    /// An average conifer forest of the American West. Timber fuels have it where a survey has none.
    pub const TYPICAL: Self = Self {
        cover_percent: 50,
        height_decimetres: 180,
        base_height_decimetres: 20,
        bulk_density_hundredths: 10,
    };
    pub(super) const BYTES: usize = 6;
    /// The cover that is stored for a cell whose canopy is not known.
    const UNKNOWN_COVER: u8 = u8::MAX;

    pub(super) fn to_bytes(canopy: Option<Self>) -> [u8; Self::BYTES] {
        let canopy =
            canopy.unwrap_or(Self { cover_percent: Self::UNKNOWN_COVER, ..Self::default() });
        let [height, base] =
            [canopy.height_decimetres, canopy.base_height_decimetres].map(u16::to_le_bytes);
        let (cover, density) = (canopy.cover_percent, canopy.bulk_density_hundredths);
        [cover, height[0], height[1], base[0], base[1], density]
    }

    pub(super) fn from_bytes(bytes: [u8; Self::BYTES]) -> Option<Self> {
        (bytes[0] <= 100).then(|| Self {
            cover_percent: bytes[0],
            height_decimetres: u16::from_le_bytes([bytes[1], bytes[2]]),
            base_height_decimetres: u16::from_le_bytes([bytes[3], bytes[4]]),
            bulk_density_hundredths: bytes[5],
        })
    }
}
