//! WorldEdit's files: the three versions of Sponge's format, and the numeric one before them.

use std::collections::HashMap;

use skyholm_data::{Compound, CompoundExt, DVec3, Value, nbt};

use super::{Template, check_palette_size};
use crate::ReadError;
use crate::stand_in::StandIns;
use crate::upgrade::Upgrade;

pub const LEGACY_FORMAT: &str = "legacy-schematic";
/// What WorldEdit takes a file of version 1 to be: 1.13.2.
const SPONGE_V1_DATA_VERSION: i32 = 1631;
const CUT_OFF: &str = "it has fewer blocks than its size needs";

pub fn read(mut root: Compound, stand_ins: &StandIns) -> Result<Template, ReadError> {
    let root = root.take_child("Schematic").unwrap_or(root);
    let size = ["Width", "Height", "Length"].map(|key| root.int(key).map(|length| i32::from(length as u16)));
    let [Some(width), Some(height), Some(length)] = size else {
        return Err(
            "it is NBT, but neither a structure nor a schematic: it has no `size` and no `Width`".into()
        );
    };
    let format = match root.int("Version") {
        _ if matches!(root.get("Blocks"), Some(Value::ByteArray(_))) => LEGACY_FORMAT,
        Some(1) => "sponge-v1",
        Some(2) => "sponge-v2",
        Some(3) => "sponge-v3",
        _ => return Err("its `Version` is not 1, 2 or 3".into()),
    };
    let template = Template::blank(format, root.int("DataVersion"), [width, height, length])?;
    if format == LEGACY_FORMAT {
        read_legacy(template, root, stand_ins)
    } else {
        read_sponge(template, root, stand_ins)
    }
}

fn read_sponge(
    mut template: Template,
    mut root: Compound,
    stand_ins: &StandIns,
) -> Result<Template, ReadError> {
    let mut upgrade = Upgrade::new(template.data_version.unwrap_or(SPONGE_V1_DATA_VERSION), stand_ins);
    let (is_v3, offset) = (template.format == "sponge-v3", nbt::ints(root.get("Offset")).unwrap_or_default());
    let copied_from = root.child("Metadata").and_then(|metadata| triple(metadata, "WEOffset"));
    template.paste_offset = Some(if is_v3 { offset } else { copied_from.unwrap_or_default() }.into());
    let entities = root.take_children("Entities");
    let mut blocks = if is_v3 { root.take_child("Blocks").unwrap_or_default() } else { root };

    let (palette, mut places) = (blocks.take_child("Palette").unwrap_or_default(), HashMap::new());
    check_palette_size(palette.len())?;
    for (state, id) in palette.keys().filter_map(|state| Some((state, palette.int(state)?))) {
        places.insert(id, template.palettes[0].len());
        template.palettes[0].push(upgrade.block(state));
    }
    let mut data = bytes(&blocks, if is_v3 { "Data" } else { "BlockData" }).iter();
    // Version 3 may hold only biomes or entities.
    for index in 0..if is_v3 && palette.is_empty() { 0 } else { template.cells.len() } {
        let id = var_int(&mut data).ok_or(CUT_OFF)?;
        template.set(
            index,
            *places.get(&id).ok_or_else(|| format!("a block has state {id}, which its palette lacks"))?,
        )?;
    }
    for entry in blocks.take_children("BlockEntities").into_iter().chain(blocks.take_children("TileEntities"))
    {
        if let Some(index) = nbt::ints(entry.get("Pos")).and_then(|position| template.index_of(position)) {
            template.add_block_entity(&mut upgrade, index, unwrapped(entry, is_v3))?;
        }
    }
    let corner = if is_v3 { [0; 3] } else { offset };
    add_entities(&mut template, &mut upgrade, entities, corner, |entry| unwrapped(entry, is_v3));
    template.finish(upgrade)
}

fn read_legacy(
    mut template: Template,
    mut root: Compound,
    stand_ins: &StandIns,
) -> Result<Template, ReadError> {
    let mut upgrade = Upgrade::new(0, stand_ins);
    let offset = triple(&root, "WEOffset").unwrap_or_default();
    template.paste_offset = Some(offset.into());
    // Schematica lists the name of each number, which is the only way to know a mod's blocks.
    let mapping = root.take_child("SchematicaMapping").unwrap_or_default();
    let names: HashMap<_, _> =
        mapping.keys().filter_map(|name| Some((mapping.int(name)?, name.as_str()))).collect();
    let ([low, high, data], mut places) =
        (["Blocks", "AddBlocks", "Data"].map(|key| bytes(&root, key)), HashMap::new());
    for index in 0..template.cells.len() {
        let high = high.get(index / 2).map_or(0, |&pair| i32::from(pair as u8) >> (index % 2 * 4) & 15);
        let id = high << 8 | i32::from(*low.get(index).ok_or(CUT_OFF)? as u8);
        let data = i32::from(*data.get(index).ok_or(CUT_OFF)?) & 15;
        let place = *places.entry((id, data)).or_insert_with(|| {
            template.palettes[0].push(upgrade.numbered_block(id, data, names.get(&id).copied()));
            template.palettes[0].len() - 1
        });
        template.set(index, place)?;
    }

    let layer = template.size[0] as usize * template.size[2] as usize;
    for lower in 0..template.cells.len().saturating_sub(layer) {
        let pair = template.entry_at(lower).zip(template.entry_at(lower + layer));
        if let Some(states) = pair.and_then(|(lower, upper)| Upgrade::merged_halves(lower.state, upper.state))
        {
            template.set_state(lower, states[0])?;
            template.set_state(lower + layer, states[1])?;
        }
    }
    for entry in root.take_children("TileEntities") {
        let position = entry.int("x").zip(entry.int("y")).zip(entry.int("z"));
        if let Some(index) = position.and_then(|((x, y), z)| template.index_of([x, y, z])) {
            template.add_block_entity(&mut upgrade, index, entry)?;
        }
    }
    let corner = triple(&root, "WEOrigin").unwrap_or_default();
    add_entities(&mut template, &mut upgrade, root.take_children("Entities"), corner, |entry| entry);
    template.finish(upgrade)
}

/// WorldEdit wrote the world's coordinates where the formats ask for the box's, so both are tried.
fn add_entities(
    template: &mut Template,
    upgrade: &mut Upgrade,
    entries: Vec<Compound>,
    corner: [i32; 3],
    unwrap: impl Fn(Compound) -> Compound,
) {
    let [corner, size] = [corner, template.size].map(|triple| DVec3::from_array(triple.map(f64::from)));
    for entry in entries {
        let Some(point) = nbt::vector(entry.get("Pos")) else { continue };
        let is_inside = |point: &DVec3| point.cmpge(DVec3::ZERO).all() && point.cmple(size).all();
        let point = Some(point - corner).filter(is_inside).unwrap_or(point);
        template.entities.extend(upgrade.entity(unwrap(entry)).map(|nbt| (point, nbt)));
    }
}

/// The game's own NBT, out of Sponge's entry for a block entity or entity.
fn unwrapped(mut entry: Compound, is_v3: bool) -> Compound {
    let id = entry.remove("Id");
    let mut nbt = if is_v3 { entry.take_child("Data").unwrap_or_default() } else { entry };
    nbt.remove("Pos");
    nbt.extend(id.map(|id| ("id".to_owned(), id)));
    nbt
}

fn triple(holder: &Compound, prefix: &str) -> Option<[i32; 3]> {
    let [x, y, z] = ["X", "Y", "Z"].map(|axis| holder.int(&format!("{prefix}{axis}")));
    Some([x?, y?, z?])
}

fn bytes<'a>(holder: &'a Compound, key: &str) -> &'a [i8] {
    if let Some(Value::ByteArray(bytes)) = holder.get(key) { bytes } else { &[] }
}

fn var_int(bytes: &mut std::slice::Iter<i8>) -> Option<i32> {
    let mut value = 0;
    for shift in (0..32).step_by(7) {
        let byte = *bytes.next()?;
        value |= i32::from(byte & 0x7f) << shift;
        if byte >= 0 {
            return Some(value);
        }
    }
    None
}
