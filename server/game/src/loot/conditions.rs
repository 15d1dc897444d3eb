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
