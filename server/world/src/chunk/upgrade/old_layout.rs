//! Chunks from before 1.18, which keep all under `Level` and start at y 0.

use std::collections::HashMap;

use skyholm_data::nbt::compound;
use skyholm_data::{BlockPos, BlockPosExt, Compound, CompoundExt, List, Value, full_id, short_id};
use skyholm_formats::upgrade::{FLATTENED_VERSION, Upgrade, numbered_biome};

use super::{CELL_COUNT, Cells, Packed, Sections};
use crate::Area;

const RENAMED_KEYS: [(&str, &str); 8] = [
    ("xPos", "xPos"),
    ("zPos", "zPos"),
    ("LastUpdate", "LastUpdate"),
    ("InhabitedTime", "InhabitedTime"),
    ("TileEntities", "block_entities"),
    ("Entities", "entities"),
    ("TileTicks", "block_ticks"),
    ("LiquidTicks", "fluid_ticks"),
];

/// Gives a root in the newer layout, and its sections. An unfinished chunk is `None`.
pub(super) fn read(
    mut level: Compound,
    version: i32,
    upgrade: &mut Upgrade,
) -> Result<Option<(Compound, Sections)>, String> {
    let is_finished =
        matches!(level.string("Status").map(short_id), None | Some("full" | "fullchunk" | "postprocessed"));
    // "Optimize World" leaves the chunks of 1.12 at an earlier status, with all that was built in them.
    if !is_finished && !level.is_set("InhabitedTime") {
        return Ok(None);
    }
    let numbers = match level.remove("Biomes") {
        Some(Value::IntArray(numbers)) => numbers,
        Some(Value::ByteArray(numbers)) => {
            numbers.into_iter().map(|own| own.cast_unsigned().into()).collect()
        }
        _ => Vec::new(),
    };
    let mut sections: Sections =
        (-4..20).map(|y| (y, (Cells::air(), compound! { "biomes" => biomes(&numbers, y) }))).collect();
    for mut stored in level.take_children("Sections") {
        let has_blocks = stored.contains_key("Palette") || stored.contains_key("Blocks");
        let Some(y) = stored.int("Y").filter(|&y| has_blocks && i8::try_from(y).is_ok()) else { continue };
        // A data pack of 1.17 could make a world taller than ours. Its sections are kept.
        let (cells, _) = sections.entry(y).or_insert_with(|| (Cells::air(), Compound::new()));
        if stored.contains_key("Palette") {
            *cells =
                Cells::read(stored.take_children("Palette"), stored.get("BlockStates"), version, upgrade)?;
        } else {
            *cells = numbered_cells(&stored, upgrade).ok_or("a section's `Blocks` or `Data` is cut off")?;
        }
    }
    if version < FLATTENED_VERSION {
        merge_halves(&mut sections);
    }
    let mut root = level.with_keys_renamed(&RENAMED_KEYS);
    root.insert("yPos", -4);
    Ok(Some((root, sections)))
}

fn numbered_cells(stored: &Compound, upgrade: &mut Upgrade) -> Option<Cells> {
    let [ids, data, high] = ["Blocks", "Data", "Add"]
        .map(|key| if let Some(Value::ByteArray(bytes)) = stored.get(key) { &bytes[..] } else { &[] });
    let nibble = |bytes: &[i8], cell: usize| Some(i32::from(*bytes.get(cell / 2)?) >> (cell % 2 * 4) & 15);
    let (mut cells, mut known) = (Cells { palette: Vec::new(), places: Vec::new() }, HashMap::new());
    for cell in 0..CELL_COUNT {
        let id = i32::from(ids.get(cell)?.cast_unsigned()) | nibble(high, cell).unwrap_or(0) << 8;
        let place = *known.entry((id, nibble(data, cell)?)).or_insert_with_key(|&(id, data)| {
            cells.palette.push(upgrade.numbered_block(id, data, None));
            cells.palette.len() as u16 - 1
        });
        cells.places.push(place);
    }
    Some(cells)
}

fn merge_halves(sections: &mut Sections) {
    for lower in Area::between(BlockPos::new(0, 0, 0), BlockPos::new(15, 254, 15)).positions() {
        let pair = [lower, lower.up()];
        let [below, above] = pair.map(|at| sections[&(at.y >> 4)].0.get(at).state);
        for (at, state) in pair.into_iter().zip(Upgrade::merged_halves(below, above).into_iter().flatten()) {
            sections.entry(at.y >> 4).and_modify(|section| section.0.set(at, state.into()));
        }
    }
}

/// `numbers` has one for each column, or since 1.15 one for each cell of 4 blocks.
fn biomes(numbers: &[i32], section_y: i32) -> Compound {
    let mut palette = Vec::new();
    let places = (0..64).map(|cell| {
        let layer = (section_y * 4 + cell / 16).clamp(0, 63);
        let index =
            if numbers.len() == 256 { cell / 4 % 4 * 64 + cell % 4 * 4 } else { layer * 16 + cell % 16 };
        let name = full_id(numbers.get(index as usize).map_or("plains", |&number| numbered_biome(number)));
        palette.iter().position(|own| *own == name).unwrap_or_else(|| {
            palette.push(name);
            palette.len() - 1
        })
    });
    let places: Vec<_> = places.collect();
    let bits = palette.len().next_power_of_two().ilog2();
    let mut stored = compound! { "palette" => List::String(palette) };
    stored
        .extend((bits > 0).then(|| ("data".to_owned(), Packed::new(bits, 64, places).signed_words().into())));
    stored
}
