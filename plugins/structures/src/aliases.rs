//! Pool aliases: names that stand for another pool, drawn once for each start.

use std::collections::HashMap;

use skyholm_world::generation::providers::Weighted;

use crate::prelude::*;

/// A structure's `pool_aliases`.
#[derive(Default)]
pub struct Aliases(Vec<Binding>);

enum Binding {
    Direct(Arc<str>, Arc<str>),
    Random(Weighted<Aliases>),
}

impl Aliases {
    pub fn read(node: Node) -> Self {
        Self(node.items().filter_map(Binding::read).collect())
    }

    /// Each alias, with each pool that it can stand for.
    pub fn pairs(&self) -> Vec<(&Arc<str>, &Arc<str>)> {
        let pairs = self.0.iter().flat_map(|binding| match binding {
            Binding::Direct(alias, target) => vec![(alias, target)],
            Binding::Random(groups) => groups.iter().flat_map(Self::pairs).collect(),
        });
        pairs.collect()
    }

    /// What each stands for in one start.
    pub fn draw(&self, random: &mut JavaRandom) -> HashMap<Arc<str>, Arc<str>> {
        let mut drawn = HashMap::new();
        for binding in &self.0 {
            match binding {
                Binding::Direct(alias, target) => drop(drawn.insert(alias.clone(), target.clone())),
                Binding::Random(groups) => drawn.extend(groups.pick(random).draw(random)),
            }
        }
        drawn
    }
}

impl Binding {
    fn read(node: Node) -> Option<Self> {
        let (kind, id) = (node.require("type"), |node: Node| Some(Arc::from(full_id(node.text()?))));
        let direct = |target: Node| Some(Self::Direct(id(node.require("alias"))?, id(target)?));
        match short_id(kind.text()?) {
            "direct" => direct(node.require("target")),
            "random" => Weighted::read(node.require("targets"), |own| Some(Aliases(vec![direct(own)?])))
                .map(Self::Random),
            "random_group" => {
                Weighted::read(node.require("groups"), |own| Some(Aliases::read(own))).map(Self::Random)
            }
            _ => kind.unknown_type("pool alias", &["direct", "random", "random_group"]),
        }
    }
}
