//! What plugins can ask about a body and its surroundings, and do to them under the guards.

mod blocks;
mod bodies;
mod deeds;
mod kinds;
mod shows;
mod sight;
mod surroundings;

pub use self::blocks::{Explosion, Wreckage, explode, fertilise, may_change, set_block, spin_web};
pub use self::bodies::{
    carried, chain_under, effect_on, eyes, has_line_with, is_pet, is_smeltable, is_swimming, kind_of,
    look_of_body, passengers, selected_slot, space, target_of, uses_right_tool, was_struck_by, worn_or_held,
};
pub use self::deeds::{
    add_experience, dying_ticks, feed, is_effect_harmful, may_harm, set_dying_ticks, strike, throw_item,
};
pub use self::kinds::{ENTITY_NAMES, can_spawn, launch, spawn};
pub use self::shows::{Particle, play_sound, swing};
pub use self::sight::{Fluids, Ray, Shapes, bodies_within};
pub use self::surroundings::{
    brightness_at_eyes, cells_of, depth_in, fluid_at_eyes, is_day, is_on_ground, is_on_ladder, is_rained_on,
    is_under_sky, touches_wall,
};
pub use crate::entities::{saved, saved_mut};
pub use crate::fluids::Fluid;
pub use crate::menus::{open_ender_chest, open_workbench};
pub use crate::mobs::{make_pet, put_in_love};
pub use crate::vitals::{add_effect_shown, hand_in_use};
