//! A dimension for one team. With nobody in it, it holds no chunk and no tick visits it.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};
use skyholm_data::nbt::snbt;
use skyholm_host::dimension::{Defined, DimensionRules, unlisted};
use skyholm_host::packs::ReloadedEvent;
use skyholm_world::generation::Selection;

use crate::NAMESPACE;
use crate::prelude::*;

/// How a private dimension was made. Later changes to the settings leave it as it is.
#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Private {
    dimension_type: String,
    /// The id of the vanilla type, which gives its height.
    kind: String,
    /// As `level.dat` would hold it, in SNBT.
    generator: String,
}

/// The names of the dimensions to open at the start, by how they were made.
#[derive(Default)]
pub struct Reopening(HashMap<Private, Vec<String>>);

impl Reopening {
    pub fn add(&mut self, private: &Private, dimension: &str) {
        self.0.entry(private.clone()).or_default().push(dimension.into());
    }

    pub fn finish(self, world: &mut World) {
        for (private, names) in self.0 {
            let generator =
                Arc::new(Generator::from_nbt(&snbt::parse(&private.generator).unwrap_or_default()));
            for name in names {
                match unlisted::reopen(world, &name, DimensionKind::from_id(&private.kind), generator.clone())
                {
                    Ok(id) => private.give_rules(world, id),
                    Err(error) => {
                        tracing::warn!("The dimension {name} of a base cannot be opened: {error:#}")
                    }
                }
            }
        }
    }
}

impl Private {
    fn give_rules(&self, world: &mut World, id: DimensionId) {
        let rules = world
            .resource::<Defined>()
            .find_type(&self.dimension_type)
            .map_or(DimensionRules::default(), |own| own.rules);
        world.resource_mut::<Dimensions>()[id].set_rules(rules);
    }
}

pub fn build(setup: &mut Setup) {
    setup.system(Phase::Simulate, |mut reloads: EventReader<ReloadedEvent>, mut commands: Commands| {
        reloads.iter().for_each(|_| commands.add(renew_rules));
    });
}

pub fn create(
    world: &mut World,
    founder: &str,
    dimension_type: &str,
    structure_sets: Option<&Selection>,
) -> Result<(DimensionId, Private), String> {
    let found = world.resource::<Defined>().find_type(dimension_type);
    let kind = found.ok_or_else(|| format!("the dimension type {dimension_type} no longer exists"))?.kind;
    let generator = Arc::new(Config::of(world).terrain.generator(world, structure_sets));
    let private = Private {
        dimension_type: dimension_type.into(),
        kind: kind.id().into(),
        generator: snbt::to_text(&generator.to_nbt().into()),
    };

    let founder = founder.to_lowercase().replace(|character: char| !character.is_ascii_alphanumeric(), "_");
    let mut name =
        format!("{NAMESPACE}private_for_{founder}_{}", chrono::Local::now().format("%Y%m%d_%H%M%S"));
    loop {
        match unlisted::create(world, &name, kind, generator.clone()) {
            Ok(id) => {
                private.give_rules(world, id);
                return Ok((id, private));
            }
            Err(DimensionError::NameInUse(_)) => name.push('_'),
            Err(error) => return Err(error.to_string()),
        }
    }
}

fn renew_rules(world: &mut World) {
    let mut all = Vec::new();
    world.resource::<Table<Base>>().scan(|_, base| {
        all.extend(base.private.clone().zip(world.resource::<Dimensions>().find(&base.dimension)));
    });
    all.into_iter().for_each(|(private, id)| private.give_rules(world, id));
}
