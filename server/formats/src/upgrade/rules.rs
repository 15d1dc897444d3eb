//! The typed game rules of 1.21.11 and later, under their 1.20.1 names.

use skyholm_data::nbt::whole_number;
use skyholm_data::{Compound, Value, short_id};

use super::{Substitutions, Upgrade};

/// Pairs of a newer name and the older. `!` marks a rule that said the opposite.
const NAMES: &str = "advance_time doDaylightCycle advance_weather doWeatherCycle block_drops doTileDrops \
    block_explosion_drop_decay blockExplosionDropDecay command_block_output commandBlockOutput \
    drowning_damage drowningDamage elytra_movement_check !disableElytraMovementCheck entity_drops doEntityDrops \
    fall_damage fallDamage fire_damage fireDamage fire_spread_radius_around_player doFireTick \
    forgive_dead_players forgiveDeadPlayers freeze_damage freezeDamage global_sound_events globalSoundEvents \
    immediate_respawn doImmediateRespawn keep_inventory keepInventory lava_source_conversion lavaSourceConversion \
    limited_crafting doLimitedCrafting log_admin_commands logAdminCommands \
    max_block_modifications commandModificationBlockLimit max_command_sequence_length maxCommandChainLength \
    max_entity_cramming maxEntityCramming max_snow_accumulation_height snowAccumulationHeight mob_drops doMobLoot \
    mob_explosion_drop_decay mobExplosionDropDecay mob_griefing mobGriefing \
    natural_health_regeneration naturalRegeneration players_sleeping_percentage playersSleepingPercentage \
    raids !disableRaids random_tick_speed randomTickSpeed reduced_debug_info reducedDebugInfo \
    respawn_radius spawnRadius send_command_feedback sendCommandFeedback \
    show_advancement_messages announceAdvancements show_death_messages showDeathMessages spawn_mobs doMobSpawning \
    spawn_patrols doPatrolSpawning spawn_phantoms doInsomnia spawn_wandering_traders doTraderSpawning \
    spawn_wardens doWardenSpawning spectators_generate_chunks spectatorsGenerateChunks spread_vines doVinesSpread \
    tnt_explosion_drop_decay tntExplosionDropDecay universal_anger universalAnger \
    water_source_conversion waterSourceConversion";

impl Upgrade<'_> {
    pub(super) fn game_rules(&mut self, typed: &Compound) -> Compound {
        let (words, mut rules) = (NAMES.split(' ').collect::<Vec<_>>(), Compound::new());
        for (id, value) in typed.iter() {
            let older = words.chunks(2).find(|pair| pair[0] == short_id(id)).map(|pair| pair[1]);
            let Some((name, number)) = older.zip(whole_number(value)) else {
                self.substitutions.add("game rule", id, Substitutions::LEFT_OUT, 1);
                continue;
            };
            let text = if matches!(value, Value::Byte(_)) || name == "doFireTick" {
                ((number != 0) != name.starts_with('!')).to_string()
            } else {
                number.to_string()
            };
            rules.insert(name.trim_start_matches('!'), text);
        }
        rules
    }
}
