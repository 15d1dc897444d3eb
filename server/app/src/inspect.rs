//! `skyholm inspect`: what a template or schematic holds.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::Path;

use anyhow::Context;
use serde_json::json;
use skyholm_formats::file;
use skyholm_formats::nbt_file::MAX_NBT_BYTES;
use skyholm_formats::stand_in::StandIns;
use skyholm_formats::template::Template;

use crate::logging::on_one_line;

pub fn inspect(path: &Path, as_json: bool) -> anyhow::Result<()> {
    let template = read_template(path, &StandIns::default())?;

    let (palette, mut blocks, block_entity_count) =
        (template.palette(0), BTreeMap::<_, u64>::new(), template.block_entity_count);
    for (_, entry, _) in template.blocks().filter(|&(_, entry, _)| !palette[entry].state.is_air()) {
        *blocks.entry(palette[entry].state.to_kind().to_str()).or_default() += 1;
    }
    let mut blocks: Vec<_> =
        blocks.into_iter().map(|(name, count)| (format!("minecraft:{name}"), count)).collect();
    blocks.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    let (non_air, entity_count): (u64, _) =
        (blocks.iter().map(|block| block.1).sum(), template.entities(Default::default()).count());

    crate::print(|out| {
        if as_json {
            let blocks: serde_json::Map<_, _> =
                blocks.into_iter().map(|(name, count)| (name, count.into())).collect();
            let facts = json!({
                "format": template.format, "data_version": template.data_version, "size": template.size(), "non_air": non_air,
                "blocks": blocks, "block_entities": block_entity_count, "entities": entity_count,
            });
            return writeln!(out, "{facts}");
        }
        let ([x, y, z], version) =
            (template.size(), template.data_version.map_or("none".into(), |version| version.to_string()));
        writeln!(out, "{}, data version {version}, {x} by {y} by {z}", template.format)?;
        writeln!(out, "{non_air} blocks, {block_entity_count} block entities, {entity_count} entities")?;
        blocks.iter().try_for_each(|(name, count)| writeln!(out, "{count:>9} {name}"))?;
        template
            .replaced
            .iter()
            .try_for_each(|(id, name)| writeln!(out, "{name} stands in for {}", on_one_line(id)))
    })
}

pub fn read_template(path: &Path, stand_ins: &StandIns) -> anyhow::Result<Template> {
    let read = || {
        let bytes = file::read_limited(std::fs::File::open(path)?, MAX_NBT_BYTES)?;
        std::io::Result::Ok(Template::read(&bytes, stand_ins)?)
    };
    read().with_context(|| format!("cannot read {}", path.display()))
}
