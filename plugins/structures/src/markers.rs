//! Data markers: structure blocks whose word says what else to do where they stand.

use std::collections::HashMap;

use skyholm_data::turn::Turn;
use skyholm_data::{List, PropName, PropValue};
use skyholm_formats::upgrade::Upgraded;
use skyholm_world::jigsaw::Stamp;
use skyholm_world::jigsaw::processors::{read_nbt, read_state};

use crate::prelude::*;

pub const FOLDER: &str = "skyholm/markers";
const TYPES: [&str; 4] = ["pillar", "set_block", "set_loot", "spawn"];
const MAX_ACTIONS: usize = 16;
const MAX_SHIFT: i32 = 64;
const MAX_PILLAR: i32 = 384;

/// The actions of each word. Capitals count, as they do in vanilla's words.
pub struct Markers(HashMap<String, Vec<Action>>);

struct Action {
    deed: Deed,
    /// How far above the marker it is done. It stays in the marker's column, and so in its chunk.
    rise: i32,
}

enum Deed {
    SetBlock(Upgraded, Option<Compound>),
    /// Gives a container a loot table. If there is none, a chest with it takes the marker's place.
    SetLoot(String),
    Spawn(Compound),
    /// Builds down to the ground, if that is within so many blocks.
    Pillar(BlockState, i32),
}

impl Markers {
    /// A word of a later file takes the place of an earlier one's.
    pub fn read(pack: &Pack) -> Self {
        let (mut words, built_in) =
            (HashMap::new(), pack.built_in("markers.json", include_str!("../content/markers.json")));
        let files = pack.data.all(FOLDER, &["json"]).into_values().flatten().map(|file| pack.data_json(file));
        for document in [built_in].into_iter().chain(files) {
            for (word, node) in document.root().entries() {
                if node.one_or_many().nth(MAX_ACTIONS).is_some() {
                    node.error(format!("there are more than the limit of {MAX_ACTIONS}"));
                }
                words.insert(
                    word.to_owned(),
                    node.one_or_many().take(MAX_ACTIONS).filter_map(Action::read).collect(),
                );
            }
        }
        Self(words)
    }

    /// Does what the markers say in the part of a template that has just been placed.
    pub fn run(&self, canvas: &mut Canvas, stamp: &Stamp) {
        for (offset, entry, nbt) in stamp.template.block_entities() {
            let state = stamp.template.palette(0)[entry].state;
            let is_data = || {
                nbt.string("mode")
                    .map_or(state.get(PropName::Mode) == Some(PropValue::Data), |own| own == "DATA")
            };
            let word = nbt.string("metadata").filter(|_| state.is(BlockKind::StructureBlock) && is_data());
            let mut position = stamp.origin + stamp.turn.block(offset);
            let Some(word) = word.map(str::trim).filter(|_| stamp.covers(position)) else { continue };
            let ground = stamp.surface.map(|surface| surface(Heightmap::WorldSurface, position));
            if let Some(ground) = ground.filter(|&y| y > canvas.land().kind.min_y()) {
                position.y = ground - 1 + offset.y;
            }
            match self.0.get(word) {
                Some(actions) => actions.iter().for_each(|action| action.run(canvas, position, stamp.turn)),
                None => canvas.pass_on_marker(word, position, stamp.turn),
            }
        }
    }
}

impl Action {
    fn read(node: Node) -> Option<Self> {
        let (kind, nbt) = (node.require("type"), read_nbt(node.get("nbt")));
        let deed = match kind.text()? {
            "set_block" => Deed::SetBlock(read_state(node.require("block"))?, nbt),
            "set_loot" => Deed::SetLoot(full_id(node.require("loot_table").text()?)),
            "spawn" => {
                let mut nbt = nbt.unwrap_or_default();
                nbt.insert("id", full_id(node.require("entity").text()?));
                nbt.entry("PersistenceRequired").or_insert(true);
                Deed::Spawn(nbt)
            }
            "pillar" => {
                let depth = node.get("max_depth").int(1..=MAX_PILLAR).unwrap_or(MAX_SHIFT);
                Deed::Pillar(read_state(node.require("block"))?.state, depth)
            }
            other => return kind.unknown("marker action", other, TYPES),
        };
        Some(Self { deed, rise: node.get("y_offset").int(-MAX_SHIFT..=MAX_SHIFT).unwrap_or(0) })
    }

    fn run(&self, canvas: &mut Canvas, marker: BlockPos, turn: Turn) {
        let at = marker.along(Direction::Up, self.rise);
        match &self.deed {
            Deed::SetBlock(Upgraded { state, original }, nbt) => {
                canvas.put(at, Block { state: turn.state(*state), nbt: nbt.clone() }, original.as_ref());
            }
            Deed::SetLoot(table) => {
                let seed = JavaRandom::at_in(canvas.land().seed, at).long();
                let loot = compound! { "LootTable" => table.clone(), "LootTableSeed" => seed };
                match canvas.block_entity_mut(at) {
                    Some(nbt) => nbt.extend(loot),
                    None => {
                        let is_wet = canvas.block(marker).has_water_source();
                        let state = turn.state(BlockState::CHEST).with_flag(PropName::Waterlogged, is_wet);
                        canvas.put(marker, Block { state, nbt: Some(loot) }, None);
                    }
                }
            }
            Deed::Spawn(nbt) => {
                let mut nbt = nbt.clone();
                nbt.entry("Rotation").or_insert(List::Float(vec![turn.yaw(0.0), 0.0]));
                canvas.add_entity(skyholm_game::middle_of(at) - DVec3::Y * 0.5, nbt);
            }
            Deed::Pillar(state, most) => {
                let cell = |depth| at.along(Direction::Down, depth);
                let depth = (1..=*most).find(|&depth| canvas.block(cell(depth)).physics().solid).unwrap_or(1);
                (0..depth).for_each(|depth| _ = canvas.set(cell(depth), *state));
            }
        }
    }
}
