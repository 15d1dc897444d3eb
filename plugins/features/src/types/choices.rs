//! Features that build nothing themselves, and choose among others.

use super::{Configured, built};
use crate::prelude::*;

/// Each `placement_type`, with the result after which nothing more is placed.
const ENDINGS: [(&str, Option<bool>); 3] =
    [("never_cancel", None), ("cancel_on_failure", Some(false)), ("cancel_on_success", Some(true))];

pub fn composite(config: Node, reader: &mut Reader) -> Option<Build> {
    let (all, ending) = (list(config, reader)?, ending(config, None));
    built(move |site, origin| {
        let mut is_built = false;
        for own in &all {
            let result = own.place(site, origin);
            is_built |= result;
            if Some(result) == ending || site.is_spent() {
                break;
            }
        }
        is_built
    })
}

/// What a `stack_feature` modifier makes of a feature.
pub fn stack(base: Configured, stacked: Arc<Placed>, modifier: Node) -> Configured {
    let (reach, ending) = (base.reach.max(stacked.inner_reach()), ending(modifier, Some(false)));
    let depth = base.depth.max(stacked.feature.depth) + 1;
    let build = Box::new(move |site: &mut Site, origin| {
        let is_built = base.place(site, origin);
        (Some(is_built) != ending && stacked.place(site, origin)) || is_built
    });
    Configured { id: None, build, reach, depth }
}

pub fn select(config: Node, reader: &mut Reader) -> Option<Build> {
    let cases = config.require("features").items().filter_map(|own| {
        // A case whose feature is missing still keeps the later ones from being tried.
        let feature = reader.placed(own.require("feature"));
        Some((Predicate::read(own.require("predicate"))?, feature))
    });
    let cases: Vec<_> = cases.collect();
    built(move |site, origin| {
        let chosen = cases.iter().find(|case| site.spend(1) && case.0.holds(site, origin));
        chosen.map(|case| place(&case.1, site, origin)).is_some()
    })
}

pub fn weighted(config: Node, reader: &mut Reader) -> Option<Build> {
    let all = Weighted::read(config.require("features"), |own| Some(reader.placed(own)))?;
    built(move |site, origin| place(all.pick(&mut site.random), site, origin))
}

pub fn placed(config: Node, reader: &mut Reader) -> Option<Build> {
    let placed = reader.placed(config)?;
    built(move |site, origin| placed.place(site, origin))
}

pub fn by_chances(config: Node, reader: &mut Reader) -> Option<Build> {
    let entries = config.require("features").items();
    let all: Vec<_> = entries
        .filter_map(|own| Some((reader.placed(own.require("feature")), own.chance("chance")?)))
        .collect();
    let otherwise = reader.placed(config.require("default"));
    built(move |site, origin| {
        let chosen = all.iter().find(|own| site.spend(1) && site.chance(own.1));
        place(chosen.map_or(&otherwise, |own| &own.0), site, origin)
    })
}

pub fn any(config: Node, reader: &mut Reader) -> Option<Build> {
    let all = list(config, reader)?;
    built(move |site, origin| site.any(&all).is_some_and(|own| own.place(site, origin)))
}

pub fn either(config: Node, reader: &mut Reader) -> Option<Build> {
    let both = ["feature_true", "feature_false"].map(|key| reader.placed(config.require(key)));
    built(move |site, origin| place(&both[site.random.below(2)], site, origin))
}

fn list(config: Node, reader: &mut Reader) -> Option<Vec<Arc<Placed>>> {
    let listed = Some(config.require("features")).filter(|own| own.exists())?;
    Some(reader.entries(listed).into_iter().map(|entry| entry.placed).collect())
}

fn ending(holder: Node, default: Option<bool>) -> Option<bool> {
    holder.get("placement_type").lenient().choice(&ENDINGS).unwrap_or(default)
}

/// One that could not be read keeps its share of the chances, and fails.
fn place(feature: &Option<Arc<Placed>>, site: &mut Site, origin: BlockPos) -> bool {
    feature.as_ref().is_some_and(|own| own.place(site, origin))
}
