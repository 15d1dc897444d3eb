//! From a player's choice to a party with a base. Both are saved in the tick in which the base appears, or neither.

mod constructing;

use skyholm_data::WORLD_LIMIT;
use skyholm_host::clock::Clock;
use skyholm_host::regions::Progress;
use skyholm_teams::{Claim, Right};

use self::constructing::construct;
use crate::allocation::{Cursor, allocate, claim_of};
use crate::config::construction::Construction;
use crate::config::definition::{Definition, Home};
use crate::prelude::*;
use crate::private::{self, Private};
use crate::travel;

const PROGRESS_PERIOD: u64 = 5;

/// The bases that wait or are being built, oldest first.
#[derive(Default, Resource)]
struct Orders(Vec<Order>);

struct Order {
    founder: Member,
    definition: Arc<Definition>,
    /// `None` until it is begun.
    progress: Option<Progress>,
}

/// The place that a base is being built in.
struct Plot {
    dimension: DimensionId,
    regions: Regions,
    private: Option<Private>,
    /// What a shared dimension's cursor becomes if the base is finished.
    cursor: Option<Cursor>,
}

pub fn build(setup: &mut Setup) {
    setup.world().init_resource::<Orders>();
    setup.system(Phase::Simulate, advance);
}

/// Refuses someone who has a party, or is about to.
pub fn check_free(world: &World, member: &Member) -> Result<(), String> {
    if teams::team_of(world, member.uuid).is_some() {
        return Err(format!("{} is in a party already", member.name));
    }
    if world.resource::<Orders>().0.iter().any(|order| order.founder.uuid == member.uuid) {
        return Err(format!("A base is being built for {} already", member.name));
    }
    Ok(())
}

pub fn order(world: &mut World, founder: Member, definition: Arc<Definition>) -> Result<(), String> {
    check_free(world, &founder)?;
    let order = Order { founder, definition, progress: None };
    order.show(world);
    world.resource_mut::<Orders>().0.push(order);
    Ok(())
}

/// A name for a party that no team has.
pub fn free_name(world: &World, stem: &str) -> String {
    let stem: String =
        stem.chars().filter(|&own| skyholm_data::text::is_chat_character(own)).take(48).collect();
    let mut names = [stem.clone()].into_iter().chain((2..).map(|number| format!("{stem} {number}")));
    names.find(|name| teams::find(world, name).is_none()).expect("the numbers do not end")
}

impl Order {
    fn show(&self, world: &mut World) {
        let title = format!("Building {}", self.definition.description);
        if let Some(player) = world.resource::<Players>().find(self.founder.uuid) {
            show_progress(
                world,
                player,
                Some((title.into(), self.progress.as_ref().map_or(0.0, Progress::fraction))),
            );
        }
    }
}

fn advance(world: &mut World) {
    let (mut orders, mut due) = (std::mem::take(&mut world.resource_mut::<Orders>().0), Vec::new());
    // A shared dimension builds one at a time, so that a failure leaves no gap in its row.
    let mut busy = Vec::new();
    for order in &mut orders {
        if world.resource::<Clock>().tick.is_multiple_of(PROGRESS_PERIOD) {
            order.show(world);
        }
        if let Home::Shared(name) = &order.definition.home {
            if busy.contains(name) {
                continue;
            }
            busy.push(name.clone());
        }
        if order.progress.is_none() {
            order.progress = Some(Progress::default());
            due.push((order.founder.clone(), order.definition.clone()));
        }
    }
    world.resource_mut::<Orders>().0 = orders;
    for (founder, definition) in due {
        if let Err(error) = find_plot(world, founder.clone(), definition) {
            conclude(world, &founder, Err(error));
        }
    }
}

fn find_plot(world: &mut World, founder: Member, definition: Arc<Definition>) -> Result<(), String> {
    let size = definition.extents;
    match &definition.home {
        Home::Private(dimension_type) => {
            let (dimension, private) =
                private::create(world, &founder.name, dimension_type, definition.structure_sets.as_ref())?;
            let regions = match &definition.construction {
                Construction::Pregen(set) => set.bounds,
                _ => Regions { min: [0; 2], max: size.map(|length| length - 1) },
            };
            build_in(
                world,
                Plot { dimension, regions, private: Some(private), cursor: None },
                founder,
                definition,
            );
        }
        Home::Shared(name) => {
            let dimension = world
                .resource::<Dimensions>()
                .find(name)
                .ok_or_else(|| format!("the dimension {name} is missing"))?;
            let cursor = world.resource::<Ledger>().cursors.get(name).copied().unwrap_or_default();
            let then = move |world: &mut World, found: Option<(Regions, Cursor)>| match found {
                Some((regions, cursor)) => {
                    build_in(
                        world,
                        Plot { dimension, regions, private: None, cursor: Some(cursor) },
                        founder,
                        definition,
                    );
                }
                None => conclude(world, &founder, Err("its dimension has no room left".into())),
            };
            allocate(world, dimension, cursor, size, Box::new(then));
        }
    }
    Ok(())
}

fn build_in(world: &mut World, plot: Plot, founder: Member, definition: Arc<Definition>) {
    let (uuid, own) = (founder.uuid, definition.clone());
    let progress = construct(world, plot.dimension, plot.regions, &definition, move |world, built| {
        if built.is_err() && plot.private.is_some() {
            drop_dimension(world, plot.dimension).ok();
        }
        let founded = built.map(|spawn| found(world, &founder, &own, plot, spawn));
        conclude(world, &founder, founded);
    });
    let mut orders = world.resource_mut::<Orders>();
    orders
        .0
        .iter_mut()
        .filter(|order| order.founder.uuid == uuid)
        .for_each(|order| order.progress = Some(progress.clone()));
}

fn found(world: &mut World, founder: &Member, definition: &Definition, plot: Plot, spawn: Option<BlockPos>) {
    let dimension = world.resource::<Dimensions>()[plot.dimension].name().to_owned();
    let name = free_name(world, &format!("{}'s Party", founder.name));
    let team = teams::create(world, &name).expect("the name is plain and free");
    teams::get_mut(world, team).into_iter().for_each(|own| own.toggle(Role::Member, Right::Invite));
    let claim = match plot.private {
        Some(_) => {
            Claim { dimension: dimension.clone(), min: [-WORLD_LIMIT / 16; 2], max: [WORLD_LIMIT / 16; 2] }
        }
        None => claim_of(dimension.clone(), plot.regions),
    };
    teams::set_claims(world, team, vec![claim]);
    world.resource_mut::<Ledger>().cursors.extend(plot.cursor.map(|cursor| (dimension.clone(), cursor)));
    let base = Base {
        definition: definition.ids[0].clone(),
        dimension,
        regions: plot.regions,
        private: plot.private,
        column: (constructing::centre_of(plot.regions) + definition.spawn_offset).into(),
        spawn: definition.absolute_spawn.or(spawn.map(|own| (own + definition.spawn_offset).into())),
        archive: None,
    };
    world.resource_mut::<Table<Base>>().insert(team, base);
    // Another plugin may have given them a team meanwhile. The base is then theirs to have restored.
    if teams::join(world, team, founder.clone()).is_err() {
        crate::archive::put_away(world, team, founder.clone());
    }
    travel::with_spawn(world, team, |_, _| {});
    tracing::info!("{} has founded a base from {}", founder.name, definition.ids[0]);
}

fn conclude(world: &mut World, founder: &Member, outcome: Result<(), String>) {
    world.resource_mut::<Orders>().0.retain(|order| order.founder.uuid != founder.uuid);
    if let Err(error) = &outcome {
        tracing::warn!("The base of {} could not be built: {error}", founder.name);
    }
    let Some(player) = world.resource::<Players>().find(founder.uuid) else { return };
    show_progress(world, player, None);
    let message = match outcome {
        Ok(()) => {
            "Your base is ready. /ftbteams party invite NAME shares it, and /ftbteambases lobby leads back"
                .into()
        }
        Err(error) => {
            format!("Your base could not be built, and nothing has changed: {error}").color(Color::RED)
        }
    };
    tell(world, player, message);
}
