//! A template as a feature.

use skyholm_data::turn::Turn;
use skyholm_world::generation::MAX_REACH;
use skyholm_world::jigsaw::{Stamp, jigsaw_named};

use super::built;
use crate::prelude::*;

const ROTATIONS: [(&str, u8); 4] = [("none", 0), ("clockwise_90", 1), ("180", 2), ("counterclockwise_90", 3)];
const LIQUID_SETTINGS: [(&str, bool); 2] = [("apply_waterlogging", true), ("ignore_waterlogging", false)];
/// How many of a template's cells make one unit of work.
const CELLS_PER_WORK: u64 = 2;

pub fn read(config: Node, reader: &mut Reader) -> Option<Build> {
    let (named, listed) = (config.require("template"), config.require("processors"));
    let (id, processors) = (full_id(named.text()?), listed.json().map(|_| reader.processors().read(listed))?);
    let rotation = config.get("rotation").lenient().choice(&ROTATIONS);
    let keeps_water = config.get("liquid_settings").lenient().choice(&LIQUID_SETTINGS).unwrap_or(true);
    let file = reader.pack.data.template(&id);
    if file.is_none() && reader.pack.is_first_mention(&format!("template {id}")) {
        named.warn(format!("no data pack has the template `{id}`, so nothing is built"));
    }
    // The mod succeeds without its template too, which a composite can tell.
    let Some(template) = file.and_then(|file| reader.pack.data_template(file)) else {
        return built(|_, _| true);
    };
    let jigsaw = config.get("start_jigsaw_name").lenient();
    let anchors = jigsaw.text().map_or(Vec::new(), |name| jigsaw_named(&template, &full_id(name)));
    if jigsaw.exists() && anchors.is_empty() {
        jigsaw.warn("the template has no jigsaw block of this name, so its corner is used");
    }
    let anchors = if anchors.is_empty() { vec![BlockPos::default()] } else { anchors };
    let [width, _, length] = template.size();
    let reach = anchors.iter().flat_map(|at| [at.x, width - 1 - at.x, at.z, length - 1 - at.z]).max()?;
    if reach > MAX_REACH * 16 {
        named.warn(format!(
            "it reaches {reach} blocks from its origin, past the limit of {}, so it is built only where it fits",
            MAX_REACH * 16
        ));
    }
    reader.reach += reach;
    built(move |site, origin| {
        let turn =
            Turn { quarter_count: rotation.unwrap_or_else(|| site.between(0, 3) as u8), ..Turn::default() };
        let corner = origin - turn.block(site.any(&anchors).copied().unwrap_or_default());
        let stamp = Stamp {
            turn,
            processors: &processors,
            keeps_water,
            pivot: origin,
            ..Stamp::new(&template, corner)
        };
        let (area, canvas) = (stamp.area(), site.canvas.area());
        let is_whole =
            [area.min, area.max].iter().all(|&at| canvas.contains(BlockPos { y: canvas.min.y, ..at }));
        let work = area.volume() / CELLS_PER_WORK * (1 + processors.len() as u64);
        let is_built = is_whole && site.spend(work.try_into().unwrap_or(i32::MAX));
        if is_built {
            stamp.put(site.canvas);
        }
        is_built
    })
}
