//! Names each mesh that actors are made of, and builds it.

use super::people::{BodyPart, Outfit};
use super::units::Machine;
use super::{cart, people, pieces, props};
use crate::frame::{PieceKind, PropKind, Tool};
use crate::render::{BuiltMesh, Material, MeshBuilder};
use crate::view::scene::{MAX_LOD_ERROR_METRES, Model, materials};
use crate::view::scenery::Species;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ActorModel {
    Prop(PropKind),
    Cart,
    Wheel,
    Stump,
    /// A whole person, standing still.
    Person(Outfit),
    BodyPart(BodyPart, Outfit),
    /// A tool with the hand that holds it, as the player sees it.
    HeldTool(Tool),
    Tool(Tool),
    Piece(PieceKind),
    Felled(Species),
    Machine(Machine),
}

impl Model for ActorModel {
    fn material(self) -> &'static Material {
        let is_rubble = matches!(self, Self::Piece(_) | Self::Felled(_));
        if is_rubble { &materials::HOUSES } else { &materials::LOOSE }
    }
}

impl ActorModel {
    pub fn add_to(self, builder: &mut MeshBuilder) {
        match self {
            Self::Prop(kind) => props::build(builder, kind),
            Self::Cart => cart::body(builder),
            Self::Wheel => cart::wheel(builder),
            Self::Stump => pieces::stump(builder),
            Self::Person(outfit) => people::whole(builder, outfit),
            Self::BodyPart(part, outfit) => people::part(builder, part, outfit),
            Self::HeldTool(tool) => tool.look().build_with_hand(builder),
            Self::Tool(tool) => tool.look().build_alone(builder),
            Self::Piece(kind) => pieces::piece(builder, kind),
            Self::Machine(machine) => machine.add_to(builder),
            Self::Felled(species) => species.add_to(builder),
        }
    }

    pub fn build(self) -> Option<BuiltMesh> {
        let mut builder = MeshBuilder::default();
        self.add_to(&mut builder);
        // Rubble is stretched to any size, limbs are drawn only from near, and machines are few, so none is simplified.
        let is_exact = matches!(
            self,
            Self::Piece(_) | Self::Felled(_) | Self::BodyPart(..) | Self::Machine(_)
        );
        builder.finish(0.0..=if is_exact { 0.0 } else { MAX_LOD_ERROR_METRES })
    }
}
