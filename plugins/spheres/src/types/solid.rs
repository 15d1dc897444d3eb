//! Spheres of layers, with no hollow.

use super::{Draw, drawn};
use crate::prelude::*;
use crate::shape::{layer, lines};

/// Other blocks for the top of each column, and for its bottom.
pub struct Caps {
    top: Option<Choice>,
    bottom: Option<Choice>,
}

impl Caps {
    pub fn read(fields: Fields) -> Option<Self> {
        let [top, bottom] = ["top_block", "bottom_block"].map(|key| fields.optional(key, Fields::block));
        Some(Self { top: top?, bottom: bottom? })
    }

    pub fn draw(&self, model: &mut Model) {
        // The bottom comes last, for the columns of one block.
        for (choice, sign) in [(&self.top, 1), (&self.bottom, -1)] {
            if let Some(ink) = choice.as_ref().map(|own| model.pick(own)) {
                lines(model.radius).for_each(|(x, z, y)| model.put(BlockPos::new(x, sign * y, z), ink));
            }
        }
    }
}

/// Fills a ball with one block of a choice.
pub fn lay(model: &mut Model, radius: f32, choice: &Choice) {
    let ink = model.pick(choice);
    model.fill(radius, ink);
}

pub fn simple(fields: Fields) -> Option<Draw> {
    let block = fields.block("block")?;
    drawn(move |model| lay(model, model.radius, &block))
}

pub fn modular(fields: Fields) -> Option<Draw> {
    let (main, caps) = fields.block("main_block").zip(Caps::read(fields))?;
    drawn(move |model| {
        lay(model, model.radius, &main);
        caps.draw(model);
    })
}

pub fn core(fields: Fields) -> Option<Draw> {
    let ((main, core), sizes) =
        (fields.block("main_block").zip(fields.block("core_block"))?, fields.sizes("core_size")?);
    drawn(move |model| {
        let size = sizes.whole(&mut model.random).min(model.size() - 1);
        lay(model, model.radius, &main);
        lay(model, size as f32, &core);
    })
}

pub fn shell(fields: Fields) -> Option<Draw> {
    let (main, shell) = fields.block("main_block").zip(fields.block("shell_block"))?;
    let sizes = fields.sizes("shell_size")?;
    let speckles = fields.optional("shell_speckles", |fields, key| {
        fields.within(key).block("block").zip(fields.within(key).chance("chance"))
    })?;
    drawn(move |model| {
        let inner = model.radius - sizes.fraction(&mut model.random);
        lay(model, model.radius, &shell);
        lay(model, inner, &main);
        if let Some((block, chance)) = &speckles {
            let ink = model.pick(block);
            model.speckle(layer(inner, model.radius), *chance, ink);
        }
    })
}

pub fn shell_core(fields: Fields) -> Option<Draw> {
    let [main, core, shell] = ["main_block", "core_block", "shell_block"].map(|key| fields.block(key));
    let (main, core, shell) = (main?, core?, shell?);
    let (shell_sizes, core_sizes) = fields.sizes("shell_size").zip(fields.sizes("core_size"))?;
    drawn(move |model| {
        let inner = model.radius - shell_sizes.fraction(&mut model.random);
        let size = core_sizes.fraction(&mut model.random);
        lay(model, model.radius, &shell);
        lay(model, inner, &main);
        lay(model, if inner <= size { (inner - 2.0).max(1.0) } else { size }, &core);
    })
}

pub fn mushroom(fields: Fields) -> Option<Draw> {
    let (stem, cap) = fields.block("stem_block").zip(fields.block("mushroom_block"))?;
    let sizes = fields.sizes("shell_size")?;
    drawn(move |model| {
        let (inner, cap) = (model.radius - sizes.fraction(&mut model.random), cap.pick(&mut model.random));
        for (depth, has_skin) in [(0.0, true), (0.5, false)] {
            let cover = |state: BlockState, side: Direction| state.with_flag(side.prop_name(), has_skin);
            let ink =
                model.ink(Block { state: Direction::ALL.into_iter().fold(cap.state, cover), ..cap.clone() });
            model.fill(model.radius - depth, ink);
        }
        lay(model, inner, &stem);
    })
}
