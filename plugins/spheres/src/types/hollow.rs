//! Spheres with air inside.

use super::solid::{Caps, lay};
use super::{Draw, drawn};
use crate::model::{chest, spawner};
use crate::prelude::*;
use crate::shape::{distance, half_width, layer, lines, on_axis};

/// A `shell_block` with its sizes.
pub struct Shell {
    block: Choice,
    sizes: Span,
}

/// A `treasure_chest`, or the lack of one.
pub struct Treasure(Option<(String, f32)>);

impl Shell {
    pub fn read(fields: Fields) -> Option<Self> {
        let (block, sizes) = fields.block("shell_block").zip(fields.sizes("shell_size"))?;
        Some(Self { block, sizes })
    }

    /// Draws it around a filling, and gives the radius of that.
    pub fn draw(&self, model: &mut Model, filling: BlockState) -> f32 {
        let (inner, ink) = (model.radius - self.sizes.whole(&mut model.random) as f32, model.ink(filling));
        lay(model, model.radius, &self.block);
        model.fill(inner, ink);
        inner
    }
}

impl Treasure {
    pub fn read(fields: Fields) -> Option<Self> {
        let read = |fields: Fields, key: &str| {
            let own = fields.within(key);
            // The mod's manual has the table alone here.
            if own.node.json()?.is_string() {
                return Some((fields.loot_table(key)?, 1.0));
            }
            own.loot_table("loot_table").zip(own.chance("chance"))
        };
        fields.optional("treasure_chest", read).map(Self)
    }

    /// By its chance, stands it in the lowest cell of a hollow.
    pub fn draw(&self, model: &mut Model, hollow: f32) {
        if let (Some((table, chance)), Some(depth)) = (&self.0, half_width(hollow, 0, 0))
            && model.chance(*chance)
        {
            set_chest(model, on_axis(-depth), table);
        }
    }
}

/// One that takes the place of water stands in it.
pub fn set_chest(model: &mut Model, at: BlockPos, table: &str) {
    let state = BlockState::CHEST.with_flag(PropName::Waterlogged, model.block(at).has_water_source());
    model.set(at, Block { state, ..chest(table) });
}

pub fn cave(fields: Fields) -> Option<Draw> {
    let ((shell, caps), treasure) = (Shell::read(fields).zip(Caps::read(fields))?, Treasure::read(fields)?);
    let floor = fields.optional("cave_floor_block", Fields::block)?;
    drawn(move |model| {
        let inner = shell.draw(model, BlockState::CAVE_AIR);
        caps.draw(model);
        if let Some(ink) = floor.as_ref().map(|own| model.pick(own)) {
            lines(inner).for_each(|(x, z, depth)| model.put(BlockPos::new(x, -depth - 1, z), ink));
        }
        treasure.draw(model, inner);
    })
}

pub fn dungeon(fields: Fields) -> Option<Draw> {
    let (shell, mob) = Shell::read(fields).zip(fields.mob("entity_type"))?;
    drawn(move |model| {
        let inner = shell.draw(model, BlockState::CAVE_AIR).floor();
        let low = layer(inner - 2.0, inner - 1.0).filter(|at| distance(at.down()) == inner as i32);
        let chest = model.ink(chest("minecraft:chests/simple_dungeon"));
        model.speckle(low, 1.0 / (8.0 * model.radius.floor()), chest);
        model.set(on_axis(0), spawner(&mob));
    })
}

pub fn geode(fields: Fields) -> Option<Draw> {
    let [outer, middle, inner, speckle] =
        ["outer_block", "middle_block", "inner_block", "inner_speckles_block"].map(|key| fields.block(key));
    let (layers, speckle) = ([outer?, middle?, inner?], speckle?);
    let chance = fields.chance("inner_speckles_block_chance")?;
    drawn(move |model| {
        // Each layer ends short of its distance, where those of the other types end on it.
        let end = model.radius.ceil() - 2.0;
        layers.iter().zip([0.0, 1.0, 2.0]).for_each(|(choice, depth)| lay(model, end - depth, choice));
        model.fill(end - 3.0, Ink::AIR);
        let ink = model.pick(&speckle);
        model.speckle(layer(end - 3.0, end - 2.0), chance, ink);
    })
}
