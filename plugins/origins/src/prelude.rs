//! What nearly every file here names, and all that a new type of power, condition or action needs.

pub use std::collections::BTreeMap;
pub use std::sync::Arc;

pub use skyholm_data::nbt::compound;
pub use skyholm_data::{BlockPosExt, BlockStateExt, CompoundExt, ItemStackExt, full_id, short_id};
pub use skyholm_formats::pack::{Node, Pack};
pub use skyholm_game::Vitals;
pub use skyholm_plugin::bevy_ecs::prelude::{Added, Changed, QueryState, With, Without};
pub use skyholm_plugin::*;

pub use crate::fields::Fields;
pub use crate::grants::{grant, revoke};
pub use crate::holder::{Holder, State, active, active_owned, held, held_power, is_active};
pub use crate::holder::{state, state_mut, swap_value};
pub use crate::keys::Key;
pub use crate::meters::{change_resource, is_ready, resource, set_resource, start_cooldown};
pub use crate::modifier::{Modifier, modify};
pub use crate::power::{Gap, Moment, Power, PowerId};
pub use crate::registry::Types;
pub use crate::term::{Action, BlockAt, Condition, Pair, Subject, acting, cause};
