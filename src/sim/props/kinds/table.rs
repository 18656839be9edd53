//! Looks up the `PropSpec` of each kind of prop.

use bevy::prelude::*;
use strum::VariantArray;

use super::spec::PropSpec;
use super::{barrel, pallet, wooden_crate};
use crate::frame::{ActorKind, Prop, PropKind, WHEEL_METRES};
use crate::sim::carts;
use crate::world::ThingKind;

/// A cart is a feature of its own, but it appears and is forgotten as a prop is.
const CART: PropSpec = PropSpec {
    build: carts::build,
    placed_as: Some(ThingKind::Cart),
    centre_metres: WHEEL_METRES,
    in_starting_stack: &[],
};

pub fn spec_of(kind: PropKind) -> &'static PropSpec {
    match kind {
        PropKind::Pallet => &pallet::SPEC,
        PropKind::Crate => &wooden_crate::SPEC,
        PropKind::Barrel => &barrel::SPEC,
    }
}

/// What a level's thing of this shape becomes, each with how a frame shows it at rest.
pub fn placed_props(shape: ThingKind) -> impl Iterator<Item = (ActorKind, &'static PropSpec)> {
    let props = PropKind::VARIANTS.iter().copied();
    let props = props.map(|kind| (ActorKind::Prop(Prop { kind, ..default() }), spec_of(kind)));
    let all = props.chain([(ActorKind::Cart { rolled_metres: 0.0 }, &CART)]);
    all.filter(move |(_, spec)| spec.placed_as == Some(shape))
}
