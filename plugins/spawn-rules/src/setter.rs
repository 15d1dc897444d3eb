//! Painting subbiomes, with any item whose name begins with `subbiome->`.

use skyholm_data::text::to_plain;
use skyholm_data::{CompoundExt, Hand};
use skyholm_game::{Attempt, Inventory, chunks, intercept};
use skyholm_host::access::{bypass, has_permission};
use skyholm_host::player::Stance;
use skyholm_host::when_loaded;

use crate::prelude::*;
use crate::subbiomes;

const PREFIX: &str = "subbiome->";
const OPERATOR_LEVEL: u8 = 2;
const MAX_CHUNKS: usize = 1024;
const MAX_NAME_BYTES: usize = 64;

/// The first corner, and the name that it was set with.
#[derive(Component)]
struct Corner(DimensionId, BlockPos, String);

pub fn build(setup: &mut Setup) {
    intercept(setup, |world, player, attempt| {
        let Attempt::Click(block, hand) = attempt else { return false };
        let Some((name, at)) = name_held(world, player, hand).zip(world.get::<Location>(player).copied())
        else {
            return false;
        };
        if let Err(reason) = set_corner(world, player, Corner(at.dimension, block, name)) {
            tell(world, player, reason.color(Color::RED));
        }
        true
    });
}

fn name_held(world: &World, player: Entity, hand: Hand) -> Option<String> {
    world.get::<Stance>(player).filter(|stance| stance.is_sneaking)?;
    let json = world.get::<Inventory>(player)?.held(hand)?.nbt.as_ref()?.child("display")?.string("Name")?;
    let name = to_plain(&serde_json::from_str(json).ok()?).to_lowercase();
    name.trim().strip_prefix(PREFIX).map(subbiomes::plain_name)
}

fn set_corner(world: &mut World, player: Entity, corner: Corner) -> Result<(), String> {
    let (dimension, BlockPos { x, y, z }, name) = (corner.0, corner.1, corner.2.clone());
    if !has_permission(world, player, bypass::SUBBIOMES, OPERATOR_LEVEL) {
        return Err("Only an operator can set subbiomes".into());
    }
    if name.is_empty() || name.len() > MAX_NAME_BYTES {
        return Err(format!("After {PREFIX} comes a name of 1 to {MAX_NAME_BYTES} letters"));
    }
    let Some(first) =
        world.entity_mut(player).take::<Corner>().filter(|own| own.0 == dimension && own.2 == name)
    else {
        world.entity_mut(player).insert(corner);
        tell(
            world,
            player,
            format!("The first corner of {name} is {x} {y} {z}. Now sneak and use the other"),
        );
        return Ok(());
    };
    let (mut area, loaded) = (Area::between(first.1, corner.1), chunks(world, dimension));
    if !loaded.is_inside_world(area.min)
        || !loaded.is_inside_world(area.max)
        || area.chunks().nth(MAX_CHUNKS).is_some()
    {
        return Err(format!(
            "That box is outside the world, or lies in more chunks than the limit of {MAX_CHUNKS}"
        ));
    }
    // The corners are blocks, and mobs stand on top of them.
    area.max.y += 1;
    when_loaded(world, dimension, area, Some(0), move |world| {
        let missed = area
            .chunks()
            .filter(|&chunk| subbiomes::label(world, dimension, chunk, area, &name, true).is_none());
        let rest = match missed.count() {
            0 => String::new(),
            count => format!(", but for {count} chunk(s) that cannot be changed"),
        };
        tell(world, player, format!("The second corner is {x} {y} {z}. The box is now {name}{rest}"));
    });
    Ok(())
}
