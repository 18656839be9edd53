//! The fire on one piece of ground: its ellipse at the surface, a second one in the crowns, and the
//! flames of each part of its front.
//!
//! At the surface, the wind factor and the slope factor are added as vectors along the ground. The
//! sum's direction is where the head goes, and its size gives the head's rate and the ellipse's
//! shape. A crown fire goes with the wind alone. It burns only on that part of the front where the
//! surface fire under it is intense enough, so a stand may crown at the head and not on the flanks.
//! Where a slope turns the head so far that the side facing downwind does not crown, the wind has no
//! crown fire to drive. Trees then torch as the surface fire passes.

use bevy::math::{I64Vec2, IVec2, Vec2, i64vec2};

use super::conditions::Conditions;
use super::ellipse::{Ellipse, unit};
use super::fixed_point::{ONE, fast_isqrt};
use super::flames::{FireType, Flames};
use super::fuel_model::FuelModel;
use super::ground::{SLOPE_ONE, WildGround};
use super::rates::Rates;

/// A sector is widened by three degrees on each side, whose tangent this is in 1,024ths. Fire travels
/// along a limited number of lines, and one of them must lie in it.
const SECTOR_MARGIN: i64 = 54;

/// The directions of travel from `first` round to `last`, in the way that turns +x into +z.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Sector {
    first: [i16; 2],
    last: [i16; 2],
}

impl Sector {
    /// Every direction is on its edges.
    const WHOLE: Self = Self { first: [0; 2], last: [0; 2] };

    fn new(first: I64Vec2, last: I64Vec2) -> Self {
        let turned = |ray: I64Vec2, tangent: i64| {
            ((ray + ray.perp() * tangent / 1024) / 4).as_i16vec2().into()
        };
        Self { first: turned(first, -SECTOR_MARGIN), last: turned(last, SECTOR_MARGIN) }
    }

    /// It holds a vector of zero, which stands for the head. No axis may be over 16,000.
    #[inline]
    pub fn holds(self, vector: IVec2) -> bool {
        let [first, last] = [self.first, self.last].map(|ray| IVec2::from(ray.map(i32::from)));
        let (is_after, is_before) = (first.perp_dot(vector) >= 0, vector.perp_dot(last) >= 0);
        if first.perp_dot(last) > 0 { is_after && is_before } else { is_after || is_before }
    }
}

#[derive(Clone, Copy)]
pub(super) struct CrownFire {
    pub ellipse: Ellipse,
    pub fire_type: FireType,
    /// The directions in which it travels.
    pub sector: Sector,
    /// The surface fire's intensity at which it starts.
    critical_watts_per_metre: i64,
    kilojoules_per_square_metre: i64,
}

#[derive(Clone, Copy)]
pub(crate) struct LocalFire {
    pub(super) surface: Ellipse,
    /// It is `None` unless the surface fire's head lights the crowns.
    pub(super) crown: Option<CrownFire>,
    kilojoules_per_square_metre: i64,
    /// The part of that which is from wood, and so can throw firebrands.
    woody_kilojoules_per_square_metre: i64,
}

impl LocalFire {
    /// It is `None` where nothing will burn.
    pub fn new(rates: &Rates, ground: WildGround) -> Option<Self> {
        let (fuel, gradient) =
            (rates.of(ground.fuel?)?, I64Vec2::from(ground.gradient.map(i64::from)));
        let (downwind, speed_up) = rates.wind_over(ground.wind);
        // Both factors are vectors along the ground. These are their level parts.
        let steepness = gradient.length_squared();
        let sine = fast_isqrt(steepness * ONE * ONE / (steepness + SLOPE_ONE * SLOPE_ONE));
        let uphill = gradient * (fuel.slope_factor * sine / ONE) / SLOPE_ONE;
        let rise = gradient.dot(downwind) / SLOPE_ONE;
        let secant = fast_isqrt(ONE * ONE + rise * rise);
        let wind_share = secant * speed_up / ONE;
        let level = uphill + downwind * fuel.wind_factor(ground.canopy, wind_share) / secant;
        let whole = fast_isqrt(level.extend(level.dot(gradient) / SLOPE_ONE).length_squared());

        let factor = whole.min(fuel.max_factor);
        let head = (fuel.calm_micrometres_per_second * (ONE + factor) / ONE).max(1);
        let heading = level * ONE / whole.max(1);
        let surface = Ellipse::new(head, rates.length_to_breadth(fuel, factor), heading);
        let head_watts = head * fuel.kilojoules_per_square_metre / 1000;
        let crown = rates.crown.as_ref().and_then(|crown_rates| {
            let critical = crown_rates.critical_watts_per_metre(ground.crown)?;
            let critical = Some(critical).filter(|watts| *watts <= head_watts)?;
            let head = crown_rates.head(ground.crown, wind_share);
            let heading = downwind * ONE / secant;
            let run = Ellipse::new(head.micrometres_per_second, head.length_to_breadth, heading);
            let runs = surface.facing((downwind / 64).as_ivec2(), head_watts) >= critical;
            let (ellipse, fire_type) =
                if runs { (run, head.fire_type) } else { (surface, FireType::PassiveCrown) };
            Some(CrownFire {
                ellipse,
                fire_type,
                sector: crowning_sector(&surface, &ellipse, critical * ONE / head_watts.max(1)),
                critical_watts_per_metre: critical,
                kilojoules_per_square_metre: ground.crown.kilojoules_per_square_metre(),
            })
        });
        Some(Self {
            surface,
            crown,
            kilojoules_per_square_metre: fuel.kilojoules_per_square_metre,
            woody_kilojoules_per_square_metre: fuel.woody_kilojoules_per_square_metre,
        })
    }

    /// The flames of one part of the front. `scale` takes a figure of an ellipse's head to that part.
    fn flames(
        &self,
        rates: &Rates,
        crown: Option<CrownFire>,
        scale: impl Fn(&Ellipse, i64) -> i64,
    ) -> Flames {
        let kilojoules = self.kilojoules_per_square_metre
            + crown.map_or(0, |crown| crown.kilojoules_per_square_metre);
        let watts = |ellipse: &Ellipse| {
            scale(ellipse, ellipse.head_micrometres_per_second * kilojoules / 1000)
        };
        let watts = watts(&self.surface).max(crown.map_or(0, |crown| watts(&crown.ellipse)));
        let fire_type = crown.map_or(FireType::Surface, |crown| crown.fire_type);
        Flames { centimetres: rates.flame_centimetres(watts), fire_type }
    }

    /// The flames on a front that faces this way.
    pub fn flames_facing(&self, rates: &Rates, normal: IVec2) -> Flames {
        let head_watts =
            self.surface.head_micrometres_per_second * self.kilojoules_per_square_metre / 1000;
        let is_lit = |crown: &CrownFire| {
            self.surface.facing(normal, head_watts) >= crown.critical_watts_per_metre
        };
        self.flames(rates, self.crown.filter(is_lit), |ellipse, watts| {
            ellipse.facing(normal, watts)
        })
    }

    /// The flames on the part of a front that has travelled along this vector from its source, or at
    /// the head if the vector is zero.
    pub fn flames_along(&self, rates: &Rates, travelled: IVec2) -> Flames {
        let crown = self.crown.filter(|crown| crown.sector.holds(travelled));
        self.flames(rates, crown, |ellipse, watts| ellipse.along(travelled, watts))
    }

    /// The heat from wood, for each square metre that burns with these flames.
    pub fn woody_kilojoules(&self, flames: Flames) -> i64 {
        let crown = self.crown.filter(|_| flames.fire_type != FireType::Surface);
        self.woody_kilojoules_per_square_metre
            + crown.map_or(0, |crown| crown.kilojoules_per_square_metre)
    }

    /// The ellipse with the faster head.
    pub(super) fn leading(&self) -> Ellipse {
        let is_faster = |crown: &Ellipse| {
            crown.head_micrometres_per_second > self.surface.head_micrometres_per_second
        };
        self.crown.map(|crown| crown.ellipse).filter(is_faster).unwrap_or(self.surface)
    }
}

/// The directions of travel of those parts of a crown fire that face a way in which the surface
/// fire has at least `share` of its head's intensity.
fn crowning_sector(surface: &Ellipse, crown: &Ellipse, share: i64) -> Sector {
    /// Past this the two edges would overlap behind the fire, once they are widened.
    const WIDEST_COSINE: i64 = -ONE * 99 / 100;
    let (cosine, ahead) = (surface.cosine_at_share(share), unit(surface.heading));
    if cosine < WIDEST_COSINE || ahead == I64Vec2::ZERO || crown.heading == I64Vec2::ZERO {
        return Sector::WHOLE;
    }
    let sine = fast_isqrt(ONE * ONE - cosine * cosine);
    let [first, last] =
        [-sine, sine].map(|sine| crown.ray_to(ahead.rotate(i64vec2(cosine, sine)) / ONE));
    Sector::new(first, last)
}

impl WildGround {
    pub fn head_fire(self, conditions: Conditions) -> Option<HeadFire> {
        let rates = Rates::new(conditions);
        let fire = LocalFire::new(&rates, self)?;
        let (head, flames) = (fire.leading(), fire.flames_along(&rates, IVec2::ZERO));
        Some(HeadFire {
            metres_per_minute: head.head_micrometres_per_second as f32 * 60e-6,
            length_to_breadth: head.length_to_breadth as f32 / ONE as f32,
            flame_metres: f32::from(flames.centimetres) / 100.0,
            fire_type: flames.fire_type,
        })
    }
}

/// A fire that has settled to its steady rate.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[doc(alias("rate of spread", "flame length"))]
pub struct HeadFire {
    /// The rate of spread at the head, along the ground.
    pub metres_per_minute: f32,
    /// The length over the breadth of the ellipse that it grows as.
    pub length_to_breadth: f32,
    /// The length of the flames at the head, up to 32.
    pub flame_metres: f32,
    /// Whether the head is in the crowns.
    pub fire_type: FireType,
}

impl FuelModel {
    /// What a field does with this fuel, on ground that rises by `gradient` for each metre along x
    /// and z. It is `None` if the fuel is too wet to burn.
    pub fn head_fire(self, conditions: Conditions, gradient: Vec2) -> Option<HeadFire> {
        WildGround::new(self, gradient).head_fire(conditions)
    }
}
