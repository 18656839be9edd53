//! The stencil of the search: the straight lines along which a cell that catches sends fire.
//!
//! Lines to the eight neighbours alone would grow an octagon, and a head that ran between two of
//! them would be several times too slow. So there are knight's moves too, and longer lines that
//! lie closer and closer to the way that the head goes.

use bevy::math::{IVec2, ivec2};

use crate::fire::behaviour::Pace;
use crate::fire::{COARSE_METRES, Cell};

/// The offsets of the four cells that share a side with a cell.
pub(crate) const SIDES: [IVec2; 4] = [ivec2(1, 0), ivec2(0, 1), ivec2(-1, 0), ivec2(0, -1)];
/// The offsets of the four cells that share only a corner with it.
pub(super) const DIAGONALS: [IVec2; 4] = [ivec2(1, 1), ivec2(-1, 1), ivec2(-1, -1), ivec2(1, -1)];
/// The longest line has this many cells for each of the ellipse's length over its breadth. A head
/// between two lines then loses under 3% of its speed.
const CELLS_PER_RATIO: i32 = 3;
/// The longest line, in cells on each axis. No ellipse is more than 8 times as long as it is broad.
pub(crate) const MAX_LINE: i32 = 8 * CELLS_PER_RATIO;

/// Lists the far end of each line, in cells. The [`SIDES`] come first, and then the [`DIAGONALS`].
pub(super) fn ends(pace: &Pace, ends: &mut Vec<IVec2>) {
    ends.clear();
    ends.extend(SIDES);
    ends.extend(DIAGONALS);
    for side in SIDES {
        ends.extend([2 * side + side.perp(), 2 * side - side.perp()]);
    }
    let (heading, ratio) =
        (IVec2::from(pace.heading.map(i32::from)), i32::from(pace.length_to_breadth));
    // Long lines run along the axis that is nearest to the heading, and drift to one side of it.
    let ahead = if heading.x.abs() >= heading.y.abs() {
        ivec2(heading.x.signum(), 0)
    } else {
        ivec2(0, heading.y.signum())
    };
    let (run, drift) = (heading.dot(ahead), heading.dot(ahead.perp()));
    for far in (3..=CELLS_PER_RATIO * ratio / 16).take_while(|_| run > 0) {
        let nearest = (2 * drift * far + run).div_euclid(2 * run);
        for aside in nearest - 1..=nearest + 1 {
            // A long line that is far off the heading is no better than two shorter ones.
            let is_useful = 16 * (aside * run - drift * far).abs() * far <= (ratio + 24) * run;
            if is_useful && aside.abs() <= far + 1 && are_coprime(far, aside.abs()) {
                ends.push(ahead * far + ahead.perp() * aside);
            }
        }
    }
}

fn are_coprime(a: i32, b: i32) -> bool {
    if b == 0 { a == 1 } else { are_coprime(b, a % b) }
}

/// The cells of Bresenham's line to `end`, but for its start. Each touches the one before.
#[inline]
pub(super) fn line(end: IVec2) -> impl Iterator<Item = IVec2> {
    let (cells, rise, mut at) = (end.abs().max_element(), 2 * end.abs(), IVec2::ZERO);
    let mut error = IVec2::splat(cells);
    (0..cells).map(move |_| {
        error += rise;
        let moves = IVec2::from(error.cmpge(IVec2::splat(2 * cells)));
        error -= moves * 2 * cells;
        at += moves * end.signum();
        at
    })
}

/// The cells just outside one side of the coarse cell with this middle.
pub(super) fn border_of(middle: Cell, side: IVec2) -> impl Iterator<Item = Cell> {
    let half = COARSE_METRES as i32 / 2;
    let beyond = side * half + side.min(IVec2::ZERO);
    (-half..half).map(move |aside| middle.shifted(beyond + side.perp().abs() * aside))
}
