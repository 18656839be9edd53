//! What each kind of prop is made of, and where it is found. Each kind is a file with a [`PropSpec`].

mod barrel;
mod pallet;
mod spec;
mod table;
mod wooden_crate;

pub(in crate::sim) use self::table::placed_props;
pub(super) use self::table::spec_of;
