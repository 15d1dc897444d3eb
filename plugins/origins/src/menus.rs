//! The chests in which a player chooses an origin, and looks at the ones that they have.

mod icons;

use skyholm_host::clock::Clock;

use self::icons::{origin_icon, power_icon, visible_powers};
use crate::catalog::Catalog;
use crate::choices::{Choosing, REOPEN_TICKS, choose, origin_of, pick_at_random};
use crate::layer::Layer;
use crate::origin::Origin;
use crate::prelude::*;

/// Five rows, which leaves one for the buttons.
const PAGE_SIZE: usize = 45;

type Press = Box<dyn Fn(&mut World, Entity) + Send + Sync>;

/// Icons, some of which do something.
#[derive(Default)]
struct Page(Vec<Option<(ItemStack, Option<Press>)>>);

impl Page {
    fn put(&mut self, slot: usize, look: ItemStack, press: Option<Press>) {
        self.0.resize_with(self.0.len().max(slot + 1), || None);
        self.0[slot] = Some((look, press));
    }

    fn button(
        &mut self,
        slot: usize,
        look: ItemStack,
        press: impl Fn(&mut World, Entity) + Send + Sync + 'static,
    ) {
        self.put(slot, look, Some(Box::new(press)));
    }

    /// An origin at the top, and its powers from the second row on.
    fn about(origin: &Origin) -> Self {
        let mut page = Self::default();
        page.put(4, origin_icon(origin, None), None);
        visible_powers(origin).zip(9..54).for_each(|(power, slot)| page.put(slot, power_icon(power), None));
        page
    }

    /// Gives what dies when the menu is closed.
    fn open(self, world: &mut World, player: Entity, title: String) -> std::sync::Weak<()> {
        let icons = self.0.iter().map(|own| Some(own.as_ref()?.0.clone())).collect();
        let life = Arc::new(());
        let watcher = Arc::downgrade(&life);
        open_buttons(world, player, title, icons, move |world, player, slot| {
            let _kept = &life;
            if let Some(Some((_, Some(press)))) = self.0.get(slot) {
                press(world, player);
            }
        });
        watcher
    }

    fn open_for_choosing(self, world: &mut World, player: Entity, title: String) {
        let (menu, reopens_at) =
            (self.open(world, player, title), world.resource::<Clock>().tick + REOPEN_TICKS);
        world.entity_mut(player).insert(Choosing { menu, reopens_at });
    }
}

/// Shows one page of a layer's origins.
pub(crate) fn offer(world: &mut World, player: Entity, layer: Arc<Layer>, number: usize) {
    let (options, mut page) = (layer.options(world, player), Page::default());
    let shown = options.chunks(PAGE_SIZE).nth(number).unwrap_or_default();
    for (slot, origin) in shown.iter().cloned().enumerate() {
        let (look, layer) = (origin_icon(&origin, Some("Click for more")), layer.clone());
        page.button(slot, look, move |world, player| confirm(world, player, layer.clone(), &origin, number));
    }
    let last_row = shown.len().next_multiple_of(9);
    let next = Some(number + 1).filter(|next| next * PAGE_SIZE < options.len());
    for (slot, name, other) in [(0, "Previous page", number.checked_sub(1)), (8, "Next page", next)] {
        let (Some(other), layer) = (other, layer.clone()) else { continue };
        let look = icon(ItemKind::Arrow, name, "");
        page.button(last_row + slot, look, move |world, player| offer(world, player, layer.clone(), other));
    }
    if !layer.random_options(world, player).is_empty() {
        let (look, layer) = (icon(ItemKind::EnderEye, "Random", "Let chance choose"), layer.clone());
        page.button(last_row + 4, look, move |world, player| {
            if let Some(origin) = pick_at_random(world, player, &layer) {
                tell(world, player, format!("Chance has made you {}", origin.name));
                choose(world, player, &layer, &origin);
            }
        });
    }
    let title = layer.titles[0].clone().unwrap_or_else(|| format!("Choose your {}", layer.name));
    page.open_for_choosing(world, player, title);
}

fn confirm(world: &mut World, player: Entity, layer: Arc<Layer>, origin: &Arc<Origin>, from_page: usize) {
    let (mut page, chosen, same_layer) = (Page::about(origin), origin.clone(), layer.clone());
    page.button(0, icon(ItemKind::Arrow, "Back", ""), move |world, player| {
        offer(world, player, same_layer.clone(), from_page);
    });
    page.button(8, icon(ItemKind::LimeDye, &format!("Choose {}", origin.name), ""), move |world, player| {
        choose(world, player, &layer, &chosen);
    });
    page.open_for_choosing(world, player, origin.name.clone());
}

/// Shows what a player has in one of the layers that are not hidden. `None` if there is no such layer.
pub(crate) fn view(world: &mut World, player: Entity, number: usize) -> Option<()> {
    let catalog = Catalog::of(world).clone();
    let is_shown = |layer: &&Arc<Layer>| {
        !layer.is_hidden && (origin_of(world, player, layer).is_some() || layer.missing_name.is_some())
    };
    let layers: Vec<_> = catalog.layers.iter().filter(is_shown).collect();
    let layer = layers.get(number % layers.len().max(1))?;
    let mut page = origin_of(world, player, layer).map_or_else(Page::default, |origin| Page::about(origin));
    if page.0.is_empty() {
        let [name, note] =
            [&layer.missing_name, &layer.missing_description].map(|own| own.as_deref().unwrap_or(""));
        page.put(4, icon(ItemKind::Barrier, name, note), None);
    }
    if layers.len() > 1 {
        let look = icon(ItemKind::Arrow, "Next layer", "");
        page.button(8, look, move |world, player| _ = view(world, player, number + 1));
    }
    page.open(world, player, layer.titles[1].clone().unwrap_or_else(|| format!("Your {}", layer.name)));
    Some(())
}
