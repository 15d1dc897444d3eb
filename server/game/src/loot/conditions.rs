//! Whether a pool, entry or function applies, or a predicate holds.

use rand::Rng;
use serde_json::Value;
use skyholm_data::{BlockPos, DVec3};
use skyholm_host::entity::Location;
use skyholm_host::level::Level;

use super::damage::is_source;
use super::entities::is_entity;
use super::items::is_item;
use super::json::{agrees, each_key, figure, list, name, one_or_many};
use super::library::Library;
use super::places::{has_properties, is_block, is_place, spot_at};
use super::{LootContext, MAX_NESTING, Roll, extensions};
use crate::Spot;

impl Roll<'_> {
    /// Whether all the `conditions` of a pool, entry or function hold.
    pub(super) fn passes(&mut self, holder: &Value) -> bool {
        self.all_hold(&holder["conditions"])
    }

    /// The same for one condition, or a list of them.
    pub(super) fn all_hold(&mut self, conditions: &Value) -> bool {
        one_or_many(conditions).iter().all(|condition| self.holds(condition))
    }

    fn holds(&mut self, condition: &Value) -> bool {
        self.nesting += 1;
        let holds = self.nesting <= MAX_NESTING && self.test(condition);
        self.nesting -= 1;
        holds
    }

    fn test(&mut self, condition: &Value) -> bool {
        let (world, LootContext { origin, block, tool, hit, .. }) = (self.world, *self.context);
        let (terms, predicate) = (|| list(&condition["terms"]).iter(), &condition["predicate"]);
        match name(&condition["condition"]) {
            "all_of" => terms().all(|term| self.holds(term)),
            "any_of" | "alternative" => terms().any(|term| self.holds(term)),
            "inverted" => !self.holds(&condition["term"]),
            "reference" => {
                let file = Library::of(world).predicates.get(name(&condition["name"]));
                file.and_then(|file| self.follow(file, Self::all_hold)) == Some(true)
            }
            "survives_explosion" => true,
            "killed_by_player" => self.context.by_player,
            "entity_properties" => self.has_entity(&condition["entity"], predicate),
            "entity_scores" => {
                self.entity(&condition["entity"]).is_some()
                    && each_key(&condition["scores"], |objective, range| {
                        self.score(&condition["entity"], objective)
                            .is_some_and(|own| self.is_in_range(range, own))
                    })
            }
            "damage_source_properties" => hit.is_some_and(|hit| is_source(world, predicate, hit, origin)),
            "match_tool" => is_item(world, predicate, tool),
            "block_state_property" => block.map(|(chunks, cell)| chunks.block(cell)).is_some_and(|state| {
                name(&condition["block"]) == state.to_kind().to_str()
                    && has_properties(&condition["properties"], state)
            }),
            "location_check" => self.is_beside(condition),
            "time_check" => {
                let period =
                    figure(&condition["period"]).map(|ticks| ticks as i64).filter(|&ticks| ticks > 0);
                let time = world.resource::<Level>().day_time();
                self.is_in_range(&condition["value"], period.map_or(time, |period| time % period) as i32)
            }
            "weather_check" => {
                let spot = origin.and_then(|at| spot_at(world, at));
                agrees(&condition["raining"], spot.is_some_and(Spot::is_raining))
                    && agrees(&condition["thundering"], spot.is_some_and(Spot::is_thundering))
            }
            "value_check" => {
                let value = self.unbounded_whole(&condition["value"]);
                self.is_in_range(&condition["range"], value)
            }
            "random_chance" | "random_chance_with_looting" | "table_bonus" => {
                let odds = self.odds(condition).unwrap_or(0.0);
                self.rng.r#gen::<f64>() < odds
            }
            id => extensions::holds(world, id, condition, self.context.entity),
        }
    }

    fn odds(&self, condition: &Value) -> Option<f64> {
        if let Some(chances) = condition["chances"].as_array() {
            return figure(
                chances.get(self.tool_level(name(&condition["enchantment"])) as usize).or(chances.last())?,
            );
        }
        let per_level = figure(&condition["looting_multiplier"]).unwrap_or(0.0);
        Some(figure(&condition["chance"])? + per_level * f64::from(self.tool_level("looting")))
    }

    fn has_entity(&self, word: &Value, predicate: &Value) -> bool {
        if let Some(wanted) = predicate["type_specific"].get("in_open_water") {
            return agrees(wanted, self.context.is_in_open_water);
        }
        match self.entity(word) {
            // Snow and chorus flowers ask no more than whether someone breaks them.
            None if predicate.as_object().is_some_and(|asked| asked.is_empty()) => self.context.by_player,
            entity => is_entity(self.world, predicate, entity, self.context.origin),
        }
    }

    fn is_beside(&self, condition: &Value) -> bool {
        let offset =
            ["offsetX", "offsetY", "offsetZ"].map(|key| figure(&condition[key]).unwrap_or(0.0) as i16 as i32);
        let predicate = &condition["predicate"];
        match (self.context.origin, self.context.block) {
            (Some(at), _) => {
                let position = at.position + DVec3::from(offset.map(f64::from));
                is_place(self.world, predicate, Location { position, ..at })
            }
            (None, Some((chunks, cell))) => each_key(predicate, |key, wanted| {
                key == "block" && is_block(self.world, wanted, chunks, cell + BlockPos::from(offset))
            }),
            (None, None) => false,
        }
    }
}
