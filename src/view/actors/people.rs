//! The meshes of people, both as separate limbs and whole. They face -z, and carry a lantern so that
//! they can be found in the dusk.

use bevy::math::Affine3A;
use bevy::prelude::*;

use crate::render::{MeshBuilder, Rgb};
use crate::view::scene::{palette, shading};

pub const ANKLE_METRES: f32 = 0.07;
pub const HIP_METRES: f32 = 0.93;
pub const HALF_HIPS_METRES: f32 = 0.1;
/// The right shoulder, in metres from between the hips.
pub const SHOULDER: Vec3 = vec3(0.27, 0.44, 0.0);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Outfit {
    /// With one of [`Self::VILLAGERS`] looks.
    Villager(u8),
    Firefighter,
    /// A ghost and an echo are firefighters who glow, in shades of one colour. An echo's is that of its lane.
    Ghost,
    Echo(u8),
}

/// The trunk stands on its origin, at the hips. The rest hang from theirs, at a joint.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BodyPart {
    Trunk,
    Arm,
    Thigh,
    Shin,
    Foot,
}

#[derive(Clone, Copy, PartialEq)]
enum Headwear {
    StrawHat,
    Cap,
    Scarf,
    Hair,
    Helmet,
}

struct Clothes {
    coat: Rgb,
    trousers: Rgb,
    skin: Rgb,
    hair: Rgb,
    headwear: (Headwear, Rgb),
    /// The colour of a belt, or of a firefighter's reflective bands.
    trim: Rgb,
    has_skirt: bool,
    has_beard: bool,
}

impl Outfit {
    /// No two neighbouring numbers have the same coat or the same headwear.
    pub const VILLAGERS: u8 = 12;

    fn clothes(self) -> Clothes {
        const SKINS: [Rgb; 4] = [palette::SKIN, [168, 116, 82], [238, 196, 166], [116, 78, 56]];
        const HAIRS: [Rgb; 5] =
            [[70, 46, 32], [206, 202, 196], [30, 26, 28], [190, 108, 52], [214, 178, 104]];
        let firefighter = Clothes {
            coat: [232, 176, 40],
            trousers: [52, 74, 62],
            skin: palette::SKIN,
            hair: HAIRS[0],
            headwear: (Headwear::Helmet, palette::OIL_RED),
            trim: [240, 240, 224],
            has_skirt: false,
            has_beard: false,
        };
        let glowing = |glow: Rgb| {
            let shade = |share: f32| palette::shade(glow, share);
            let (headwear, trim) =
                ((Headwear::Helmet, shade(0.8)), palette::mix(glow, [255; 3], 0.6));
            Clothes {
                coat: shade(0.55),
                trousers: shade(0.38),
                skin: shade(0.7),
                hair: shade(0.2),
                headwear,
                trim,
                ..firefighter
            }
        };
        match self {
            Self::Firefighter => firefighter,
            Self::Ghost => glowing(palette::GHOST),
            Self::Echo(lane) => glowing(palette::ECHOES[usize::from(lane)]),
            Self::Villager(number) => {
                let n = usize::from(number);
                let (coat, hair) =
                    (palette::TUNICS[n % palette::TUNICS.len()], HAIRS[n % HAIRS.len()]);
                let other = palette::TUNICS[(n + 3) % palette::TUNICS.len()];
                let headwear = [
                    (Headwear::StrawHat, palette::THATCH),
                    (Headwear::Scarf, other),
                    (Headwear::Cap, palette::IRON),
                    (Headwear::Hair, hair),
                ];
                Clothes {
                    coat,
                    trousers: [palette::BEAM, [64, 76, 104], [112, 100, 84]][n % 3],
                    skin: SKINS[(n + n / 4) % SKINS.len()],
                    hair,
                    headwear: headwear[n % 4],
                    trim: palette::BEAM,
                    has_skirt: n % 4 == 1 || n == 7,
                    has_beard: n % 3 == 0 && n % 2 == 0,
                }
            }
        }
    }
}

/// It sits on the trunk.
fn head(builder: &mut MeshBuilder, Clothes { skin, hair, headwear, has_beard, .. }: &Clothes) {
    let skull = [(0.06, 0.48), (0.06, 0.56), (0.12, 0.61), (0.13, 0.74), (0.0, 0.83)];
    builder.lathe(Vec3::ZERO, &skull, 6, *skin);
    builder.cuboid(vec3(0.0, 0.66, -0.12), vec3(0.035, 0.05, 0.04), *skin);
    for x in [-0.045, 0.045] {
        builder.cuboid(vec3(x, 0.705, -0.108), vec3(0.024, 0.03, 0.02), palette::CHAR);
    }
    builder.cuboid(vec3(0.0, 0.68, 0.075), vec3(0.21, 0.17, 0.11), *hair);
    if *has_beard {
        builder.cuboid(vec3(0.0, 0.585, -0.08), vec3(0.15, 0.1, 0.09), *hair);
    }
    let (profile, back): (&[(f32, f32)], f32) = match headwear.0 {
        Headwear::StrawHat => {
            (&[(0.0, 0.76), (0.31, 0.73), (0.13, 0.8), (0.11, 0.89), (0.0, 0.9)], 0.0)
        }
        Headwear::Cap => (&[(0.0, 0.75), (0.16, 0.75), (0.15, 0.81), (0.0, 0.85)], -0.025),
        Headwear::Scarf => {
            (&[(0.0, 0.53), (0.13, 0.56), (0.16, 0.73), (0.1, 0.84), (0.0, 0.86)], 0.045)
        }
        Headwear::Hair => (&[(0.0, 0.73), (0.145, 0.74), (0.12, 0.83), (0.0, 0.87)], 0.015),
        Headwear::Helmet => {
            (&[(0.0, 0.75), (0.22, 0.73), (0.15, 0.78), (0.11, 0.89), (0.0, 0.92)], 0.015)
        }
    };
    builder.lathe(Vec3::Z * back, profile, 6, headwear.1);
}

pub fn part(builder: &mut MeshBuilder, part: BodyPart, outfit: Outfit) {
    let clothes = outfit.clothes();
    let Clothes { coat, trousers, skin, trim, .. } = clothes;
    let is_firefighter = clothes.headwear.0 == Headwear::Helmet;
    builder.is_emissive = matches!(outfit, Outfit::Ghost | Outfit::Echo(_));
    let mut limb =
        |profile: &[(f32, f32)], color: Rgb| builder.lathe(Vec3::ZERO, profile, 5, color);
    match part {
        BodyPart::Trunk => {
            let hem = if clothes.has_skirt { (0.31, -0.48) } else { (0.22, -0.14) };
            builder.shading = shading::CLOTH;
            builder.lathe(Vec3::ZERO, &[(0.0, hem.1), hem, (0.18, 0.08)], 6, coat);
            builder.lathe(Vec3::ZERO, &[(0.18, 0.08), (0.185, 0.15)], 6, trim);
            builder.lathe(Vec3::ZERO, &[(0.185, 0.15), (0.24, 0.43), (0.0, 0.54)], 6, coat);
            builder.shading = shading::INERT;
            head(builder, &clothes);
            if is_firefighter {
                let tank = [(0.0, 0.06), (0.12, 0.08), (0.12, 0.44), (0.0, 0.49)];
                builder.lathe(Vec3::Z * 0.26, &tank, 6, clothes.headwear.1);
            }
            let lantern = vec3(0.22, -0.11, 0.2);
            builder.lathe(
                lantern,
                &[(0.0, -0.025), (0.055, -0.025), (0.055, 0.0)],
                5,
                palette::IRON,
            );
            builder.lathe(lantern, &[(0.065, 0.11), (0.015, 0.16), (0.0, 0.22)], 5, palette::IRON);
            builder.is_emissive = true;
            builder.lathe(lantern, &[(0.042, 0.0), (0.052, 0.11)], 5, palette::LAMPLIGHT);
        }
        BodyPart::Arm => {
            limb(&[(0.055, -0.36), (0.075, -0.02), (0.0, 0.06)], coat);
            limb(
                &[(0.0, -0.45), (0.055, -0.44), (0.055, -0.36)],
                if is_firefighter { trim } else { coat },
            );
            limb(&[(0.0, -0.59), (0.05, -0.52), (0.035, -0.44)], skin);
        }
        BodyPart::Thigh => limb(&[(0.0, -0.49), (0.075, -0.44), (0.1, 0.02)], trousers),
        BodyPart::Shin => {
            limb(&[(0.065, -0.3), (0.075, 0.0), (0.0, 0.05)], trousers);
            limb(&[(0.06, -0.45), (0.07, -0.3)], if is_firefighter { trim } else { palette::IRON });
        }
        BodyPart::Foot => {
            let boots = palette::shade(trousers, 0.6);
            builder.cuboid(vec3(0.0, -0.025, -0.06), vec3(0.115, 0.09, 0.26), boots);
        }
    }
}

/// A standing person, with the origin between the feet.
pub fn whole(builder: &mut MeshBuilder, outfit: Outfit) {
    let limbs = [
        (BodyPart::Arm, SHOULDER.x, HIP_METRES + SHOULDER.y),
        (BodyPart::Thigh, HALF_HIPS_METRES, HIP_METRES),
        (BodyPart::Shin, HALF_HIPS_METRES, 0.5),
        (BodyPart::Foot, HALF_HIPS_METRES, ANKLE_METRES),
    ];
    let both = limbs.into_iter().flat_map(|(limb, x, y)| [(limb, -x, y), (limb, x, y)]);
    for (own, x, y) in both.chain([(BodyPart::Trunk, 0.0, HIP_METRES)]) {
        builder.transform = Affine3A::from_translation(vec3(x, y, 0.0));
        part(builder, own, outfit);
    }
}
