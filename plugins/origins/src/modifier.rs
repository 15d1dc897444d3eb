//! Modifiers: the sums by which powers change a number.

use crate::prelude::*;

/// How deep a modifier's own modifiers may nest.
const MAX_NESTING: u32 = 16;

/// One change to a number.
pub struct Modifier {
    operation: Operation,
    value: f64,
    /// Its value is used instead, if the entity holds it.
    resource: Option<PowerId>,
    /// They change the value first.
    inner: Vec<Modifier>,
}

/// In the order in which they apply.
#[derive(Clone, Copy, PartialEq)]
enum Operation {
    AddBaseEarly,
    MultiplyBaseAdditive,
    MultiplyBaseMultiplicative,
    AddBaseLate,
    MinBase,
    MaxBase,
    SetBase,
    MultiplyTotalAdditive,
    MultiplyTotalMultiplicative,
    AddTotalLate,
    MinTotal,
    MaxTotal,
    SetTotal,
}

const OPERATIONS: [(&str, Operation); 16] = [
    ("add_base_early", Operation::AddBaseEarly),
    ("addition", Operation::AddBaseEarly),
    ("multiply_base_additive", Operation::MultiplyBaseAdditive),
    ("multiply_base", Operation::MultiplyBaseAdditive),
    ("multiply_base_multiplicative", Operation::MultiplyBaseMultiplicative),
    ("add_base_late", Operation::AddBaseLate),
    ("min_base", Operation::MinBase),
    ("max_base", Operation::MaxBase),
    ("set_base", Operation::SetBase),
    ("multiply_total_additive", Operation::MultiplyTotalAdditive),
    ("multiply_total_multiplicative", Operation::MultiplyTotalMultiplicative),
    ("multiply_total", Operation::MultiplyTotalMultiplicative),
    ("add_total_late", Operation::AddTotalLate),
    ("min_total", Operation::MinTotal),
    ("max_total", Operation::MaxTotal),
    ("set_total", Operation::SetTotal),
];

impl Fields<'_> {
    /// The modifiers under a key and under its plural, such as `modifier` and `modifiers`.
    pub fn modifiers(self, key: &str) -> Option<Vec<Modifier>> {
        self.all(key).map(|own| Modifier::read(own, 0)).collect()
    }
}

impl Modifier {
    fn read(fields: Fields, depth: u32) -> Option<Self> {
        if depth == MAX_NESTING {
            fields.error(format!("modifiers nest deeper than the limit of {MAX_NESTING} levels"));
            return None;
        }
        let named = fields.required("operation")?;
        let word = named.text()?.to_lowercase();
        let known = OPERATIONS.iter().find(|own| Some(own.0) == crate::registry::own_name(&word));
        let resource = fields.field("resource").power_id();
        Some(Self {
            operation: known.map(|own| own.1).or_else(|| named.choice(&OPERATIONS))?,
            value: if resource.is_some() {
                fields.number_or("value", 0.0)
            } else {
                fields.require("value").number()?
            },
            resource,
            inner: fields.all("modifier").map(|own| Self::read(own, depth + 1)).collect::<Option<_>>()?,
        })
    }

    fn amount(&self, world: &World, entity: Entity) -> f64 {
        let held = self.resource.as_ref().and_then(|id| resource(world, entity, id));
        modify(world, entity, held.map_or(self.value, f64::from), &self.inner)
    }
}

/// What some modifiers of an entity make of a number. They are pooled, so their order among powers hardly matters.
pub fn modify<'a>(
    world: &World,
    entity: Entity,
    input: f64,
    modifiers: impl IntoIterator<Item = &'a Modifier>,
) -> f64 {
    let mut steps: Vec<_> =
        modifiers.into_iter().map(|own| (own.operation, own.amount(world, entity))).collect();
    steps.sort_by_key(|step| step.0 as u8);
    let result = steps.chunk_by(|a, b| a.0 == b.0).fold(input, |value, same| {
        let amounts = same.iter().map(|step| step.1);
        match same[0].0 {
            Operation::AddBaseEarly | Operation::AddBaseLate | Operation::AddTotalLate => {
                value + amounts.sum::<f64>()
            }
            Operation::MultiplyBaseAdditive => value + input * amounts.sum::<f64>(),
            Operation::MultiplyTotalAdditive => value * (1.0 + amounts.sum::<f64>()),
            Operation::MultiplyBaseMultiplicative | Operation::MultiplyTotalMultiplicative => {
                amounts.fold(value, |value, amount| value * (1.0 + amount))
            }
            Operation::MinBase | Operation::MinTotal => amounts.fold(value, f64::max),
            Operation::MaxBase | Operation::MaxTotal => amounts.fold(value, f64::min),
            Operation::SetBase | Operation::SetTotal => same[same.len() - 1].1,
        }
    });
    if result.is_finite() { result } else { input }
}
