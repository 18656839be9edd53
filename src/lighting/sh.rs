//! The maths of spherical harmonics, which are to a sphere what a Fourier series is to a circle.
//!
//! The light that arrives from every direction is written as a weighted sum of nine polynomials of
//! the direction: one constant, three linear and five quadratic. Those groups are the three *bands*.
//! A matte surface blurs its light so much that higher bands would add almost nothing. Lights add
//! by adding their weights, so any number of them cost the same to draw.

use std::f32::consts::PI;
use std::ops::{Add, AddAssign, Mul};

use bevy::math::{DVec3, Mat3, Quat, UVec2, Vec3, Vec3A, Vec4, ops};
use bevy::reflect::prelude::{Reflect, ReflectDefault};

/// What makes each of [`polynomials`] orthonormal over the sphere.
const NORMALISATION: [f32; 9] = [
    0.282_094_8,
    0.488_602_5,
    0.488_602_5,
    0.488_602_5,
    1.092_548_4,
    1.092_548_4,
    0.315_391_57,
    1.092_548_4,
    0.546_274_2,
];
/// The band that each of them is in.
const BAND_OF: [usize; 9] = [0, 1, 1, 1, 2, 2, 2, 2, 2];
/// How much of each band survives the clamped cosine of a matte surface.
const COSINE: [f32; 3] = [1.0, 2.0 / 3.0, 0.25];
/// The sharpest window under which a light's response falls all the way round and never goes
/// below zero. It turns that response into a multiple of (1 + N.L)^2.
const WINDOW: [f32; 3] = [1.0, 0.75, 0.4];

/// A light's response as b0 + b1 t + b2 (3 t^2 - 1) / 2, where t is N.L. This one is the clamped
/// cosine, scaled to give exactly 1 on a facing surface.
pub(super) const SHARP: [f32; 3] = [4.0 / 17.0, 8.0 / 17.0, 5.0 / 17.0];
/// N.L / 2 + 1 / 2: a light so large that it reaches right round.
pub(super) const WRAPPED: [f32; 3] = [0.5, 0.5, 0.0];

/// The nine polynomials. Each is homogeneous, so a direction shorter than one fades smoothly into
/// light from all round.
#[inline]
fn polynomials(Vec3 { x, y, z }: Vec3) -> [f32; 9] {
    [1.0, y, z, x, x * y, y * z, 2.0 * z * z - x * x - y * y, x * z, x * x - y * y]
}

/// The light arriving at a point from every direction, as three bands of spherical harmonics.
///
/// Colours are linear RGB.
#[derive(Reflect, Clone, Copy, Debug, Default, PartialEq)]
#[reflect(Default)]
#[doc(alias("spherical harmonics", "irradiance", "light probe"))]
pub struct Sh([Vec3A; 9]);

impl Sh {
    /// Darkness.
    pub const ZERO: Self = Self([Vec3A::ZERO; 9]);

    /// The orthonormal basis at a unit `direction`, in band order: 1, y, z, x, xy, yz, 3z²-1, xz, x²-y².
    pub fn basis(direction: Vec3) -> [f32; 9] {
        let values = polynomials(direction);
        std::array::from_fn(|n| values[n] * NORMALISATION[n])
    }

    /// From radiance coefficients over [`basis`](Self::basis).
    pub fn from_radiance(coefficients: [Vec3; 9]) -> Self {
        Self(coefficients.map(Vec3A::from))
    }

    /// The radiance coefficients over [`basis`](Self::basis).
    pub fn radiance(&self) -> [Vec3; 9] {
        self.0.map(Vec3::from)
    }

    /// Light that gives `color` on every surface.
    pub fn ambient(color: Vec3) -> Self {
        Self::trilight(Vec3::Y, color, color, color)
    }

    /// A distant light in a unit `direction`. It gives `color` on a surface that faces it, 3/34
    /// of that side-on, and 1/17 from behind.
    pub fn directional(direction: Vec3, color: Vec3) -> Self {
        let mut sh = Self::ZERO;
        sh.add_response(direction, SHARP.map(|band| Vec3A::from(color) * band));
        sh
    }

    /// Light that gives exactly these colours on surfaces that face `direction`, are side-on to
    /// it, and face away.
    pub fn trilight(direction: Vec3, facing: Vec3, side: Vec3, behind: Vec3) -> Self {
        let mut sh = Self::ZERO;
        sh.add_response(direction, trilight_response(facing.into(), side.into(), behind.into()));
        sh
    }

    /// Projects an equirectangular panorama, given row by row from the top.
    ///
    /// Up is +y. The middle column looks along -z, and +x is to its right.
    pub fn from_panorama(size: UVec2, pixels: impl IntoIterator<Item = Vec3>) -> Self {
        let mut sums = [DVec3::ZERO; 9];
        let mut pixels = pixels.into_iter();
        let (row_angle, column_angle) = (PI / size.y as f32, 2.0 * PI / size.x as f32);
        for row in 0..size.y {
            let (ring, y) = ops::sin_cos((row as f32 + 0.5) * row_angle);
            let solid_angle = 2.0 * ring * ops::sin(row_angle / 2.0) * column_angle;
            for (column, color) in pixels.by_ref().take(size.x as usize).enumerate() {
                let (sin, cos) = ops::sin_cos((column as f32 + 0.5) * column_angle - PI);
                for (sum, basis) in
                    sums.iter_mut().zip(Self::basis(Vec3::new(ring * sin, y, -ring * cos)))
                {
                    *sum += (color * (basis * solid_angle)).as_dvec3();
                }
            }
        }
        Self::from_radiance(sums.map(|sum| sum.as_vec3()))
    }

    /// The colour of a white matte surface with this unit `normal`: irradiance over pi.
    pub fn diffuse(&self, normal: Vec3) -> Vec3 {
        let terms = self.diffuse_terms().into_iter().zip(polynomials(normal));
        terms.map(|(term, value)| term * value).sum::<Vec3A>().into()
    }

    /// The mean of [`diffuse`](Self::diffuse) over all normals.
    pub fn mean(&self) -> Vec3 {
        (self.0[0] * NORMALISATION[0]).into()
    }

    /// The same light, turned.
    #[must_use]
    pub fn rotated(&self, rotation: Quat) -> Self {
        let turn = Mat3::from_quat(rotation);
        let mut turned = *self;
        for channel in 0..3 {
            // Band one is a vector, and band two a symmetric matrix with no trace.
            let [one, y, z, x, xy, yz, zz, xz, xx_yy] =
                std::array::from_fn(|n| self.0[n][channel] * NORMALISATION[n]);
            let (xy, yz, xz) = (xy / 2.0, yz / 2.0, xz / 2.0);
            let form =
                Mat3::from_cols_array(&[xx_yy - zz, xy, xz, xy, -xx_yy - zz, yz, xz, yz, 2.0 * zz]);
            let (v, Mat3 { x_axis: a, y_axis: b, z_axis: c }) =
                (turn * Vec3::new(x, y, z), turn * form * turn.transpose());
            let terms =
                [one, v.y, v.z, v.x, 2.0 * a.y, 2.0 * b.z, c.z / 2.0, 2.0 * a.z, (a.x - b.y) / 2.0];
            for (n, term) in terms.into_iter().enumerate() {
                turned.0[n][channel] = term / NORMALISATION[n];
            }
        }
        turned
    }

    /// The light softened by `amount`, from 0 to 1. At 1 no light, however bright, rings or makes
    /// [`diffuse`](Self::diffuse) negative.
    #[must_use]
    pub fn windowed(&self, amount: f32) -> Self {
        Self(std::array::from_fn(|n| self.0[n] * (1.0 + (WINDOW[BAND_OF[n]] - 1.0) * amount)))
    }

    /// Adds a light whose response has these three bands; see [`SHARP`].
    #[inline]
    pub(super) fn add_response(&mut self, direction: Vec3, bands: [Vec3A; 3]) {
        let values = polynomials(direction);
        for n in 0..9 {
            let band = BAND_OF[n];
            self.0[n] += bands[band]
                * (values[n]
                    * (NORMALISATION[n] * 4.0 * PI / (2 * band + 1) as f32 / COSINE[band]));
        }
    }

    /// What multiplies each of [`polynomials`] in [`diffuse`](Self::diffuse).
    pub(super) fn diffuse_terms(&self) -> [Vec3A; 9] {
        std::array::from_fn(|n| self.0[n] * (NORMALISATION[n] * COSINE[BAND_OF[n]]))
    }

    /// The 27 numbers in the layout that `sh.wgsl` reads: terms 0 to 3 of red, green and blue, then
    /// terms 4 to 7 of each, and then term 8 of all three.
    pub(super) fn pack(&self) -> [Vec4; 7] {
        let terms = self.diffuse_terms();
        let four = |first: usize, channel: usize| {
            Vec4::from_array(std::array::from_fn(|n| terms[first + n][channel]))
        };
        std::array::from_fn(|n| if n < 6 { four(n / 3 * 4, n % 3) } else { terms[8].extend(0.0) })
    }
}

/// The three bands of the response that has these colours where N.L is 1, 0 and -1.
pub(super) fn trilight_response(facing: Vec3A, side: Vec3A, behind: Vec3A) -> [Vec3A; 3] {
    let curve = (facing + behind - 2.0 * side) / 3.0;
    [side + curve / 2.0, (facing - behind) / 2.0, curve]
}

impl Add for Sh {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(std::array::from_fn(|n| self.0[n] + other.0[n]))
    }
}

impl AddAssign for Sh {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Mul<f32> for Sh {
    type Output = Self;

    fn mul(self, scale: f32) -> Self {
        Self(self.0.map(|coefficient| coefficient * scale))
    }
}
