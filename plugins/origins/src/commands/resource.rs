//! `/resource`.

use skyholm_host::command::OneEntity;
use skyholm_host::player::name_of;
use skyholm_host::scoreboard::{Operation, ScoreHolders, score, set_score};

use super::{OPERATOR, PowerName, answered, power_in};
use crate::prelude::*;

pub fn command() -> Command {
    let of = |verb| form(verb).arg::<OneEntity>("entity").arg::<PowerName>("power");
    let with_score =
        of("operation").arg::<Operation>("operation").arg::<ScoreHolders>("holder").arg::<Word>("objective");
    Command::new("resource", OPERATOR, "Reads or changes a power's resource or cooldown.")
        .on(of("has"), |call| {
            let (entity, power) = (call.entity("entity")?, power_in(call)?);
            answered(call, resource(call.world, entity, &power.id).is_some().into())
        })
        .on(of("get"), |call| change(call, |_, _, _, _| Ok(())))
        .on(of("set").arg::<i32>("value"), |call| {
            change(call, |call, entity, id, _| {
                Ok(_ = set_resource(call.world, entity, id, *call.arg("value")))
            })
        })
        .on(of("change").arg::<i32>("value"), |call| {
            change(call, |call, entity, id, _| {
                Ok(_ = change_resource(call.world, entity, id, *call.arg("value")))
            })
        })
        .on(with_score, |call| change(call, operate))
}

/// Hands `step` the entity, the power and its value, and then answers with the value.
fn change(call: &mut Call, step: fn(&mut Call, Entity, &str, i32) -> CommandResult) -> CommandResult {
    let (entity, power) = (call.entity("entity")?, power_in(call)?);
    let name = name_of(call.world, entity);
    let old = resource(call.world, entity, &power.id)
        .ok_or_else(|| format!("{name} has no resource {}", power.id))?;
    step(call, entity, &power.id, old)?;
    // Reaching a bound may have taken the power away.
    let new = resource(call.world, entity, &power.id).unwrap_or(0);
    call.set_result(new);
    call.reply(format!("{name} has {new} [{}]", power.id))
}

fn operate(call: &mut Call, entity: Entity, id: &str, mut value: i32) -> CommandResult {
    let Word(objective) = call.arg("objective");
    for holder in call.arg::<ScoreHolders>("holder").names(call.world, call.source)? {
        let old = score(call.world, &holder, objective)
            .ok_or_else(|| format!("{holder} has no score in {objective}"))?;
        let (own, other) =
            call.arg::<Operation>("operation").apply(value, old).ok_or("Cannot divide by zero")?;
        value = own;
        if other != old {
            set_score(call.world, &holder, objective, other);
        }
    }
    set_resource(call.world, entity, id, value);
    Ok(())
}
