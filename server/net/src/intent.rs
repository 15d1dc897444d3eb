//! What a client wishes to do. Packets become intents on the connection's task, so a malformed one
//! never reaches the tick. An intent is well formed, but nothing in it is to be believed.

use anyhow::{Context, Result, bail, ensure};
use skyholm_data::{BlockPos, DVec3, Direction, Hand, ItemKind, ItemStack, Uuid, Vec3, nbt};
use valence_protocol::packet_id as id;
pub use valence_protocol::packets::play::client_command_c2s::ClientCommand;
pub use valence_protocol::packets::play::player_action_c2s::PlayerAction;
use valence_protocol::packets::play::{ChatMessageC2s, CommandExecutionC2s};

use crate::fields::{Fields, bounded};

const MAX_CHAT_LENGTH: usize = 256;
const MAX_CLICKED_SLOTS: i32 = 128;
const MAX_SIGN_LINE_LENGTH: usize = 384;
const MAX_COMPLETION_LENGTH: usize = 32_500;
const MAX_PLUGIN_MESSAGE_BYTES: usize = 32_767;
const MAX_ITEM_NBT_BYTES: usize = 2 << 20;
/// Leaves room for the levels that a container, a chunk or a player's file wraps around an item.
const MAX_ITEM_NBT_DEPTH: usize = nbt::MAX_DEPTH - 32;
/// The most that a packet with no items or book pages can need: one string of the greatest length.
const MAX_PLAIN_PACKET_BYTES: usize = 128 << 10;

/// One wish of a client.
#[derive(Clone, Debug, PartialEq)]
#[expect(missing_docs, reason = "each variant's doc covers its fields")]
pub enum Intent {
    /// It has moved to where the teleport with this id put it.
    ConfirmTeleport(i32),
    /// Its feet and its yaw and pitch, where they changed. All numbers are finite.
    Move { position: Option<DVec3>, look: Option<[f32; 2]>, on_ground: bool },
    /// To start or stop sneaking, sprinting and the like.
    Stance(ClientCommand),
    /// To start or stop flying.
    Fly(bool),
    /// To swing an arm.
    Swing(Hand),
    /// To dig a block, or to drop or swap what it holds. `sequence` must be acknowledged.
    Act { action: PlayerAction, position: BlockPos, sequence: i32 },
    /// To use a hand on a block.
    UseBlock(BlockClick),
    /// To use what a hand holds. `sequence` must be acknowledged.
    UseItem { hand: Hand, sequence: i32 },
    /// To hold this hotbar slot.
    SelectSlot(i16),
    /// To bring this slot of the saved inventory's numbering to the hotbar.
    PickSlot(i32),
    /// To put any stack in a slot, as creative mode may. Slot -1 drops it.
    CreativeSet { slot: i16, stack: Option<ItemStack> },
    /// A click in a menu.
    Click(Click),
    /// To press a numbered button of a menu, such as a stonecutter's recipe.
    PressButton { window: u8, button: u8 },
    /// To have what one of a villager's trades costs laid out.
    ChooseTrade(i32),
    /// To have a recipe of the book laid out, once or as often as can be.
    PlaceRecipe { window: u8, recipe: String, is_for_all: bool },
    /// To give the item in an anvil this name.
    Rename(String),
    /// To hit an entity.
    Attack(i32),
    /// To use a hand on an entity. One click is sent twice: with a point, given from its feet, and then without.
    UseEntity { entity: i32, hand: Hand, point: Option<Vec3> },
    /// To leave the death screen.
    Respawn,
    /// To close a menu.
    CloseWindow,
    /// To write on a sign.
    WriteSign { position: BlockPos, is_front: bool, lines: Box<[String; 4]> },
    /// To say something.
    Chat(String),
    /// To run a command, given without its slash.
    Command(String),
    /// To be told how a command can go on.
    Complete { id: i32, text: String },
    /// Its options: view distance in chunks, the bits of its visible skin layers, and its main arm.
    Settings { view_distance: u8, skin_parts: u8, is_right_handed: bool },
    /// To jump to a player, as a spectator may.
    Spectate(Uuid),
    /// The keys that it holds while it rides: how far to the left and ahead, and whether to get off.
    Steer { left: f32, ahead: f32, wants_off: bool },
    /// Where the boat that it steers is now.
    MoveVehicle { position: DVec3, yaw: f32 },
    /// Which oars move: the left, and the right.
    Row([bool; 2]),
    /// To change a command block. The mode and flags are the protocol's.
    EditCommandBlock { position: BlockPos, command: String, mode: i32, flags: u8 },
    /// To change a structure block, and perhaps set it to work.
    EditStructureBlock(Box<StructureEdit>),
    /// What became of the server's resource pack: 0 loaded, 1 declined, 2 failed, 3 accepted.
    ResourcePack(i32),
}

/// A structure block's form, by the protocol's numbers.
#[derive(Clone, Debug, Default, PartialEq)]
#[expect(missing_docs, reason = "the fields are the packet's")]
pub struct StructureEdit {
    pub position: BlockPos,
    pub action: i32,
    pub mode: i32,
    pub name: String,
    pub offset: [i8; 3],
    pub size: [i8; 3],
    pub mirror: i32,
    pub rotation: i32,
    pub metadata: String,
    pub integrity: f32,
    pub seed: i64,
    pub flags: u8,
}

/// A click in a menu, by the protocol's numbers.
#[derive(Clone, Debug, Default, PartialEq)]
#[expect(missing_docs, reason = "the fields are the packet's")]
pub struct Click {
    pub window: u8,
    pub state: i32,
    pub slot: i16,
    pub button: i8,
    pub mode: i32,
    /// What the client now shows in the slots that it changed. It only decides what has to be corrected.
    pub shown: Vec<(i16, Shown)>,
    pub shown_cursor: Shown,
}

/// The item and count that a client shows somewhere.
pub type Shown = Option<(ItemKind, u8)>;

/// A right click on a block.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BlockClick {
    /// The hand that is used.
    pub hand: Hand,
    /// The block that was clicked.
    pub position: BlockPos,
    /// The face that was clicked.
    pub face: Direction,
    /// The point that was clicked, from the block's lowest corner.
    pub cursor: Vec3,
    /// The number to acknowledge.
    pub sequence: i32,
}

/// Reads a play packet: its id, then its fields. One that nothing acts on gives `None`.
pub fn decode(packet: &[u8]) -> Result<Option<Intent>> {
    let mut fields = Fields(packet);
    let packet_id = fields.var_int()?;
    let may_be_large = [id::CREATIVE_INVENTORY_ACTION_C2S, id::CLICK_SLOT_C2S, id::BOOK_UPDATE_C2S];
    ensure!(
        packet.len() <= MAX_PLAIN_PACKET_BYTES || may_be_large.contains(&packet_id),
        "packet {packet_id:#04x} is larger than the limit of {MAX_PLAIN_PACKET_BYTES} bytes"
    );
    read_fields(packet_id, &mut fields)
        .and_then(|intent| fields.finish().map(|()| intent))
        .with_context(|| format!("in packet {packet_id:#04x}"))
}

fn read_fields(packet_id: i32, fields: &mut Fields) -> Result<Option<Intent>> {
    Ok(Some(match packet_id {
        id::TELEPORT_CONFIRM_C2S => Intent::ConfirmTeleport(fields.var_int()?),
        id::POSITION_AND_ON_GROUND | id::FULL | id::LOOK_AND_ON_GROUND | id::ON_GROUND_ONLY => Intent::Move {
            position: matches!(packet_id, id::FULL | id::POSITION_AND_ON_GROUND)
                .then(|| fields.read())
                .transpose()?,
            look: matches!(packet_id, id::FULL | id::LOOK_AND_ON_GROUND)
                .then(|| fields.read())
                .transpose()?,
            on_ground: fields.read()?,
        },
        id::CLIENT_COMMAND_C2S => {
            let (_entity, command, _jump) = (fields.var_int()?, fields.read()?, fields.var_int()?);
            Intent::Stance(command)
        }
        id::UPDATE_PLAYER_ABILITIES_C2S => Intent::Fly(fields.read::<u8>()? & 2 != 0),
        id::HAND_SWING_C2S => Intent::Swing(fields.read()?),
        id::PLAYER_ACTION_C2S => {
            let (action, position, _face): (_, _, u8) = fields.read()?;
            Intent::Act { action, position, sequence: fields.var_int()? }
        }
        id::PLAYER_INTERACT_BLOCK_C2S => {
            let (hand, position, face, cursor, _inside): (_, _, _, _, bool) = fields.read()?;
            Intent::UseBlock(BlockClick { hand, position, face, cursor, sequence: fields.var_int()? })
        }
        id::PLAYER_INTERACT_ITEM_C2S => Intent::UseItem { hand: fields.read()?, sequence: fields.var_int()? },
        id::UPDATE_SELECTED_SLOT_C2S => Intent::SelectSlot(fields.read()?),
        id::PICK_FROM_INVENTORY_C2S => Intent::PickSlot(fields.var_int()?),
        id::CREATIVE_INVENTORY_ACTION_C2S => {
            Intent::CreativeSet { slot: fields.read()?, stack: read_stack(fields)? }
        }
        id::CLICK_SLOT_C2S => {
            let (window, state) = (fields.read()?, fields.var_int()?);
            let (slot, button, mode) = (fields.read()?, fields.read()?, fields.var_int()?);
            let count = fields.var_int()?;
            ensure!(count <= MAX_CLICKED_SLOTS, "a click may change {MAX_CLICKED_SLOTS} slots at most");
            let shown =
                (0..count).map(|_| Ok((fields.read()?, read_shown(fields)?))).collect::<Result<_>>()?;
            Intent::Click(Click {
                window,
                state,
                slot,
                button,
                mode,
                shown,
                shown_cursor: read_shown(fields)?,
            })
        }
        id::BUTTON_CLICK_C2S => Intent::PressButton { window: fields.read()?, button: fields.read()? },
        id::SELECT_MERCHANT_TRADE_C2S => Intent::ChooseTrade(fields.var_int()?),
        id::CRAFT_REQUEST_C2S => Intent::PlaceRecipe {
            window: fields.read()?,
            recipe: fields.string("the recipe", 256)?,
            is_for_all: fields.read()?,
        },
        id::RENAME_ITEM_C2S => Intent::Rename(fields.string("the name", 32_767)?),
        id::PLAYER_INTERACT_ENTITY_C2S => {
            let (entity, kind) = (fields.var_int()?, fields.var_int()?);
            let intent = match kind {
                0 => Intent::UseEntity { entity, point: None, hand: fields.read()? },
                1 => Intent::Attack(entity),
                2 => Intent::UseEntity { entity, point: Some(fields.read()?), hand: fields.read()? },
                _ => bail!("{kind} is not a way to use an entity"),
            };
            return fields.read::<bool>().map(|_is_sneaking| Some(intent));
        }
        id::CLIENT_STATUS_C2S => return Ok((fields.var_int()? == 0).then_some(Intent::Respawn)),
        id::CLOSE_HANDLED_SCREEN_C2S => fields.read::<u8>().map(|_window| Intent::CloseWindow)?,
        id::UPDATE_SIGN_C2S => {
            let (position, is_front) = fields.read()?;
            let mut line = || fields.string("a sign's line", MAX_SIGN_LINE_LENGTH);
            Intent::WriteSign { position, is_front, lines: Box::new([line()?, line()?, line()?, line()?]) }
        }
        id::CHAT_MESSAGE_C2S => {
            Intent::Chat(bounded(fields.read::<ChatMessageC2s>()?.message, "the message", MAX_CHAT_LENGTH)?)
        }
        id::COMMAND_EXECUTION_C2S => Intent::Command(bounded(
            fields.read::<CommandExecutionC2s>()?.command,
            "the command",
            MAX_CHAT_LENGTH,
        )?),
        id::REQUEST_COMMAND_COMPLETIONS_C2S => Intent::Complete {
            id: fields.var_int()?,
            text: fields.string("the command", MAX_COMPLETION_LENGTH)?,
        },
        id::CLIENT_SETTINGS_C2S => {
            let (_locale, view_distance, _chat) =
                (fields.string("the locale", 16)?, fields.read()?, fields.var_int()?);
            let ((_colours, skin_parts), main_arm): ((bool, _), _) = (fields.read()?, fields.var_int()?);
            let (_filtering, _listed): (bool, bool) = fields.read()?;
            Intent::Settings { view_distance, skin_parts, is_right_handed: main_arm != 0 }
        }
        id::SPECTATOR_TELEPORT_C2S => Intent::Spectate(fields.read()?),
        id::PLAYER_INPUT_C2S => Intent::Steer {
            left: fields.read()?,
            ahead: fields.read()?,
            wants_off: fields.read::<u8>()? & 2 != 0,
        },
        id::VEHICLE_MOVE_C2S => {
            let (position, yaw, _pitch): (_, _, f32) = fields.read()?;
            Intent::MoveVehicle { position, yaw }
        }
        id::BOAT_PADDLE_STATE_C2S => Intent::Row([fields.read()?, fields.read()?]),
        id::UPDATE_COMMAND_BLOCK_C2S => Intent::EditCommandBlock {
            position: fields.read()?,
            command: fields.string("the command", MAX_COMPLETION_LENGTH)?,
            mode: fields.var_int()?,
            flags: fields.read()?,
        },
        id::UPDATE_STRUCTURE_BLOCK_C2S => Intent::EditStructureBlock(Box::new(StructureEdit {
            position: fields.read()?,
            action: fields.var_int()?,
            mode: fields.var_int()?,
            name: fields.string("the name", MAX_CHAT_LENGTH)?,
            offset: fields.read()?,
            size: fields.read()?,
            mirror: fields.var_int()?,
            rotation: fields.var_int()?,
            metadata: fields.string("the data", 128)?,
            integrity: fields.read()?,
            seed: fields.read::<valence_protocol::VarLong>()?.0,
            flags: fields.read()?,
        })),
        id::RESOURCE_PACK_STATUS_C2S => Intent::ResourcePack(fields.var_int()?),
        id::CUSTOM_PAYLOAD_C2S => {
            let _channel: &str = fields.read()?;
            ensure!(
                fields.0.len() <= MAX_PLUGIN_MESSAGE_BYTES,
                "the plugin message is larger than the limit of {MAX_PLUGIN_MESSAGE_BYTES} bytes"
            );
            fields.skip_rest();
            return Ok(None);
        }
        _ if (0..=id::PLAYER_INTERACT_ITEM_C2S).contains(&packet_id) => {
            fields.skip_rest();
            return Ok(None);
        }
        _ => bail!("there is no such packet"),
    }))
}

fn read_shown(fields: &mut Fields) -> Result<Shown> {
    Ok(read_stack(fields)?.map(|stack| (stack.item, stack.count())))
}

fn read_stack(fields: &mut Fields) -> Result<Option<ItemStack>> {
    if !fields.read::<bool>()? {
        return Ok(None);
    }
    let (kind, count): (ItemKind, i8) = fields.read()?;
    let tag = if fields.0.first() == Some(&0) {
        fields.read::<u8>().map(|_| None)?
    } else {
        let tag = nbt::read(&mut fields.0, MAX_ITEM_NBT_BYTES)?;
        ensure!(
            nbt::depth(&tag) <= MAX_ITEM_NBT_DEPTH,
            "the item nests deeper than {MAX_ITEM_NBT_DEPTH} levels"
        );
        Some(tag)
    };
    Ok((kind != ItemKind::Air && count > 0).then(|| ItemStack::new(kind, count as u8, tag)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn error(packet: &[u8]) -> String {
        format!("{:#}", decode(packet).unwrap_err())
    }

    #[test]
    fn the_selected_slot_is_two_bytes() {
        assert_eq!(decode(&[0x28, 0, 5]).unwrap(), Some(Intent::SelectSlot(5)));
    }

    #[test]
    fn malformed_packets_are_errors_that_name_the_cause() {
        assert_eq!(error(&[0x28, 0, 5, 9]), "in packet 0x28: 1 bytes are left over");
        assert_eq!(error(&[0x33]), "in packet 0x33: there is no such packet");
        assert!(error(&[&[0x16][..], &f32::NAN.to_be_bytes(), &[0; 5]].concat()).contains("finite"));
        assert!(error(&[&[0x05, 0x81, 0x02][..], &[b'a'; 257], &[0; 21]].concat()).contains("limit of 256"));
        assert!(error(&[&[0x0d, 1, b'a'][..], &[0; 32_768]].concat()).contains("limit of 32767"));
    }

    #[test]
    fn no_prefix_of_any_packet_panics() {
        for packet_id in 0..=0x32 {
            for fill in [0x00, 0x01, 0x0a, 0x7f, 0xff] {
                let packet = [&[packet_id][..], &[fill; 48]].concat();
                let errors = (0..packet.len()).filter(|&length| decode(&packet[..length]).is_err()).count();
                assert!(errors >= 1, "an empty packet is an error");
            }
        }
    }
}
