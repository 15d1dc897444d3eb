//! The mobs that a new sphere has on top.

use skyholm_world::chunk::Heightmap;

use crate::prelude::*;
use crate::shape::on_axis;

const MAX_COUNT: i32 = 64;
/// The mobs that may stand in fire or on lava.
const FIREPROOF: [&str; 7] =
    ["blaze", "ghast", "magma_cube", "strider", "wither_skeleton", "zoglin", "zombified_piglin"];

/// An entry of `spawns`.
pub struct Spawn {
    mob: String,
    chance: f32,
    count: Span,
}

impl Spawn {
    pub fn read(fields: Fields) -> Option<Self> {
        let (mob, chance, count) =
            (fields.mob("type"), fields.chance("chance"), fields.span("count", MAX_COUNT));
        Some(Self { mob: mob?, chance: chance?, count: count? })
    }

    pub fn draw(&self, model: &mut Model) {
        let [bottom, top] = model.heights();
        let ground =
            (bottom..=top).map(on_axis).rfind(|&at| Heightmap::MotionBlocking.counts(model.block(at)));
        let Some(ground) = ground.filter(|_| model.chance(self.chance)) else { return };
        if [ground, ground.up()].into_iter().all(|at| self.bears(model.block(at))) {
            for _ in 0..self.count.whole(&mut model.random) {
                model.add_mob(ground.up(), &self.mob);
            }
        }
    }

    fn bears(&self, state: BlockState) -> bool {
        use BlockKind::*;
        match state.to_kind() {
            Fire | Lava | MagmaBlock | SoulFire => FIREPROOF.contains(&short_id(&self.mob)),
            Cactus => false,
            _ => true,
        }
    }
}
