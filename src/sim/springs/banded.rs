//! A symmetric matrix that is zero away from its diagonal, and its factors L D Lᵀ.

use bevy::math::Vec3A;

pub(super) struct Banded {
    /// How far from the diagonal it reaches.
    band: usize,
    /// For each row, the diagonal and then the entries to its left. Factoring leaves 1/D, and L.
    rows: Vec<f32>,
}

impl Banded {
    pub fn new(size: usize, band: usize) -> Self {
        Self { band, rows: vec![0.0; size * (band + 1)] }
    }

    fn at(&self, row: usize, column: usize) -> usize {
        row * (self.band + 1) + row - column
    }

    fn left_of(&self, row: usize) -> std::ops::Range<usize> {
        row.saturating_sub(self.band)..row
    }

    /// To an entry and its mirror.
    pub fn add(&mut self, a: usize, b: usize, value: f32) {
        let at = self.at(a.max(b), a.min(b));
        self.rows[at] += value;
    }

    /// It must be positive definite, as masses make it.
    pub fn factor(&mut self) {
        for row in 0..self.rows.len() / (self.band + 1) {
            for column in self.left_of(row).chain([row]) {
                let entry = |row, column| self.rows[self.at(row, column)];
                let shared = (self.left_of(row).start..column)
                    .map(|n| entry(row, n) * entry(column, n) / entry(n, n));
                let rest = entry(row, column) - shared.sum::<f32>();
                let (at, value) = (
                    self.at(row, column),
                    if column == row { rest.recip() } else { rest * entry(column, column) },
                );
                self.rows[at] = value;
            }
        }
    }

    /// Turns the right-hand side into the solution, on all three axes at once.
    pub fn solve(&self, values: &mut [Vec3A]) {
        for row in 0..values.len() {
            for column in self.left_of(row) {
                values[row] -= values[column] * self.rows[self.at(row, column)];
            }
        }
        (0..values.len()).for_each(|row| values[row] *= self.rows[self.at(row, row)]);
        for row in (0..values.len()).rev() {
            for column in self.left_of(row) {
                values[column] -= values[row] * self.rows[self.at(row, column)];
            }
        }
    }
}
