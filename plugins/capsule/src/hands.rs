//! What the clicks of a player who holds a capsule do.

use skyholm_data::GameMode;
use skyholm_game::{PluginItemSwungEvent, change_container};
use skyholm_host::clock::Clock;
use skyholm_host::player::{Stance, tell_above_hotbar};
use skyholm_world::collision::{self, Hit};

use crate::cube::{Anchor, spell};
use crate::item::{ID, LINK_KEY, Link, Place};
use crate::job::{Holder, Job};
use crate::look::{MAX_LABEL_CHARACTERS, describe_turn};
use crate::prelude::*;
use crate::records::{self, Ledger};
use crate::{blueprint, capture, deploy, flight};

/// Beyond the capsule's size.
const REACH: i32 = 18;
/// A click on a block is followed by one on nothing, which may come a tick or two later.
const ECHO_TICKS: u64 = 2;
/// So that a held button does not take back what it has just built.
const UNDEPLOY_DELAY_TICKS: u64 = 5;

#[derive(Default, Component)]
pub struct Grip {
    /// The capsule that the next click throws, and the tick at which that ends.
    activation: Option<(Link, u64)>,
    echo_ends_at: u64,
    may_undeploy_at: u64,
}

impl Grip {
    pub fn activated(&self) -> Option<Link> {
        self.activation.map(|own| own.0)
    }
}

pub fn build(setup: &mut Setup) {
    setup.system(Phase::Simulate, take_clicks).system(Phase::Simulate, end_activations);
}

/// The block that a player aims a capsule at. Only the instant capture of one block can hit grass or a torch.
pub fn aim(world: &World, player: Entity, capsule: &Capsule) -> Option<Hit> {
    let (at, stance) = (world.get::<Location>(player)?, world.get::<Stance>(player)?);
    let (chunks, eyes) = (chunks(world, at.dimension), stance.eyes(at.position));
    let (is_dry, picks) = (
        !chunks.block(BlockPos::from_pos(eyes)).has_fluid(),
        capsule.state() == State::Empty && capsule.size() == 1,
    );
    let is_whole = |state: BlockState| match state.is_liquid() {
        true => is_dry,
        false => picks && !state.is_air() && state.collision_shapes().len() == 0,
    };
    collision::cast(chunks, eyes, at.direction() * f64::from(REACH + capsule.size()), is_whole)
}

/// The middle of the bottom layer of what a player would deploy now.
pub fn target(world: &World, player: Entity, capsule: &Capsule) -> Option<BlockPos> {
    aim(world, player, capsule)
        .map(|hit| hit.position.step(hit.face) + BlockPos::new(0, capsule.y_offset(), 0))
}

fn take_clicks(
    mut uses: EventReader<PluginItemUsedEvent>,
    mut swings: EventReader<PluginItemSwungEvent>,
    mut commands: Commands,
) {
    let mut act = |player, action: Box<dyn FnOnce(&mut World, Capsule) -> Result<()> + Send + Sync>| {
        commands.add(move |world: &mut World| {
            let Some(capsule) = Capsule::held_by(world, player) else { return };
            if !world.entity(player).contains::<Grip>() {
                world.entity_mut(player).insert(Grip::default());
            }
            action(world, capsule).err().iter().for_each(|error| Holder::Hand(player).complain(world, error));
        });
    };
    for &PluginItemSwungEvent(player) in &mut swings {
        act(player, Box::new(move |world, capsule| swing(world, player, capsule)));
    }
    for &PluginItemUsedEvent { player, block, .. } in
        uses.iter().filter(|own| own.id == ID && own.hand == Hand::Main)
    {
        act(player, Box::new(move |world, capsule| click(world, player, capsule, block)));
    }
}

fn end_activations(clock: Res<Clock>, mut ledger: ResMut<Ledger>, mut grips: Query<&mut Grip>) {
    for mut grip in &mut grips {
        ledger.stale.extend(grip.activation.take_if(|own| own.1 <= clock.tick).map(|own| own.0.id));
    }
}

fn grip_of(world: &mut World, player: Entity) -> &mut Grip {
    world.get_mut::<Grip>(player).expect("a click gives its player a grip").into_inner()
}

fn is_sneaking(world: &World, player: Entity) -> bool {
    world.get::<Stance>(player).is_some_and(|stance| stance.is_sneaking)
}

/// Links the held capsule to its record, and gives that record's state.
fn link_held(world: &mut World, player: Entity, capsule: &mut Capsule) -> Result<(Link, State)> {
    let link = records::link(world, capsule)?;
    capsule.clone().put_in_hand(world, player);
    Ok((link, records::get(world, link).map_or(State::Empty, |record| record.state)))
}

fn click(world: &mut World, player: Entity, mut capsule: Capsule, block: Option<BlockPos>) -> Result<()> {
    let (now, holder) = (world.resource::<Clock>().tick, Holder::Hand(player));
    let dimension = world.get::<Location>(player).context("You are nowhere")?.dimension;
    let grip = grip_of(world, player);
    let echo_ends_at = std::mem::replace(&mut grip.echo_ends_at, block.map_or(0, |_| now + ECHO_TICKS + 1));
    if block.is_none() && now < echo_ends_at {
        return Ok(());
    }
    if is_sneaking(world, player) && (capsule.state() != State::Empty || capsule.is_blueprint()) {
        let container = block.filter(|&block| {
            capsule.is_blueprint()
                && change_container(world, dimension, block, holder.cause(), |_, _| Some(())).is_some()
        });
        match container {
            Some(block) => toggle_source(world, player, capsule, Place::new(world, dimension, block)),
            None => ask_for_label(world, player),
        }
        return Ok(());
    }
    ensure!(world.get(player) != Some(&GameMode::Adventure), "A capsule cannot be used in adventure mode");
    let (link, state) = link_held(world, player, &mut capsule)?;
    let is_instant = capsule.is_blueprint() || capsule.size() == 1;
    match state {
        State::Empty | State::Deployed if capsule.is_one_use() => {
            bail!("That capsule's content has been taken out")
        }
        State::Empty if capsule.is_blueprint() => {
            bail!("That blueprint is not charged. Left click to charge it")
        }
        State::Deployed if now < grip_of(world, player).may_undeploy_at => {}
        State::Deployed => {
            let job = Job::start(world, &capsule, holder)?;
            capture::undeploy(world, job);
        }
        State::Empty if is_instant => {
            let block = aim(world, player, &capsule).context("Aim at a block")?.position;
            let job = Job::start(world, &capsule, holder)?;
            capture::capture(world, job, Cube::new(dimension, Anchor::Floor(block), 1));
        }
        State::Full if is_instant => {
            let floor = target(world, player, &capsule).context("Aim at a block")?;
            let job = Job::start(world, &capsule, holder)?;
            grip_of(world, player).may_undeploy_at = now + UNDEPLOY_DELAY_TICKS;
            deploy::deploy(world, job, dimension, Anchor::Floor(floor));
        }
        _ if grip_of(world, player).activated() == Some(link) => {
            grip_of(world, player).activation = None;
            flight::throw(world, player, &capsule);
        }
        _ => {
            let ends_at = now + Config::of(world).activation_ticks;
            grip_of(world, player).activation = Some((link, ends_at));
        }
    }
    Ok(())
}

fn swing(world: &mut World, player: Entity, mut capsule: Capsule) -> Result<()> {
    if capsule.is_blueprint() && capsule.state() != State::Full {
        link_held(world, player, &mut capsule)?;
        let job = Job::start(world, &capsule, Holder::Hand(player))?;
        blueprint::charge(world, job, player);
    } else if capsule.state() == State::Full {
        ensure!(
            capsule.is_blueprint() || capsule.0.int("canRotate") != Some(0),
            "That capsule cannot be turned"
        );
        if is_sneaking(world, player) {
            ensure!(Config::of(world).allows_mirror, "Mirroring is switched off on this server");
            capsule.mirror();
        } else {
            capsule.rotate();
        }
        tell_above_hotbar(world, player, describe_turn(capsule.turn()));
        capsule.put_in_hand(world, player);
    }
    Ok(())
}

fn toggle_source(world: &mut World, player: Entity, mut capsule: Capsule, place: Place) {
    let at = spell(BlockPos::new(place.x, place.y, place.z));
    if capsule.place("sourceInventory").as_ref() == Some(&place) {
        capsule.0.insert("sourceInventory", Compound::new());
        tell_above_hotbar(world, player, format!("No longer charges from {at}"));
    } else {
        capsule.set_place("sourceInventory", place);
        tell_above_hotbar(world, player, format!("Charges from {at}"));
    }
    capsule.put_in_hand(world, player);
}

fn ask_for_label(world: &mut World, player: Entity) {
    let link = Capsule::held_by(world, player).map(|own| own.link(LINK_KEY));
    ask(world, player, "Type the capsule's label in chat, or - for none", move |world, player, text| {
        let label = if text.trim() == "-" { "" } else { text.trim() };
        match Capsule::held_by(world, player).filter(|own| Some(own.link(LINK_KEY)) == link) {
            _ if label.chars().count() > MAX_LABEL_CHARACTERS => {
                tell(world, player, format!("A label has at most {MAX_LABEL_CHARACTERS} characters"))
            }
            Some(capsule) => _ = capsule.with(compound! { "label" => label }).put_in_hand(world, player),
            None => tell(world, player, "You no longer hold that capsule"),
        }
    });
}
