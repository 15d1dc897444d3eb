//! The kinds of entity that come alive, other than mobs. Any other stays NBT.

use super::Body;
use crate::land::Land;
use crate::projectiles::{arrows, fangs, fireworks, fishing, thrown};
use crate::vehicles::{boats, minecarts};
use crate::{explosions, falling, mobs, potions, weather};

pub struct Kind {
    pub name: &'static str,
    /// Its id in the protocol.
    pub id: i32,
    /// Its width and height. One with none cannot be touched.
    pub size: [f64; 2],
    /// What it does in a tick, if it moves by rules of its own. It gives `None` once the entity has ended.
    pub tick: Option<fn(&mut Land, &mut Body) -> Option<()>>,
}

const fn still(name: &'static str, id: i32, size: [f64; 2]) -> Kind {
    Kind { name, id, size, tick: None }
}

const fn active(
    name: &'static str,
    id: i32,
    size: [f64; 2],
    tick: fn(&mut Land, &mut Body) -> Option<()>,
) -> Kind {
    Kind { name, id, size, tick: Some(tick) }
}

const NONE: [f64; 2] = [0.0; 2];
const SMALL: [f64; 2] = [0.25; 2];
const HALF: [f64; 2] = [0.5; 2];
const BLOCK: [f64; 2] = [0.98; 2];
const BOAT: [f64; 2] = [1.375, 0.5625];
const CART: [f64; 2] = [0.98, 0.7];

/// What every mob has in place of one of these.
pub static MOB: Kind = still("mob", 0, NONE);

pub static KINDS: [Kind; 37] = [
    active("area_effect_cloud", 1, NONE, potions::tick_cloud),
    still("armor_stand", 2, [0.5, 1.975]),
    active("arrow", 3, HALF, arrows::tick),
    still("block_display", 8, NONE),
    active("boat", 9, BOAT, boats::tick),
    active("chest_boat", 13, BOAT, boats::tick),
    active("chest_minecart", 14, CART, minecarts::tick),
    active("dragon_fireball", 21, [1.0; 2], thrown::tick),
    active("egg", 24, SMALL, thrown::tick),
    active("ender_pearl", 28, SMALL, thrown::tick),
    active("evoker_fangs", 32, NONE, fangs::tick),
    active("experience_bottle", 33, SMALL, thrown::tick),
    still("experience_orb", 34, SMALL),
    active("falling_block", 36, BLOCK, falling::tick_entity),
    active("firework_rocket", 37, SMALL, fireworks::tick),
    active("furnace_minecart", 40, CART, minecarts::tick),
    still("glow_item_frame", 43, SMALL),
    active("hopper_minecart", 48, CART, minecarts::tick),
    still("item", 54, SMALL),
    still("item_display", 55, NONE),
    still("item_frame", 56, SMALL),
    active("fireball", 57, [1.0; 2], thrown::tick),
    active("leash_knot", 58, [0.375, 0.5], mobs::tick_knot),
    active("lightning_bolt", 59, NONE, weather::tick_lightning),
    still("marker", 63, NONE),
    active("minecart", 64, CART, minecarts::tick),
    still("painting", 68, SMALL),
    active("potion", 77, SMALL, thrown::tick),
    active("small_fireball", 89, SMALL, thrown::tick),
    active("snowball", 92, SMALL, thrown::tick),
    active("spectral_arrow", 94, HALF, arrows::tick),
    still("text_display", 100, NONE),
    active("tnt", 101, BLOCK, explosions::tick_tnt),
    active("tnt_minecart", 102, CART, minecarts::tick),
    active("trident", 104, HALF, arrows::tick),
    active("wither_skull", 115, SMALL, thrown::tick),
    active("fishing_bobber", 123, SMALL, fishing::tick),
];

impl Kind {
    /// As in vanilla, a bolt, a knot and a fishing line do not outlast their chunk.
    pub fn is_saved(&self) -> bool {
        !matches!(self.name, "lightning_bolt" | "fishing_bobber" | "leash_knot")
    }
}
