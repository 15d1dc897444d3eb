//! Whether a pool, entry or function applies.

use rand::Rng;
use serde_json::Value;
use skyholm_data::{BlockPos, BlockState, ItemKind, PropName, tags};

use super::{Roll, list, name};
use crate::plugin_items::acts_as;

impl Roll<'_> {
    /// Whether all the `conditions` of a pool, entry or function hold.
    pub(super) fn passes(&mut self, holder: &Value) -> bool {
        list(&holder["conditions"]).iter().all(|condition| self.holds(condition))
    }

    fn holds(&mut self, condition: &Value) -> bool {
        let figure = |key: &str| condition[key].as_f64().unwrap_or(0.0);
        let (mut terms, predicate) = (list(&condition["terms"]).iter(), &condition["predicate"]);
        let odds = match name(&condition["condition"]) {
            "all_of" => return terms.all(|term| self.holds(term)),
            "any_of" | "alternative" => return terms.any(|term| self.holds(term)),
            "inverted" => return !self.holds(&condition["term"]),
            "survives_explosion" => return true,
            "killed_by_player" => return self.context.by_player,
            "entity_properties" if predicate["flags"]["is_on_fire"] == true => {
                return self.context.is_on_fire;
            }
            "entity_properties"
                if let Some(wanted) = predicate["type_specific"]["in_open_water"].as_bool() =>
            {
                return self.context.is_in_open_water == wanted;
            }
            "entity_properties" if let Some(wanted) = predicate["flags"]["is_baby"].as_bool() => {
                return self.context.death.is_some_and(|death| death.is_baby == wanted);
            }
            "entity_properties" if let Some(wanted) = predicate["type_specific"].get("size") => {
                return self.context.death.is_some_and(|death| is_within(wanted, death.size.into()));
            }
            "entity_properties" if condition["entity"] != "this" && predicate["type"].is_string() => {
                return self.was_killed_by(&predicate["type"]);
            }
            "damage_source_properties" => {
                let Some(damage) = self.context.death.and_then(|death| death.damage) else { return false };
                let mut attackers =
                    ["source_entity", "direct_entity"].into_iter().filter_map(|key| predicate.get(key));
                return list(&predicate["tags"])
                    .iter()
                    .all(|tag| tag["expected"] == damage.is(name(&tag["id"])))
                    && attackers.all(|attacker| self.was_killed_by(&attacker["type"]));
            }
            "entity_properties" => {
                return self.context.by_player && predicate.as_object().is_some_and(|asked| asked.is_empty());
            }
            "match_tool" => return self.matches_tool(predicate),
            "block_state_property" => {
                return self.matches_block(
                    [0; 3],
                    std::slice::from_ref(&condition["block"]),
                    &condition["properties"],
                );
            }
            "location_check" => {
                let offset = ["offsetX", "offsetY", "offsetZ"].map(|key| figure(key) as i16 as i32);
                return self.matches_block(
                    offset,
                    list(&predicate["block"]["blocks"]),
                    &predicate["block"]["state"],
                );
            }
            "random_chance" => figure("chance"),
            "random_chance_with_looting" => {
                figure("chance") + figure("looting_multiplier") * f64::from(self.tool_level("looting"))
            }
            "table_bonus" => {
                let chances = list(&condition["chances"]);
                let own =
                    chances.get(self.tool_level(name(&condition["enchantment"])) as usize).or(chances.last());
                own.and_then(Value::as_f64).unwrap_or(0.0)
            }
            _ => return false,
        };
        self.rng.r#gen::<f64>() < odds
    }

    /// By an id, or one of vanilla's tags.
    fn was_killed_by(&self, wanted: &Value) -> bool {
        let Some(killer) = self.context.death.and_then(|death| death.killer) else { return false };
        let Some(tag) = name(wanted).strip_prefix('#').map(skyholm_data::short_id) else {
            return name(wanted) == killer;
        };
        let mut members = tags::all()
            .filter(|own| own.registry == "entity_type" && own.name == tag)
            .flat_map(|own| own.ids());
        crate::mobs::vanilla_kind(killer)
            .is_some_and(|kind| members.any(|id| i32::from(id) == kind.look.protocol_id))
    }

    fn matches_tool(&self, predicate: &Value) -> bool {
        let tool = acts_as(self.context.tool);
        let is_named = |id: &Value| ItemKind::from_str(name(id)) == Some(tool);
        let has = |wanted: &Value| {
            let level = self.tool_level(name(&wanted["enchantment"]));
            level > 0 && is_within(&wanted["levels"], level.into())
        };
        predicate.get("items").is_none_or(|items| list(items).iter().any(is_named))
            && predicate.get("tag").is_none_or(|tag| tags::has_item(name(tag), tool))
            && list(&predicate["enchantments"]).iter().all(has)
    }

    fn matches_block(&self, offset: [i32; 3], kinds: &[Value], properties: &Value) -> bool {
        let Some(state) =
            self.context.block.map(|(chunks, position)| chunks.block(position + BlockPos::from(offset)))
        else {
            return false;
        };
        kinds.iter().any(|kind| name(kind) == state.to_kind().to_str())
            && properties
                .as_object()
                .into_iter()
                .flatten()
                .all(|(key, wanted)| has_property(state, key, wanted))
    }
}

fn has_property(state: BlockState, key: &str, wanted: &Value) -> bool {
    PropName::from_str(key).and_then(|key| state.get(key)).is_some_and(|value| match wanted {
        Value::String(wanted) => wanted == value.to_str(),
        Value::Bool(wanted) => value.to_bool() == Some(*wanted),
        range => value.to_u16().is_some_and(|number| is_within(range, number.into())),
    })
}

/// A number, or `{min, max}` with either left out.
pub(super) fn bounds(range: &Value) -> [f64; 2] {
    [("min", f64::MIN), ("max", f64::MAX)]
        .map(|(end, open)| range.as_f64().or(range[end].as_f64()).unwrap_or(open))
}

fn is_within(range: &Value, number: f64) -> bool {
    let [min, max] = bounds(range);
    (min..=max).contains(&number)
}
