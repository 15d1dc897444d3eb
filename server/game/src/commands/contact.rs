//! `damage` and `ride`.

use skyholm_host::command::{Call, Command, CommandResult, Coordinates, Id, OneEntity, form};
use skyholm_host::entity::Riding;
use skyholm_host::player::name_of;

use crate::entities::ride;
use crate::hooks::{Hit, find_damage_type, inflict};
use crate::prelude::*;
use crate::vehicles::stop_riding;
use crate::vitals::Vitals;

pub fn commands() -> Vec<Command> {
    let target = || form("").arg::<OneEntity>("target");
    let typed = || target().arg::<f64>("amount").arg::<Id>("type");
    let by = || typed().words("by").arg::<OneEntity>("entity");
    vec![
        Command::new("damage", 2, "Hurts an entity.")
            .on(target().arg::<f64>("amount").optional::<Id>("type"), damage)
            .on(typed().words("at").arg::<Coordinates>("point"), damage)
            .on(by(), damage)
            .on(by().words("from").arg::<OneEntity>("cause"), damage),
        Command::new("ride", 2, "Seats an entity on another, or takes it off.")
            .on(target().words("mount").arg::<OneEntity>("vehicle"), mount)
            .on(target().words("dismount"), dismount),
    ]
}

fn damage(call: &mut Call) -> CommandResult {
    let (target, amount) = (call.entity("target")?, *call.arg::<f64>("amount") as f32);
    if amount < 0.0 {
        return Err("The amount cannot be negative".into());
    }
    let id = call.optional::<Id>("type").map_or("minecraft:generic", |id| &id.0);
    let kind =
        find_damage_type(call.world, id).ok_or_else(|| format!("There is no damage type named `{id}`"))?;
    let [direct, cause] =
        ["entity", "cause"].map(|name| call.optional::<OneEntity>(name).map(|_| call.entity(name)));
    let (direct, cause) = (direct.transpose()?, cause.transpose()?);
    let from = call.optional::<Coordinates>("point").map(|_| call.point("point"));
    let (name, at) = (name_of(call.world, target), *call.world.get::<Location>(target).ok_or("It has gone")?);

    let dealt = if from.is_none() && call.world.get::<Vitals>(target).is_some() {
        inflict(call.world, target, Hit { kind, amount, attacker: cause.or(direct), direct })
    } else {
        Land::run(call.world, at.dimension, |land| {
            let attacker = cause.or(direct).filter(|&own| land.is_player(own));
            land.strike(attacker.map_or(Cause::Surroundings, Cause::Player), target, &kind.name, amount, from)
        })
    };
    dealt.ok_or_else(|| format!("{name} cannot be hurt by that now"))?;
    call.announce(format!("Dealt {amount} damage to {name}"))
}

fn mount(call: &mut Call) -> CommandResult {
    let (rider, vehicle) = (call.entity("target")?, call.entity("vehicle")?);
    let [name, vehicle_name] = [rider, vehicle].map(|own| name_of(call.world, own));
    if let Some(&Riding(other)) = call.world.get(rider) {
        return Err(format!("{name} is riding {} already", name_of(call.world, other)).into());
    }
    ride(call.world, rider, vehicle)?;
    call.announce(format!("{name} started riding {vehicle_name}"))
}

fn dismount(call: &mut Call) -> CommandResult {
    let rider = call.entity("target")?;
    let name = name_of(call.world, rider);
    let vehicle = stop_riding(call.world, rider).ok_or_else(|| format!("{name} is not riding anything"))?;
    call.announce(format!("{name} stopped riding {}", name_of(call.world, vehicle)))
}
