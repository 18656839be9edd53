//! The fixed-point numbers in which fire behaviour is worked out, and look-up tables of them.

/// Factors, ratios and shares are in fixed point, with this many steps to one.
pub(crate) const ONE: i64 = 1 << 16;
/// No wind on Earth gives so large a wind factor. The limit keeps every product in range.
const MAX_FACTOR: i64 = 1 << 28;

pub(super) fn fixed(value: f32) -> i64 {
    ((value * ONE as f32).round() as i64).min(MAX_FACTOR)
}

/// The value at a place in a table, where one entry is [`ONE`] from the next.
pub(super) fn interpolate(list: &[i64], place: i64) -> i64 {
    let [from, to] = [0, 1].map(|next| list[((place / ONE) as usize + next).min(list.len() - 1)]);
    from + (to - from) * (place % ONE) / ONE
}

/// The inverse of [`interpolate`], for a table that rises from zero.
pub(super) fn place_in(list: &[i64], value: i64) -> i64 {
    let index = list.partition_point(|entry| *entry <= value) - 1;
    let share = |next: &i64| (value - list[index]) * ONE / (next - list[index]);
    index as i64 * ONE + list.get(index + 1).map_or(0, share)
}

/// The same as `isqrt`, and several times as fast. A double's root is never out by more than one.
pub(super) fn fast_isqrt(square: i64) -> i64 {
    let near = (square as f64).sqrt() as i64;
    near - i64::from(near * near > square) + i64::from(square - near * near > 2 * near)
}
