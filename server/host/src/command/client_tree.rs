//! The tree with which a client colours and completes commands.

use bevy_ecs::prelude::*;
use skyholm_data::packet::{put, put_var_int};
use skyholm_data::protocol::packets::play::EntityStatusS2c;
use skyholm_data::protocol::{Encode, Packet, RawBytes, packet_id};

use super::declaration::Part;
use super::{Grammar, Syntax};
use crate::access::permission_level;
use crate::entity::Tracked;
use crate::permissions::{self, Rights};
use crate::player::Client;

const ROOT: usize = 0;
/// The entity status that means permission level 0. The other four follow.
const LEVEL_0_STATUS: u8 = 24;

#[derive(Debug, Encode, Packet)]
#[packet(id = packet_id::COMMAND_TREE_S2C)]
struct CommandTreeS2c<'a>(RawBytes<'a>);

#[derive(Default)]
struct Node {
    name: &'static str,
    /// `None` for a fixed word.
    syntax: Option<Syntax>,
    children: Vec<usize>,
    redirect: Option<usize>,
    can_run: bool,
}

/// Works out a player's permissions, and tells their client its level and the commands that it may use.
pub fn send_permissions(world: &mut World, player: Entity) {
    permissions::assign(world, player);
    send_permission_level(world, player);
    let tree = encode(&build_tree(world.resource(), Rights::of_player(world, player)));
    world
        .get_mut::<Client>(player)
        .iter_mut()
        .for_each(|client| client.send(&CommandTreeS2c(RawBytes(&tree))));
}

/// The level alone, which a client forgets when it changes dimension.
pub fn send_permission_level(world: &mut World, player: Entity) {
    let Some(entity_id) = world.get::<Tracked>(player).map(Tracked::id) else { return };
    let packet =
        EntityStatusS2c { entity_id, entity_status: LEVEL_0_STATUS + permission_level(world, player) };
    world.get_mut::<Client>(player).iter_mut().for_each(|client| client.send(&packet));
}

fn build_tree(registry: &Grammar, rights: Rights) -> Vec<Node> {
    let mut nodes = vec![Node::default()];
    for (name, command) in registry.usable(rights) {
        let top = child(&mut nodes, ROOT, name, None);
        for form in command.forms_for(rights).map(|bound| &bound.form) {
            let mut node = top;
            for (index, part) in form.parts.iter().enumerate() {
                nodes[node].can_run |= index >= form.required_count;
                match *part {
                    Part::Word(word) => node = child(&mut nodes, node, word, None),
                    Part::Argument { name, syntax, .. } => node = child(&mut nodes, node, name, Some(syntax)),
                    Part::Again => nodes[node].redirect = Some(top),
                    Part::AnyCommand => nodes[node].redirect = Some(ROOT),
                }
            }
            nodes[node].can_run |= nodes[node].redirect.is_none();
        }
    }
    nodes
}

fn child(nodes: &mut Vec<Node>, parent: usize, name: &'static str, syntax: Option<Syntax>) -> usize {
    // The client merges siblings by name, so they are merged here in the same way.
    nodes[parent].children.iter().copied().find(|&child| nodes[child].name == name).unwrap_or_else(|| {
        let index = nodes.len();
        nodes.push(Node { name, syntax, ..Node::default() });
        nodes[parent].children.push(index);
        index
    })
}

fn encode(nodes: &[Node]) -> Vec<u8> {
    let mut out = Vec::new();
    put_var_int(&mut out, nodes.len());
    for (index, node) in nodes.iter().enumerate() {
        let kind = u8::from(index != ROOT) + u8::from(node.syntax.is_some());
        let asks_server = matches!(node.syntax, Some(Syntax::Token | Syntax::Phrase));
        out.push(
            kind | u8::from(node.can_run) << 2
                | u8::from(node.redirect.is_some()) << 3
                | u8::from(asks_server) << 4,
        );
        put_var_int(&mut out, node.children.len());
        node.children.iter().chain(&node.redirect).for_each(|&index| put_var_int(&mut out, index));
        if index != ROOT {
            put(&mut out, node.name);
        }
        out.extend(node.syntax.map_or(&[][..], parser));
        if asks_server {
            put(&mut out, "minecraft:ask_server");
        }
    }
    put_var_int(&mut out, ROOT);
    out
}

/// A parser's id and options. Only ids up to 15 are used, because those are the same in newer clients.
fn parser(syntax: Syntax) -> &'static [u8] {
    match syntax {
        Syntax::Integer => &[3, 0],
        // A greedy string. The message parser would make the client sign what it sends.
        Syntax::Rest => &[5, 2],
        Syntax::Phrase => &[5, 1],
        Syntax::Players => &[6, 0],
        Syntax::OnePlayer => &[6, 1],
        // The game profile parser is the only one of these that takes any characters up to a space.
        Syntax::Token => &[7],
        Syntax::BlockPosition => &[8],
        Syntax::Position => &[10],
        Syntax::Rotation => &[11],
        Syntax::Block => &[12],
        Syntax::BlockPredicate => &[13],
        Syntax::Item => &[14],
        Syntax::ItemPredicate => &[15],
    }
}
