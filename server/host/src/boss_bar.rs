//! The bars at the top of a player's screen.

pub(crate) mod custom;

use bevy_ecs::prelude::*;
use skyholm_data::protocol::{Encode, Packet, packet_id};
use skyholm_data::{Text, Uuid};

use crate::clock::Clock;
use crate::player::Client;
use crate::plugin::{Phase, Setup};

/// A bar that is shown again this often stays.
pub const BAR_PERIOD: u64 = 10;

/// What a bar shows.
#[derive(Clone, PartialEq)]
pub struct Bar {
    /// Over it.
    pub title: Text,
    /// How full it is, from 0 to 1.
    pub fraction: f32,
    /// Its colour.
    pub colour: BarColour,
    /// Whether it is divided in ten.
    pub has_notches: bool,
}

/// In the order of the protocol.
#[derive(Clone, Copy, PartialEq)]
#[expect(missing_docs, reason = "they are colours")]
pub enum BarColour {
    Pink,
    Blue,
    Red,
    Green,
    Yellow,
    Purple,
}

/// Each with the tick at which it goes.
#[derive(Default, Component)]
struct Shown(Vec<(Uuid, Bar, u64)>);

#[derive(Debug, Encode, Packet)]
#[packet(id = packet_id::BOSS_BAR_S2C)]
struct BossBarS2c(Uuid, Change);

#[derive(Debug, Encode)]
enum Change {
    /// With its colour, divisions and flags.
    Add(Text, f32, [u8; 3]),
    Remove,
    SetFraction(f32),
    SetTitle(Text),
    /// Its colour and divisions.
    SetStyle([u8; 2]),
}

pub(crate) fn build(setup: &mut Setup) {
    setup.system(Phase::Send, take_down);
    custom::build(setup);
}

/// Shows a bar for a little longer than [`BAR_PERIOD`]. So none outlasts what it is about, however that ends.
pub fn show_bar(world: &mut World, player: Entity, id: Uuid, bar: Bar) {
    let until = world.resource::<Clock>().tick + BAR_PERIOD + 1;
    show_until(world, player, id, bar, until);
}

pub(crate) fn show_until(world: &mut World, player: Entity, id: Uuid, bar: Bar, until: u64) -> Option<()> {
    let bar = Bar { fraction: if bar.fraction.is_nan() { 0.0 } else { bar.fraction.clamp(0.0, 1.0) }, ..bar };
    let mut entity = world.get_entity_mut(player).filter(|entity| entity.contains::<Client>())?;
    if !entity.contains::<Shown>() {
        entity.insert(Shown::default());
    }
    let all = &mut entity.get_mut::<Shown>()?.into_inner().0;
    let changes = match all.iter().position(|own| own.0 == id).map(|index| all.swap_remove(index).1) {
        Some(old) => [
            (old.title != bar.title).then(|| Change::SetTitle(bar.title.clone())),
            (old.fraction != bar.fraction).then_some(Change::SetFraction(bar.fraction)),
        ],
        None => {
            let look = [bar.colour as u8, 2 * u8::from(bar.has_notches), 0];
            [Some(Change::Add(bar.title.clone(), bar.fraction, look)), None]
        }
    };
    all.push((id, bar, until));
    let mut client = entity.get_mut::<Client>()?;
    changes.into_iter().flatten().for_each(|change| client.send(&BossBarS2c(id, change)));
    Some(())
}

pub(crate) fn hide(world: &mut World, player: Entity, id: Uuid) -> Option<()> {
    world.get_mut::<Shown>(player)?.0.iter_mut().find(|own| own.0 == id).map(|own| own.2 = 0)
}

fn take_down(clock: Res<Clock>, mut players: Query<(&mut Shown, &mut Client)>) {
    for (mut shown, mut client) in &mut players {
        for (id, ..) in shown.0.extract_if(.., |own| own.2 <= clock.tick) {
            client.send(&BossBarS2c(id, Change::Remove));
        }
    }
}
