//! The conditions and actions that are about origins, powers and resources.

use crate::catalog::Catalog;
use crate::choices::has_origin;
use crate::conditions::Comparison;
use crate::grants::revoke_where;
use crate::meters::flip;
use crate::prelude::*;
use crate::registry::own_name;

pub(crate) fn register(types: &mut Types) {
    types.condition::<Entity>("origins:origin", |fields| {
        let (origin, layer) = (fields.required("origin")?.id()?, fields.field("layer").id());
        Some(Condition::new(move |world, &entity| has_origin(world, entity, &origin, layer.as_deref())))
    });
    types.condition::<Entity>("resource", |fields| {
        let (id, comparison) = (named(fields, "resource")?, Comparison::read(fields)?);
        Some(Condition::new(move |world, &entity| {
            resource(world, entity, &id).is_some_and(|own| comparison.holds(own))
        }))
    });
    types.condition::<Entity>("power", |fields| {
        let (id, source) = (named(fields, "power")?, fields.field("source").id());
        Some(Condition::new(move |world, &entity| {
            let held = world.get::<Holder>(entity).and_then(|holder| holder.find(&id));
            held.is_some_and(|held| source.as_ref().is_none_or(|source| held.sources.contains(source)))
        }))
    });
    types.condition::<Entity>("power_active", |fields| {
        let id = named(fields, "power")?;
        Some(Condition::new(move |world, &entity| is_active(world, entity, &id)))
    });
    types.condition::<Entity>("power_type", |fields| {
        let id = fields.required("power_type")?.id()?;
        let wanted = own_name(&id).unwrap_or(&id).to_owned();
        Some(Condition::new(move |world, &entity| {
            world.get::<Holder>(entity).is_some_and(|holder| holder.powers().any(|own| own.kind == wanted))
        }))
    });

    types.action::<Entity>("change_resource", |fields| {
        let (id, change) = (named(fields, "resource")?, fields.require("change").number()? as i32);
        let sets = fields.get("operation").choice(&[("add", false), ("set", true)]).unwrap_or(false);
        let apply = if sets { set_resource } else { change_resource };
        Some(Action::new(move |world, &entity| _ = apply(world, entity, &id, change)))
    });
    types.action::<Entity>("set_resource", |fields| {
        let (id, value) = (named(fields, "resource")?, fields.require("value").number()? as i32);
        Some(Action::new(move |world, &entity| _ = set_resource(world, entity, &id, value)))
    });
    types.action::<Entity>("modify_resource", |fields| {
        let (id, modifiers) = (named(fields, "resource")?, fields.modifiers("modifier")?);
        Some(Action::new(move |world, &entity| {
            let Some(old) = resource(world, entity, &id) else { return };
            let new = modify(world, entity, old.into(), &modifiers) as i32;
            change_resource(world, entity, &id, new.saturating_sub(old));
        }))
    });
    types.action::<Entity>("trigger_cooldown", |fields| {
        let id = named(fields, "power")?;
        Some(Action::new(move |world, &entity| {
            held_power(world, entity, &id).cloned().inspect(|power| start_cooldown(world, entity, power));
        }))
    });
    types.action::<Entity>("toggle", |fields| {
        let id = named(fields, "power")?;
        Some(Action::new(move |world, &entity| _ = flip(world, entity, &id)))
    });
    types.action::<Entity>("grant_power", |fields| {
        let (id, source) = (named(fields, "power")?, fields.required("source")?.id()?);
        Some(Action::new(move |world, &entity| {
            Catalog::of(world)
                .powers
                .get(&id)
                .cloned()
                .inspect(|power| _ = grant(world, entity, power, &source));
        }))
    });
    types.action::<Entity>("revoke_power", |fields| {
        let (id, source) = (named(fields, "power")?, fields.required("source")?.id()?);
        Some(Action::new(move |world, &entity| _ = revoke(world, entity, &id, Some(&source))))
    });
    types.action::<Entity>("remove_power", |fields| {
        let id = named(fields, "power")?;
        Some(Action::new(move |world, &entity| _ = revoke(world, entity, &id, None)))
    });
    types.action::<Entity>("revoke_all_powers", |fields| {
        let source = fields.required("source")?.id()?;
        Some(Action::new(move |world, &entity| _ = revoke_where(world, entity, |_, own| own == source)))
    });
}

fn named(fields: Fields, key: &str) -> Option<PowerId> {
    fields.required(key)?.power_id()
}
