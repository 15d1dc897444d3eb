//! The owner's menu: a row for each role, and in it a switch for each right.

use skyholm_plugin::*;

use crate::{Right, Role, TeamId, get, get_mut};

const ROWS: [Role; 3] = [Role::Officer, Role::Member, Role::Visitor];

pub fn open(world: &mut World, player: Entity, id: TeamId) -> Option<()> {
    let team = get(world, id)?;
    let icons = ROWS.into_iter().flat_map(|role| {
        Right::ALL.map(|(right, look, description)| {
            let (look, verb) =
                if team.grants(role, right) { (look, "may") } else { (ItemKind::GrayDye, "may not") };
            let applies = role != Role::Visitor || !matches!(right, Right::Invite | Right::Configure);
            applies
                .then(|| icon(look, &format!("Each {} {verb} {description}", role.name()), "Click to change"))
        })
    });
    open_buttons(
        world,
        player,
        "Officers, members, visitors",
        icons.collect(),
        move |world, player, slot| {
            // The team may have changed hands since the menu was opened.
            let uuid = world.get::<Player>(player).map(Player::uuid).unwrap_or_default();
            match get_mut(world, id).filter(|team| team.role_of(uuid) == Role::Owner) {
                Some(team) => {
                    team.toggle(ROWS[slot / 9], Right::ALL[slot % 9].0);
                    open(world, player, id);
                }
                None => close_menu(world, player),
            }
        },
    );
    Some(())
}
