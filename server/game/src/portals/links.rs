//! Portals between other dimensions than vanilla's three.

use std::collections::BTreeMap;

use skyholm_world::originals::Originals;

use crate::prelude::*;

/// Where portals lead. A plugin fills it in, and whatever it leaves out is as in vanilla.
#[derive(Default, Resource)]
pub struct PortalLinks {
    /// By the dimension that a Nether portal is in. With `None` no frame can be lit there.
    pub nether: BTreeMap<DimensionId, Option<DimensionId>>,
    /// By the dimension that an End portal is in.
    pub end: BTreeMap<DimensionId, DimensionId>,
    /// Where End portals set travellers down in a dimension. In an End it takes the place of the platform.
    pub landings: BTreeMap<DimensionId, BlockPos>,
    /// A further kind of portal.
    pub gate: Option<Gate>,
}

/// A portal that is built and lit like the Nether's, and looks like it.
#[derive(Clone, Copy)]
pub struct Gate {
    /// The modded block that its blocks stand for.
    pub id: &'static str,
    /// What its frame is made of.
    pub frame: BlockKind,
    /// The two dimensions that it joins. It can be lit in no other.
    pub ends: [DimensionId; 2],
}

impl PortalLinks {
    pub(super) fn of(world: &World) -> &Self {
        world.resource()
    }
}

impl Gate {
    /// The one that a portal block belongs to.
    pub(super) fn at(land: &Land, position: BlockPos) -> Option<Self> {
        let gate = PortalLinks::of(land.world).gate;
        gate.filter(|own| Originals::id_at(land.chunks(), position).as_deref() == Some(own.id))
    }

    pub(super) fn far_end(self, from: DimensionId) -> Option<DimensionId> {
        self.ends.iter().position(|&end| end == from).map(|near| self.ends[1 - near])
    }
}

/// What the frame of a gate, or else of a Nether portal, is made of.
pub(super) fn frame_of(gate: Option<Gate>) -> BlockKind {
    gate.map_or(BlockKind::Obsidian, |own| own.frame)
}
