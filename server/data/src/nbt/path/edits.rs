//! Changing what a path points at. As in the game, what is missing on the way to it is made.

use super::{Found, NbtPath, Step, fits};
use crate::nbt::{Compound, List, MAX_STORED_DEPTH, Value, depth, matches, merge, sequence, size_and_depth};

/// How much one change may add, however many places it copies its value to.
const MAX_GROWTH_BYTES: usize = 16 << 20;
/// What a key or a list takes beyond its name, when it is made on the way.
const STEP_BYTES: usize = 8;

impl NbtPath {
    /// Puts a value in each place, and says how many that changed.
    pub fn set(&self, root: &mut Compound, value: &Value) -> Result<usize, String> {
        self.growth(root, std::slice::from_ref(value))?;
        let Some((last, way)) = self.steps.split_last() else { return Ok(0) };
        let mut count = 0;
        self.reach(root, way, &last.empty_parent(), &mut |parent| count += last.set(parent, value))?;
        Ok(count)
    }

    /// Puts values into each list before an index, where -1 is the end. Says how many lists took any.
    pub fn insert(&self, root: &mut Compound, index: i32, values: &[Value]) -> Result<usize, String> {
        self.growth(root, values)?;
        let mut outcome = Ok(0);
        self.reach(root, &self.steps, &List::End.into(), &mut |list| {
            if let Ok(count) = outcome {
                outcome =
                    self.insert_into(list, index, values).map(|has_grown| count + usize::from(has_grown));
            }
        })?;
        outcome
    }

    /// Merges a compound into each compound, and says how many that changed.
    pub fn merge(&self, root: &mut Compound, other: &Compound) -> Result<usize, String> {
        self.growth(root, &[other.clone().into()])?;
        let mut outcome = Ok(0);
        self.reach(root, &self.steps, &Compound::new().into(), &mut |target| match (target, &mut outcome) {
            (Value::Compound(target), Ok(count)) => *count += usize::from(merge(target, other)),
            _ => outcome = Err(format!("What is at {self} is not a compound")),
        })?;
        outcome
    }

    /// Removes all that it finds, and says how many that was.
    pub fn remove(&self, root: &mut Compound) -> usize {
        let mut count = 0;
        if let Some((last, way)) = self.steps.split_last() {
            self.walk(root, way, None, &mut |parent| count += last.remove(parent));
        }
        count
    }

    /// The most bytes that putting these values at the path could add. It is an error if they may not be put there.
    pub fn growth(&self, root: &Compound, values: &[Value]) -> Result<usize, String> {
        let (size, deepest) =
            values.iter().map(size_and_depth).fold((0, 0), |all, own| (all.0 + own.0, all.1.max(own.1)));
        let patterns = || self.steps.iter().filter_map(Step::pattern);
        if self.steps.len() + 1 + patterns().map(depth).fold(deepest, usize::max) > MAX_STORED_DEPTH {
            return Err(format!("That would nest deeper than the limit of {MAX_STORED_DEPTH} levels"));
        }
        let (mut found, mut place_count) = (vec![Found::Compound(root)], 1);
        for step in &self.steps {
            found = step.children(&found);
            place_count += if matches!(step, Step::All | Step::Matching(_)) { found.len() } else { 0 };
        }
        let way: usize = patterns().map(|pattern| pattern.written_size("")).sum();
        let each = size + way + 2 * self.text.len() + STEP_BYTES * self.steps.len();
        Some(place_count.saturating_mul(each)).filter(|&growth| growth <= MAX_GROWTH_BYTES).ok_or_else(|| {
            format!("That would copy more NBT than the limit of {} MiB", MAX_GROWTH_BYTES >> 20)
        })
    }

    fn insert_into(&self, list: &mut Value, index: i32, values: &[Value]) -> Result<bool, String> {
        let length = sequence::length(list).ok_or_else(|| format!("What is at {self} is not a list"))?;
        let start = sequence::position(length + 1, index)
            .ok_or_else(|| format!("The index {index} is outside a list of {length}"))?;
        let put = |next, value: &Value| next + usize::from(sequence::put(list, next, value.clone(), false));
        Ok(values.iter().fold(start, put) > start)
    }

    /// Like [`Self::walk`], but reaching nothing is an error.
    fn reach(
        &self,
        root: &mut Compound,
        way: &[Step],
        missing: &Value,
        visit: &mut dyn FnMut(&mut Value),
    ) -> Result<(), String> {
        let mut has_arrived = false;
        self.walk(root, way, Some(missing), &mut |value| {
            has_arrived = true;
            visit(value);
        });
        has_arrived.then_some(()).ok_or_else(|| format!("There is nothing at {self}"))
    }

    /// Visits each value at the end of a way. With `missing`, one that is not there starts as that.
    fn walk(
        &self,
        root: &mut Compound,
        way: &[Step],
        missing: Option<&Value>,
        visit: &mut dyn FnMut(&mut Value),
    ) {
        if self.accepts(root) {
            let mut whole = Value::Compound(std::mem::take(root));
            descend(&mut whole, way, missing, visit);
            if let Value::Compound(whole) = whole {
                *root = whole;
            }
        }
    }
}

fn descend(parent: &mut Value, way: &[Step], missing: Option<&Value>, visit: &mut dyn FnMut(&mut Value)) {
    let Some((step, rest)) = way.split_first() else { return visit(parent) };
    let fresh = || match step.pattern() {
        Some(pattern) => missing.map(|_| Value::Compound(pattern.clone())),
        None => missing.map(|last| rest.first().map_or_else(|| last.clone(), Step::empty_parent)),
    };
    if let (Step::Key(key, pattern), Value::Compound(parent)) = (step, &mut *parent) {
        if !parent.contains_key(key) {
            parent.extend(fresh().map(|child| (key.clone(), child)));
        }
        if let Some(child) = parent.get_mut(key).filter(|child| fits(pattern, child)) {
            descend(child, rest, missing, visit);
        }
        return;
    }
    let mut positions = step.positions(parent);
    if positions.is_empty()
        && matches!(step, Step::All | Step::Matching(_))
        && let Some((end, child)) = sequence::length(parent).zip(fresh())
    {
        positions.extend(sequence::put(parent, end, child, false).then_some(end));
    }
    for index in positions {
        sequence::within(parent, index, |child| descend(child, rest, missing, visit));
    }
}

impl Step {
    fn empty_parent(&self) -> Value {
        if matches!(self, Self::Key(..)) { Compound::new().into() } else { List::End.into() }
    }

    /// Those of the elements that it picks, in order.
    fn positions(&self, parent: &Value) -> Vec<usize> {
        let length = sequence::length(parent).unwrap_or(0);
        match (self, parent) {
            (&Self::Index(index), _) => Vec::from_iter(sequence::position(length, index)),
            (Self::All, _) => (0..length).collect(),
            (Self::Matching(pattern), Value::List(List::Compound(all))) => {
                (0..length).filter(|&index| matches(pattern, &all[index])).collect()
            }
            _ => Vec::new(),
        }
    }

    fn set(&self, parent: &mut Value, value: &Value) -> usize {
        if let (Self::Key(key, pattern), Value::Compound(parent)) = (self, &mut *parent) {
            let may_set = parent.get(key).map_or(pattern.is_none(), |old| fits(pattern, old) && old != value);
            return may_set.then(|| parent.insert(key.clone(), value.clone())).map_or(0, |_| 1);
        }
        let mut positions = self.positions(parent);
        let length = sequence::length(parent);
        positions.retain(|&index| sequence::element(parent, index).as_ref() != Some(value));
        match (self, length) {
            (Self::All | Self::Matching(_), Some(0)) => sequence::put(parent, 0, value.clone(), false).into(),
            // Every element is replaced, so the list may take another type.
            (Self::All, Some(length)) if matches!(parent, Value::List(_)) => {
                *parent = crate::nbt::snbt::list_from(vec![value.clone(); length]).into();
                positions.len()
            }
            _ => positions
                .into_iter()
                .filter(|&index| sequence::put(parent, index, value.clone(), true))
                .count(),
        }
    }

    fn remove(&self, parent: &mut Value) -> usize {
        if let (Self::Key(key, pattern), Value::Compound(parent)) = (self, &mut *parent) {
            let is_there = parent.get(key).is_some_and(|old| fits(pattern, old));
            return is_there.then(|| parent.remove(key)).map_or(0, |_| 1);
        }
        let positions = self.positions(parent);
        sequence::remove(parent, &positions);
        positions.len()
    }
}
