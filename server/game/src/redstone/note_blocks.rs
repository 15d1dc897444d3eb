//! Note blocks.

use BlockKind::*;
use skyholm_data::tags;
use skyholm_net::intent::BlockClick;

use super::signal;
use crate::places::play_at_pitch;
use crate::prelude::*;

pub fn poke(land: &mut Land, position: BlockPos, state: BlockState) {
    let is_powered = signal::received(land, position) > 0;
    let instrument = instrument(land.block(position.up()), land.block(position.down())).0;
    land.set(position, state.with_flag(PropName::Powered, is_powered).set(PropName::Instrument, instrument));
    if is_powered && !state.flag(PropName::Powered) {
        play(land, position);
    }
}

/// `None` if a head is being put on it.
pub fn tune(actor: &mut Actor, click: &BlockClick, state: BlockState) -> Option<Outcome> {
    (click.face != Direction::Up
        || !tags::has_item("noteblock_top_instruments", acts_as(actor.held(click.hand))))
    .then_some(())?;
    Some(actor.check_allowed(ActionKind::Use, click.position).map(|()| {
        actor.on_land(|land| {
            land.set(
                click.position,
                state.with_number(PropName::Note, (state.number(PropName::Note) + 1) % 25),
            );
            play(land, click.position);
        })
    }))
}

pub fn play(land: &mut Land, position: BlockPos) {
    let above = land.block(position.up());
    let pitch = match above {
        _ if above.is_air() => ((land.block(position).number(PropName::Note) - 12) as f32 / 12.0).exp2(),
        _ if imitation(above).is_some() => 1.0,
        _ => return,
    };
    let sound = instrument(above, land.block(position.down())).1;
    land.block_event(position, 0, 0);
    play_at_pitch(land.world, land.dimension, middle_of(position), sound, None, [3.0, pitch]);
}

fn imitation(head: BlockState) -> Option<(PropValue, Sound)> {
    Some(match head.to_kind() {
        ZombieHead => (PropValue::Zombie, Sound::BlockNoteBlockImitateZombie),
        SkeletonSkull => (PropValue::Skeleton, Sound::BlockNoteBlockImitateSkeleton),
        CreeperHead => (PropValue::Creeper, Sound::BlockNoteBlockImitateCreeper),
        DragonHead => (PropValue::Dragon, Sound::BlockNoteBlockImitateEnderDragon),
        WitherSkeletonSkull => (PropValue::WitherSkeleton, Sound::BlockNoteBlockImitateWitherSkeleton),
        PiglinHead => (PropValue::Piglin, Sound::BlockNoteBlockImitatePiglin),
        _ => return None,
    })
}

/// No table of these is published, so wood and stone are told by the tool that digs them.
fn instrument(above: BlockState, under: BlockState) -> (PropValue, Sound) {
    imitation(above).unwrap_or_else(|| match under.to_kind() {
        GoldBlock => (PropValue::Bell, Sound::BlockNoteBlockBell),
        Clay => (PropValue::Flute, Sound::BlockNoteBlockFlute),
        PackedIce => (PropValue::Chime, Sound::BlockNoteBlockChime),
        BoneBlock => (PropValue::Xylophone, Sound::BlockNoteBlockXylophone),
        IronBlock => (PropValue::IronXylophone, Sound::BlockNoteBlockIronXylophone),
        SoulSand => (PropValue::CowBell, Sound::BlockNoteBlockCowBell),
        Pumpkin => (PropValue::Didgeridoo, Sound::BlockNoteBlockDidgeridoo),
        EmeraldBlock => (PropValue::Bit, Sound::BlockNoteBlockBit),
        HayBlock => (PropValue::Banjo, Sound::BlockNoteBlockBanjo),
        Glowstone => (PropValue::Pling, Sound::BlockNoteBlockPling),
        _ if under.is_in(BlockTag::Wool) => (PropValue::Guitar, Sound::BlockNoteBlockGuitar),
        _ if crate::falling::falls(under) => (PropValue::Snare, Sound::BlockNoteBlockSnare),
        kind if kind == SeaLantern || under.is_in(BlockTag::Impermeable) => {
            (PropValue::Hat, Sound::BlockNoteBlockHat)
        }
        _ if under.is_in(BlockTag::MineableAxe) => (PropValue::Bass, Sound::BlockNoteBlockBass),
        _ if under.needs_tool() && under.is_in(BlockTag::MineablePickaxe) => {
            (PropValue::Basedrum, Sound::BlockNoteBlockBasedrum)
        }
        _ => (PropValue::Harp, Sound::BlockNoteBlockHarp),
    })
}
