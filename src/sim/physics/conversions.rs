//! Between Bevy's vectors and Rapier's, which come from another version of glam.

use bevy::prelude::*;
use rapier3d::prelude as rapier;

use crate::sim::Rotation;

pub fn to_rapier(vector: Vec3) -> rapier::Vector {
    vector.to_array().into()
}

pub fn to_bevy(vector: rapier::Vector) -> Vec3 {
    vector.to_array().into()
}

pub fn pose(centre: Vec3, rotation: Rotation) -> rapier::Pose {
    rapier::Pose::from_parts(
        to_rapier(centre),
        rapier::Rotation::from_array(rotation.quat().to_array()),
    )
}
