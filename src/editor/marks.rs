//! The places and strips that a level's objectives and lessons refer to. A form chooses one, and the next
//! click or drag in the world sets it.

use bevy::math::{DVec2, dvec2};

use super::selection::metres;
use crate::sim::{Evacuate, Scenario};
use crate::world::Metres;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Shelter,
    House,
    Road,
    Burn,
    /// That of the lesson with this index.
    Lesson(usize),
}

/// A mark as it is drawn: a band along some points, or a disc round one.
pub struct MarkShape {
    pub name: String,
    pub points: Vec<DVec2>,
    pub width: f64,
}

impl Mark {
    /// Puts a strip along a line, or a place at its end.
    pub(super) fn set(self, level: &mut Scenario, line: &[DVec2]) -> Option<()> {
        let points = Vec::from_iter(line.iter().map(|at| metres(at.round())));
        let ([x, z], goal) = (*points.last()?, level.objectives.goal.as_mut());
        match self {
            Self::Shelter => goal?.evacuate.as_mut().map(|it| (it.x, it.z) = (x, z)),
            Self::House => goal?.protect.as_mut().map(|it| (it.x, it.z) = (x, z)),
            Self::Road => goal?.road.as_mut().map(|it| it.points = points),
            Self::Burn => goal?.burn.as_mut().map(|it| it.points = points),
            Self::Lesson(index) => {
                level.lesson.get_mut(index).map(|it| (it.x, it.z) = (Some(x), Some(z)))
            }
        }
    }
}

pub fn mark_shapes(level: &Scenario) -> Vec<MarkShape> {
    const PLACE_METRES: f64 = 5.0;
    let shape = |name: &str, points: &[[Metres; 2]], width| MarkShape {
        name: name.into(),
        points: points.iter().map(|[x, z]| dvec2(x.0, z.0)).collect(),
        width,
    };
    let of_goal = level.objectives.goal.iter().flat_map(|goal| {
        [
            goal.evacuate.map(|it| {
                shape(
                    "Shelter",
                    &[[it.x, it.z]],
                    2.0 * it.radius.map_or(Evacuate::USUAL_RADIUS_METRES, |radius| radius.0),
                )
            }),
            goal.protect.map(|it| shape("Protect", &[[it.x, it.z]], PLACE_METRES)),
            goal.road.as_ref().map(|it| shape("Keep open", &it.points, it.width.0)),
            goal.burn.as_ref().map(|it| shape("Burn here", &it.points, it.width.0)),
        ]
    });
    let of_lessons = (1..).zip(&level.lesson).map(|(number, it)| {
        Some(shape(&format!("Lesson {number}"), &[[it.x?, it.z?]], PLACE_METRES))
    });
    of_goal.chain(of_lessons).flatten().collect()
}
