//! `/capsule`: making and editing capsules, and the list of prefabs.

mod templates;

use rand::SeedableRng;
use rand::rngs::StdRng;
use skyholm_data::nbt::snbt;
use skyholm_data::{List, block, full_id, item};
use skyholm_game::chance;
use skyholm_host::packs;

use crate::cube::MAX_SIZE;
use crate::item::{DEPTH_KEY, ID, LINK_KEY, UNREADY_KEY};
use crate::job::OPERATOR_LEVEL;
use crate::look::{OWN_NAME_KEY, lore_line};
use crate::prelude::*;
use crate::{cost, gifts, hands};

/// What a client accepts in one message, with room to spare.
const MAX_EXPORT_BYTES: usize = 60_000;
const PREFABS_PER_PAGE: usize = 53;
const HELP: &str = "Craft a capsule: a stone button on top, an ender pearl between two iron ingots, and an ingot below. \
    Gold, diamonds, obsidian or emeralds at the sides make a larger one.\n\
    Build on a capture base, right click the capsule, and right click again to throw it at the base.\n\
    Throw it again to deploy it. Left click turns it first, and sneaking mirrors it. Right click then takes it back.\n\
    Sneak and right click to label it, or to link a blueprint to a container.\n\
    /capsule prefabs lists the blueprints that can be crafted, and /help capsule the commands.";

pub fn build(setup: &mut Setup) {
    setup.commands(all());
}

pub fn all() -> Vec<Command> {
    let mut command = Command::new("capsule", 0, "Packs buildings into items.")
        .on(form(""), |call| call.reply(HELP))
        .on(form("help"), |call| call.reply(HELP))
        .on(form("prefabs"), |call| call.player().map(|player| show_prefabs(call.world, player, 0)))
        .on(form("downloadTemplate"), |_| {
            Err("That needs the mod on the client. An operator can save it with fromHeldCapsule".into())
        })
        .on(operators("giveEmpty").optional::<i32>("size").optional::<bool>("overpowered"), give_empty)
        .on(operators("giveRandomLoot").optional::<Selector>("player"), give_loot)
        .on(operators("reloadLootList"), reload)
        .on(operators("reloadWhitelist"), reload)
        .on(operators("exportHeldItem"), export_held)
        .on(operators("exportSeenBlock"), export_seen)
        .on(operators("setYOffset").arg::<i32>("offset"), |call| {
            let offset = *call.arg::<i32>("offset");
            edit_held(call, |capsule| capsule.with(compound! { "yOffset" => offset }))
        })
        .on(operators("setBaseColor").arg::<Word>("color"), |call| {
            let colour = colour(call)?;
            edit_held(call, |capsule| capsule.coloured(colour))
        });
    for name in ["setMaterialColor", "materialColor"] {
        command = command.on(operators(name).arg::<Word>("color"), |call| {
            let colour = colour(call)?;
            edit_held(call, |capsule| capsule.with(compound! { "color" => colour }))
        });
    }
    vec![templates::add_forms(command)]
}

fn operators(name: &'static str) -> Form {
    form(name).level(OPERATOR_LEVEL)
}

fn held(call: &Call) -> Result<Capsule, CommandError> {
    Ok(Capsule::held_by(call.world, call.player()?).ok_or("Hold a capsule in your main hand")?)
}

/// The players that are named, or else whoever runs the command.
fn receivers(call: &mut Call) -> Result<Vec<Entity>, CommandError> {
    if call.optional::<Selector>("player").is_some() {
        call.players("player")
    } else {
        Ok(vec![call.player()?])
    }
}

fn edit_held(call: &mut Call, edit: impl FnOnce(Capsule) -> Capsule) -> CommandResult {
    let (capsule, player) = (held(call)?, call.player()?);
    edit(capsule).put_in_hand(call.world, player);
    call.reply("Changed the capsule")
}

fn colour(call: &Call) -> Result<i32, CommandError> {
    let Word(text) = call.arg("color");
    let hex = ["0x", "0X", "#"].into_iter().find_map(|prefix| text.strip_prefix(prefix));
    let colour = hex.map_or_else(|| text.parse(), |digits| i32::from_str_radix(digits, 16));
    Ok(colour
        .ok()
        .filter(|colour| (0..=0xff_ffff).contains(colour))
        .ok_or("A colour is 0x000000 to 0xFFFFFF, or 0 to 16777215")?)
}

fn give_empty(call: &mut Call) -> CommandResult {
    let (size, player) = (call.optional("size").copied().unwrap_or(3), call.player()?);
    if !(1..=MAX_SIZE).contains(&size) {
        return Err(format!("The size is 1 to {MAX_SIZE}").into());
    }
    let mut capsule = Capsule::empty(size | 1);
    capsule.0.extend(
        (call.optional("overpowered") == Some(&true)).then(|| ("overpowered".to_owned(), true.into())),
    );
    give(call.world, player, capsule.into_stack());
    call.announce(format!("Gave an empty capsule of size {}", size | 1))
}

fn give_loot(call: &mut Call) -> CommandResult {
    receivers(call)?.into_iter().try_for_each(|player| {
        let mut rng = StdRng::seed_from_u64(rand::Rng::r#gen(chance(call.world)));
        let stack = gifts::roll_loot(&Config::of(call.world), &mut rng)
            .ok_or("The folder that was rolled has no template")?;
        give(call.world, player, stack);
        call.announce("Gave a loot capsule")
    })
}

fn reload(call: &mut Call) -> CommandResult {
    let source = call.source.clone();
    packs::reload(call.world, move |world, outcome| source.conclude(world, outcome));
    Ok(())
}

fn export_held(call: &mut Call) -> CommandResult {
    let inventory = call.world.get::<Inventory>(call.player()?);
    let stack = inventory.and_then(|own| own.held(Hand::Main)).ok_or("Hold an item in your main hand")?;
    let mut saved = item::to_nbt(stack);
    let (mut id, mut tag) =
        (saved.string("id").unwrap_or_default().to_owned(), saved.take_child("tag").unwrap_or_default());
    if let Some(mut capsule) = Capsule::of(stack) {
        capsule.set_state(capsule.state(), false);
        let own_name = capsule.0.get(OWN_NAME_KEY).cloned();
        capsule
            .0
            .child_mut("display")
            .retain(|key, value| key != "Lore" && Some(&*value) != own_name.as_ref());
        // Each copy of a reward is to be good for one use of its own.
        let link_key = if capsule.is_reward() { LINK_KEY } else { "" };
        (id, tag) = (
            ID.into(),
            capsule.without(&["skyholm:item", "HideFlags", OWN_NAME_KEY, UNREADY_KEY, DEPTH_KEY, link_key]).0,
        );
    }
    offer_copy(call, &id, tag)
}

fn export_seen(call: &mut Call) -> CommandResult {
    let player = call.player()?;
    let position = hands::aim(call.world, player, &Capsule::empty(1)).ok_or("Look at a block")?.position;
    let chunks = chunks(call.world, call.world.get::<Location>(player).ok_or("You are nowhere")?.dimension);
    let (state, mut tag) = (chunks.block(position), Compound::new());
    tag.extend(
        block::to_nbt(state).take_child("Properties").map(|own| ("BlockStateTag".to_owned(), own.into())),
    );
    tag.extend(chunks.block_entity(position).map(|nbt| ("BlockEntityTag".to_owned(), nbt.clone().into())));
    let kind = Some(state.to_kind().to_item_kind())
        .filter(|&kind| kind != ItemKind::Air)
        .ok_or("That block has no item")?;
    offer_copy(call, &full_id(kind.to_str()), tag)
}

fn offer_copy(call: &mut Call, id: &str, tag: Compound) -> CommandResult {
    let line =
        format!("/give @p {id}{}", if tag.is_empty() { String::new() } else { snbt::to_text(&tag.into()) });
    if line.len() > MAX_EXPORT_BYTES {
        return Err(format!("Its command is longer than the limit of {MAX_EXPORT_BYTES} bytes").into());
    }
    call.reply(line.clone().on_click_copy_to_clipboard(line).on_hover_show_text("Click to copy"))
}

fn show_prefabs(world: &mut World, player: Entity, page: usize) {
    let config = Config::of(world);
    let prefabs = &config.recipes.prefabs;
    let shown = prefabs.iter().skip(page * PREFABS_PER_PAGE).take(PREFABS_PER_PAGE).map(|prefab| {
        let name = |cell: Option<ItemKind>| {
            cell.map_or("-".into(), |kind| cost::name_of(&ItemStack::new(kind, 1, None)))
        };
        let rows = prefab.layout.rows().map(|row| row.into_iter().map(name).collect::<Vec<_>>().join(" | "));
        let needs = ["To charge it:"].into_iter().chain(prefab.cost.split(", ")).map(String::from);
        let lines = ["Craft it from:".into()].into_iter().chain(rows).chain(needs);
        let mut icon = prefab.blueprint.clone();
        icon.tag_mut()
            .child_mut("display")
            .insert("Lore", List::String(lines.map(|line| lore_line(&line)).collect()));
        Some(icon)
    });
    let has_more = prefabs.len() > (page + 1) * PREFABS_PER_PAGE;
    let icons = shown.chain(has_more.then(|| Some(icon(ItemKind::Arrow, "Next page", "")))).collect();
    open_buttons(world, player, "Prefab blueprints", icons, move |world, player, index| {
        if index == PREFABS_PER_PAGE && has_more {
            show_prefabs(world, player, page + 1);
        }
    });
}
