//! What a crafting grid makes of capsules. It sees only the items, so it gives links, and never content.

use std::sync::{Arc, RwLock};

use bevy_ecs::prelude::DetectChanges;
use skyholm_data::recipe::Ingredient;
use skyholm_data::{List, Value};
use skyholm_game::{Crafted, acts_as, add_crafting, mix_dyes};

use crate::config::InForce;
use crate::cube::MAX_SIZE;
use crate::item::{COPY_KEY, DEPTH_KEY, LINK_KEY, LOOK, RECALL_KEY, UNREADY_KEY};
use crate::look::{OWN_NAME_KEY, lore_line};
use crate::prelude::*;
use crate::{flight, gifts};

/// The keys that belong to a capsule's content, and not to its shell.
const CONTENT_KEYS: [&str; 11] = [
    LINK_KEY,
    DEPTH_KEY,
    "structureName",
    "label",
    "author",
    "rotation",
    "mirror",
    "canRotate",
    "yOffset",
    "spawnPosition",
    "occupiedSpawnPositions",
];

/// A grid, sorted. Each entry has its cell.
struct Grid<'a> {
    config: &'a Config,
    /// A capsule counts as the item that it looks like.
    items: Vec<ItemKind>,
    capsules: Vec<(usize, Capsule)>,
    others: Vec<(usize, &'a ItemStack)>,
}

pub fn build(setup: &mut Setup) {
    let shared = Arc::new(RwLock::new(Config::of(setup.world())));
    let followed = shared.clone();
    setup.system(Phase::Receive, move |config: Res<InForce>| {
        if let Some(mut own) = config.is_changed().then(|| followed.write().ok()).flatten() {
            *own = config.0.clone();
        }
    });
    add_crafting(setup, move |cells| Grid::of(&*shared.read().ok()?, cells)?.craft());
}

fn made(result: ItemStack, left: impl IntoIterator<Item = (usize, ItemStack)>) -> Option<Crafted> {
    Some(Crafted { result, left: left.into_iter().collect() })
}

/// An uncharged blueprint that will copy a capsule's content, if that has any.
fn copy_of(source: &Capsule) -> Option<Capsule> {
    (source.is_blueprint() || source.state() == State::Full).then_some(())?;
    let mut copy = Capsule(source.0.clone());
    copy.0.retain(|key, _| {
        ["size", "label", "author", "overpowered", "yOffset", "structureName", COPY_KEY]
            .contains(&key.as_str())
    });
    if let Some(link) = source.link(LINK_KEY).filter(|_| !source.is_reward()) {
        copy.set_link(COPY_KEY, link);
    }
    (copy.file().is_some() || copy.link(COPY_KEY).is_some()).then(|| gifts::blueprint(copy))
}

/// It shares the content of a capsule that is linked, and so must have been given its record.
fn recovery_of(source: &Capsule) -> Option<ItemStack> {
    source.link(LINK_KEY).filter(|_| source.is_standard() && source.state() == State::Full)?;
    let mut recovery = source.clone().without(&[RECALL_KEY, "upgraded"]).with(compound! { "oneUse" => true });
    recovery.set_state(State::Full, false);
    Some(recovery.into_stack())
}

impl<'a> Grid<'a> {
    fn of(config: &'a Config, cells: &'a [Option<ItemStack>]) -> Option<Self> {
        let mut grid = Self {
            config,
            items: vec![ItemKind::Air; cells.len()],
            capsules: Vec::new(),
            others: Vec::new(),
        };
        for (cell, stack) in
            cells.iter().enumerate().filter_map(|(cell, stack)| Some((cell, stack.as_ref()?)))
        {
            match Capsule::of(stack) {
                Some(capsule) if capsule.0.is_set(UNREADY_KEY) => return None,
                Some(capsule) => grid.capsules.push((cell, capsule)),
                None if acts_as(stack) == ItemKind::Air => return None,
                None => grid.others.push((cell, stack)),
            }
            grid.items[cell] = stack.item;
        }
        Some(grid)
    }

    fn craft(&self) -> Option<Crafted> {
        match &self.capsules[..] {
            [] => self.shaped().or_else(|| self.prefab()).or_else(|| self.recall_on_another_item()),
            [(cell, capsule)] => self.rework(*cell, capsule),
            [first, second] if self.others.is_empty() && self.config.recipes.has_blueprint_change => {
                Self::change_blueprint(first, second).or_else(|| Self::change_blueprint(second, first))
            }
            _ => None,
        }
    }

    fn shaped(&self) -> Option<Crafted> {
        made(self.config.recipes.shaped.iter().find(|own| own.0.fits(&self.items))?.1.clone(), [])
    }

    fn prefab(&self) -> Option<Crafted> {
        let prefab = self.config.recipes.prefabs.iter().find(|own| own.layout.fits(&self.items))?;
        let mut unclaimed = self.others.clone();
        let kept = prefab.materials.iter().filter_map(|&material| {
            let (cell, stack) = unclaimed.remove(unclaimed.iter().position(|own| own.1.item == material)?);
            Some((cell, stack.clone().with_count(1)))
        });
        made(prefab.blueprint.clone(), kept)
    }

    /// How many other cells there are, if each holds one of these.
    fn count_of(&self, wanted: Option<&Ingredient>) -> Option<usize> {
        self.others
            .iter()
            .all(|own| wanted.is_some_and(|wanted| wanted.contains(&own.1.item)))
            .then_some(self.others.len())
    }

    fn rework(&self, cell: usize, capsule: &Capsule) -> Option<Crafted> {
        let (recipes, stack) = (&self.config.recipes, capsule.clone().into_stack());
        if self.others.is_empty() {
            (recipes.has_clear && capsule.is_standard() && capsule.state() != State::Empty).then_some(())?;
            let recovery =
                if capsule.state() == State::Full { Some((cell, recovery_of(capsule)?)) } else { None };
            return made(
                capsule.clone().without(&CONTENT_KEYS).with(compound! { "state" => 0 }).into_stack(),
                recovery,
            );
        }
        if let Some(count) = self.count_of(recipes.upgrade.as_ref()) {
            let (upgrade_count, size) = (
                capsule.0.int("upgraded").unwrap_or(0).saturating_add(count as i32),
                capsule.size() + 2 * count as i32,
            );
            let is_allowed = upgrade_count <= self.config.upgrade_limit && size <= MAX_SIZE;
            (is_allowed && capsule.is_standard() && capsule.state() == State::Empty).then_some(())?;
            return made(
                capsule.clone().with(compound! { "size" => size, "upgraded" => upgrade_count }).into_stack(),
                [],
            );
        }
        if self.count_of(recipes.recovery.as_ref()) == Some(1) {
            return made(recovery_of(capsule)?, [(cell, stack)]);
        }
        let is_blueprint = recipes.blueprint.as_ref().is_some_and(|layout| layout.fits(&self.items));
        if is_blueprint && self.others.iter().all(|own| own.1.item != LOOK) {
            return made(copy_of(capsule)?.into_stack(), [(cell, stack)]);
        }
        if let Some(pearls) =
            self.pearls(&self.others).filter(|_| capsule.is_standard() && !flight::has_recall(&stack))
        {
            return made(capsule.clone().with(compound! { RECALL_KEY => true }).into_stack(), pearls);
        }
        let stacks: Vec<_> = self.others.iter().map(|own| own.1).chain([&stack]).collect();
        made(mix_dyes(&stacks).filter(|_| recipes.has_dye)?, [])
    }

    /// What is left of the pearls for Recall, if these are just those.
    fn pearls(&self, cells: &[(usize, &ItemStack)]) -> Option<Vec<(usize, ItemStack)>> {
        let used_count = self.config.recall_pearl_count;
        (cells.len() == used_count.max(1) && cells.iter().all(|own| own.1.item == ItemKind::EnderPearl)).then(
            || cells[used_count..].iter().map(|&(cell, stack)| (cell, stack.clone().with_count(1))).collect(),
        )
    }

    fn recall_on_another_item(&self) -> Option<Crafted> {
        let category = self.config.recall_category?;
        let (targets, rest): (Vec<_>, Vec<_>) =
            self.others.iter().partition(|own| category.suits(own.1.item));
        let [(_, target)] = targets[..] else { return None };
        let mut result = Some(target.clone().with_count(1)).filter(|own| !flight::has_recall(own))?;
        result.tag_mut().insert(RECALL_KEY, true);
        let display = result.tag_mut().child_mut("display");
        let mut lore = if let Some(Value::List(List::String(lines))) = display.remove("Lore") {
            lines
        } else {
            Vec::new()
        };
        lore.push(lore_line("Recall"));
        display.insert("Lore", List::String(lore));
        made(result, self.pearls(&rest)?)
    }

    /// A charged blueprint is refused, since its materials would be lost.
    fn change_blueprint((_, old): &(usize, Capsule), (cell, source): &(usize, Capsule)) -> Option<Crafted> {
        (old.is_blueprint() && old.state() != State::Full).then_some(())?;
        let mut shell = old.0.clone();
        shell.retain(|key, _| ["sourceInventory", "display", "color", OWN_NAME_KEY].contains(&key.as_str()));
        made(copy_of(source)?.with(shell).into_stack(), [(*cell, source.clone().into_stack())])
    }
}
