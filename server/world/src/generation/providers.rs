//! Numbers and heights that a data pack leaves to chance, drawn as the game draws them.

use std::f32::consts::TAU;
use std::ops::RangeInclusive;

use skyholm_data::registry::DimensionKind;
use skyholm_data::short_id;
use skyholm_formats::pack::Node;

use crate::java_random::JavaRandom;

/// No anchor lies further than this from what it is measured from.
const MAX_ANCHOR: i32 = 4096;
const MAX_WEIGHT: i32 = 1 << 20;
/// The weights of one list add up to at most this, which one draw can span.
const MAX_TOTAL_WEIGHT: usize = 1 << 30;
/// The highest y at which the Nether and the End have land.
const LOW_TOP: i32 = 127;

/// A whole number.
#[derive(Clone, Debug, PartialEq)]
pub enum IntProvider {
    /// Always this. It draws nothing.
    Constant(i32),
    /// Any from the first to the second.
    Uniform(i32, i32),
    /// The same, but the lower the likelier.
    BiasedToBottom(i32, i32),
    /// Another's, brought between two bounds.
    Clamped(Box<IntProvider>, i32, i32),
    /// On a bell curve with this mean and deviation, brought between two bounds.
    Normal([f32; 2], i32, i32),
    /// That of one of several.
    Weighted(Weighted<IntProvider>),
}

/// A number with a fraction.
#[derive(Clone, Debug, PartialEq)]
pub enum FloatProvider {
    /// From the first up to the second, likeliest on a plateau of this width in the middle.
    Trapezoid(f32, f32, f32),
    /// On a bell curve with this mean and deviation, brought between two bounds.
    Normal([f32; 2], f32, f32),
}

/// A y.
#[derive(Clone, Debug, PartialEq)]
pub enum HeightProvider {
    /// Always this. It draws nothing.
    Constant(Anchor),
    /// From the first to the second.
    Between(Anchor, Anchor, Spread),
    /// That of one of several.
    Weighted(Weighted<HeightProvider>),
}

/// A y that may depend on the dimension.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Anchor {
    /// This y.
    Absolute(i32),
    /// This far above the lowest block.
    AboveBottom(i32),
    /// This far below y 319 in the overworld, and below y 127 elsewhere.
    BelowTop(i32),
}

/// Which heights of a range are likely.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Spread {
    /// All alike.
    Uniform,
    /// Those on a plateau of this width in the middle.
    Trapezoid(i32),
    /// The low ones, of which so many are alike.
    BiasedToBottom(i32),
    /// The same, more steeply.
    VeryBiasedToBottom(i32),
}

/// A choice by weight, among at least one.
#[derive(Clone, Debug, PartialEq)]
pub struct Weighted<T> {
    /// Each with the sum of the weights up to and with its own.
    entries: Vec<(T, usize)>,
}

impl IntProvider {
    /// A bare number or a provider, whose results must lie in a range. Its fields may be under `value`.
    pub fn read(node: Node, range: RangeInclusive<i32>) -> Option<Self> {
        if !node.json()?.is_object() {
            return node.int(range).map(Self::Constant);
        }
        let (kind, fields) = (node.require("type"), fields_of(node));
        let bounds = || {
            let [least, most] =
                ["min_inclusive", "max_inclusive"].map(|key| fields.require(key).int(range.clone()));
            ordered(node, least?, most?)
        };
        Some(match short_id(kind.text()?) {
            "constant" => Self::Constant(fields.require("value").int(range)?),
            "uniform" => bounds().map(|(least, most)| Self::Uniform(least, most))?,
            "biased_to_bottom" => bounds().map(|(least, most)| Self::BiasedToBottom(least, most))?,
            "clamped" => {
                let source = Self::read(fields.require("source"), -MAX_WEIGHT..=MAX_WEIGHT)?;
                bounds().map(|(least, most)| Self::Clamped(source.into(), least, most))?
            }
            "clamped_normal" => {
                let (least, most) = bounds()?;
                Self::Normal(curve(fields)?, least, most)
            }
            "weighted_list" => Self::Weighted(Weighted::read(fields.require("distribution"), |own| {
                Self::read(own, range.clone())
            })?),
            _ => return kind.unknown_type("int provider", &INT_TYPES),
        })
    }

    /// One number.
    pub fn draw(&self, random: &mut JavaRandom) -> i32 {
        match *self {
            Self::Constant(value) => value,
            Self::Uniform(least, most) => between(random, least, most),
            Self::BiasedToBottom(least, most) => {
                let most = between(random, least, most);
                between(random, least, most)
            }
            Self::Clamped(ref source, least, most) => source.draw(random).clamp(least, most),
            Self::Normal(curve, least, most) => (normal(random, curve) as i32).clamp(least, most),
            Self::Weighted(ref all) => all.pick(random).draw(random),
        }
    }

    /// The least and the most that it can give.
    pub fn bounds(&self) -> [i32; 2] {
        match *self {
            Self::Constant(value) => [value; 2],
            Self::Uniform(least, most) | Self::BiasedToBottom(least, most) | Self::Normal(_, least, most) => {
                [least, most]
            }
            Self::Clamped(ref source, least, most) => source.bounds().map(|bound| bound.clamp(least, most)),
            Self::Weighted(ref all) => all
                .iter()
                .map(Self::bounds)
                .fold([i32::MAX, i32::MIN], |sum, own| [sum[0].min(own[0]), sum[1].max(own[1])]),
        }
    }
}

const INT_TYPES: [&str; 6] =
    ["constant", "uniform", "biased_to_bottom", "clamped", "clamped_normal", "weighted_list"];

impl FloatProvider {
    /// A bare number or a provider, whose results must lie in a range. Its fields may be under `value`.
    pub fn read(node: Node, range: RangeInclusive<f32>) -> Option<Self> {
        let constant = |node: Node| node.float(range.clone()).map(|value| Self::Trapezoid(value, value, 0.0));
        if !node.json()?.is_object() {
            return constant(node);
        }
        let (kind, fields) = (node.require("type"), fields_of(node));
        let bounds = |keys: [&str; 2]| {
            let [least, most] = keys.map(|key| fields.require(key).float(range.clone()));
            ordered(node, least?, most?)
        };
        match short_id(kind.text()?) {
            "constant" => constant(fields.require("value")),
            "uniform" => bounds(["min_inclusive", "max_exclusive"])
                .map(|(least, most)| Self::Trapezoid(least, most, most - least)),
            "trapezoid" => {
                let (least, most) = bounds(["min", "max"])?;
                Some(Self::Trapezoid(least, most, fields.require("plateau").float(0.0..=most - least)?))
            }
            "clamped_normal" => {
                let (least, most) = bounds(["min", "max"])?;
                Some(Self::Normal(curve(fields)?, least, most))
            }
            _ => kind.unknown_type("float provider", &["constant", "uniform", "trapezoid", "clamped_normal"]),
        }
    }

    /// One number.
    pub fn draw(&self, random: &mut JavaRandom) -> f32 {
        match *self {
            Self::Trapezoid(least, most, plateau) => {
                let slope = (most - least - plateau) / 2.0;
                least + random.fraction() * (most - least - slope) + random.fraction() * slope
            }
            Self::Normal(curve, least, most) => normal(random, curve).clamp(least, most),
        }
    }
}

impl HeightProvider {
    /// A bare anchor or a provider.
    pub fn read(node: Node) -> Option<Self> {
        let kind = node.get("type");
        if !kind.exists() {
            return Anchor::read(node).map(Self::Constant);
        }
        let width = |key, least| node.get(key).int(least..=MAX_ANCHOR).unwrap_or(least);
        let spread = match short_id(kind.text()?) {
            "constant" => return Anchor::read(node.require("value")).map(Self::Constant),
            "weighted_list" => {
                return Weighted::read(node.require("distribution"), Self::read).map(Self::Weighted);
            }
            "uniform" => Spread::Uniform,
            "trapezoid" => Spread::Trapezoid(width("plateau", 0)),
            "biased_to_bottom" => Spread::BiasedToBottom(width("inner", 1)),
            "very_biased_to_bottom" => Spread::VeryBiasedToBottom(width("inner", 1)),
            _ => return kind.unknown_type("height provider", &HEIGHT_TYPES),
        };
        let [low, high] = ["min_inclusive", "max_inclusive"].map(|key| Anchor::read(node.require(key)));
        let (low, high) = (low?, high?);
        if [DimensionKind::Overworld, DimensionKind::Nether].iter().all(|&kind| low.y(kind) > high.y(kind)) {
            node.warn("its minimum is above its maximum, so the minimum is used");
        }
        Some(Self::Between(low, high, spread))
    }

    /// One y in a dimension of this kind.
    pub fn draw(&self, random: &mut JavaRandom, kind: DimensionKind) -> i32 {
        let (low, high, spread) = match *self {
            Self::Constant(anchor) => return anchor.y(kind),
            Self::Weighted(ref all) => return all.pick(random).draw(random, kind),
            Self::Between(low, high, spread) => (low.y(kind), high.y(kind), spread),
        };
        let span = high - low;
        low + match spread {
            _ if span < 0 => 0,
            Spread::Trapezoid(plateau) if plateau < span => {
                let slope = (span - plateau) / 2;
                between(random, 0, span - slope) + between(random, 0, slope)
            }
            Spread::Uniform | Spread::Trapezoid(_) => between(random, 0, span),
            Spread::BiasedToBottom(inner) | Spread::VeryBiasedToBottom(inner) if span < inner => 0,
            Spread::BiasedToBottom(inner) => {
                let most = between(random, inner, span) - 1;
                between(random, 0, most)
            }
            Spread::VeryBiasedToBottom(inner) => {
                let first = between(random, inner, span) - 1;
                let most = between(random, 0, first) - 1 + inner;
                between(random, 0, most)
            }
        }
    }
}

const HEIGHT_TYPES: [&str; 6] =
    ["constant", "weighted_list", "uniform", "trapezoid", "biased_to_bottom", "very_biased_to_bottom"];

impl Anchor {
    /// `{absolute}`, `{above_bottom}` or `{below_top}`.
    pub fn read(node: Node) -> Option<Self> {
        let forms: [(_, fn(i32) -> Self); 3] = [
            ("absolute", Self::Absolute),
            ("above_bottom", Self::AboveBottom),
            ("below_top", Self::BelowTop),
        ];
        let Some((key, anchor)) = forms.into_iter().find(|form| node.get(form.0).exists()) else {
            if node.json()?.is_object() {
                node.error("this must have `absolute`, `above_bottom` or `below_top`");
            }
            return None;
        };
        node.get(key).int(-MAX_ANCHOR..=MAX_ANCHOR).map(anchor)
    }

    /// Its y in a dimension of this kind.
    pub fn y(self, kind: DimensionKind) -> i32 {
        match self {
            Self::Absolute(y) => y,
            Self::AboveBottom(offset) => kind.min_y() + offset,
            Self::BelowTop(offset) if kind == DimensionKind::Overworld => {
                kind.min_y() + kind.height() - 1 - offset
            }
            Self::BelowTop(offset) => LOW_TOP - offset,
        }
    }
}

impl<T> Weighted<T> {
    /// Of these entries and weights, unless all weigh nothing.
    pub fn new(entries: impl IntoIterator<Item = (T, usize)>) -> Option<Self> {
        let mut total = 0;
        let summed = entries.into_iter().filter(|entry| entry.1 > 0).map(|(entry, weight)| {
            total = (total + weight).min(MAX_TOTAL_WEIGHT);
            (entry, total)
        });
        Some(Self { entries: summed.collect() }).filter(|all| !all.entries.is_empty())
    }

    /// A list of `{data, weight}`, in which a bare entry weighs 1. An entry that cannot be read is left out.
    pub fn read(node: Node, mut read: impl FnMut(Node) -> Option<T>) -> Option<Self> {
        let weighed = node.one_or_many().filter_map(|own| match own.json()?.get("data") {
            Some(_) => Some((own.get("data"), own.require("weight").int(0..=MAX_WEIGHT)? as usize)),
            None => Some((own, 1)),
        });
        let weighed: Vec<_> = weighed.collect();
        if weighed.iter().all(|own| own.1 == 0) {
            node.json()?;
            node.error("this needs an entry with a weight above 0");
        }
        Self::new(weighed.into_iter().filter_map(|(own, weight)| Some((read(own)?, weight))))
    }

    /// One of them.
    pub fn pick(&self, random: &mut JavaRandom) -> &T {
        let drawn = random.below(self.entries[self.entries.len() - 1].1);
        &self.entries[self.entries.partition_point(|entry| entry.1 <= drawn)].0
    }

    /// All of them.
    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.entries.iter().map(|entry| &entry.0)
    }
}

/// Any number from `least` to `most`, or `least` if that is the greater.
#[inline]
pub fn between(random: &mut JavaRandom, least: i32, most: i32) -> i32 {
    let span = (i64::from(most) - i64::from(least)).clamp(0, MAX_TOTAL_WEIGHT as i64);
    least + random.below(span as usize + 1) as i32
}

/// Before 1.20.5 a provider's fields are under `value`.
fn fields_of(node: Node) -> Node {
    Some(node.get("value")).filter(|own| own.json().is_some_and(|value| value.is_object())).unwrap_or(node)
}

fn ordered<T: PartialOrd>(node: Node, least: T, most: T) -> Option<(T, T)> {
    if least > most {
        node.error("its minimum is above its maximum");
        return None;
    }
    Some((least, most))
}

fn curve(fields: Node) -> Option<[f32; 2]> {
    let [mean, deviation] = ["mean", "deviation"].map(|key| fields.require(key).float(-1e6..=1e6));
    Some([mean?, deviation?])
}

fn normal(random: &mut JavaRandom, [mean, deviation]: [f32; 2]) -> f32 {
    mean + deviation * (-2.0 * (1.0 - random.fraction()).ln()).sqrt() * (TAU * random.fraction()).cos()
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use skyholm_data::tags::Tags;
    use skyholm_formats::pack::Pack;

    use super::*;

    /// What some text is read as, and its problems.
    fn parsed<T>(text: &str, read: impl FnOnce(Node) -> Option<T>) -> (Option<T>, Vec<String>) {
        let pack = Pack::over(Arc::default(), Tags::vanilla(), Arc::default());
        let value = read(pack.built_in("test.json", text).root());
        (value, pack.take_report().problems.into_iter().map(|problem| problem.message).collect())
    }

    /// The least, the mean and the most of many draws.
    fn spread(mut draw: impl FnMut(&mut JavaRandom) -> f32) -> [f32; 3] {
        let mut random = JavaRandom::new(1);
        let all: Vec<_> = (0..20_000).map(|_| draw(&mut random)).collect();
        let [least, most] = [f32::min, f32::max].map(|pick| all.iter().copied().reduce(pick).unwrap());
        [least, all.iter().sum::<f32>() / all.len() as f32, most]
    }

    fn assert_near(found: [f32; 3], expected: [f32; 3], text: &str) {
        assert!((0..3).all(|index| (found[index] - expected[index]).abs() < 0.1), "{text}: {found:?}");
    }

    #[test]
    fn numbers_are_read_nested_or_flat_and_keep_to_their_spread() {
        for (text, expected) in [
            ("3", [3.0, 3.0, 3.0]),
            ("{type: 'constant', value: 3}", [3.0, 3.0, 3.0]),
            ("{type: 'uniform', value: {min_inclusive: 2, max_inclusive: 6}}", [2.0, 4.0, 6.0]),
            ("{type: 'minecraft:uniform', min_inclusive: 2, max_inclusive: 6}", [2.0, 4.0, 6.0]),
            ("{type: 'biased_to_bottom', min_inclusive: 2, max_inclusive: 6}", [2.0, 3.0, 6.0]),
            ("{type: 'weighted_list', distribution: [{data: 0, weight: 3}, 8]}", [0.0, 2.0, 8.0]),
            ("{type: 'clamped', source: -4, min_inclusive: 1, max_inclusive: 2}", [1.0, 1.0, 1.0]),
            (
                "{type: 'clamped_normal', mean: 4.5, deviation: 2, min_inclusive: 2, max_inclusive: 6}",
                [2.0, 4.0, 6.0],
            ),
        ] {
            let provider = parsed(text, |node| IntProvider::read(node, 0..=9)).0.unwrap();
            assert_near(spread(|random| provider.draw(random) as f32), expected, text);
            assert_eq!(provider.bounds(), [expected[0] as i32, expected[2] as i32]);
        }
        for text in [
            "{type: 'uniform', value: {min_inclusive: 1, max_exclusive: 3}}",
            "{type: 'trapezoid', min: 1, max: 3, plateau: 1}",
            "{type: 'clamped_normal', min: 1, max: 3, mean: 2, deviation: 1}",
        ] {
            let provider = parsed(text, |node| FloatProvider::read(node, 0.0..=9.0)).0.unwrap();
            assert_near(spread(|random| provider.draw(random)), [1.0, 2.0, 3.0], text);
        }
    }

    #[test]
    fn heights_follow_their_anchors_and_spread() {
        let range = "min_inclusive: {above_bottom: 64}, max_inclusive: {below_top: 311}";
        for (text, expected) in [
            ("{absolute: -5}".into(), [-5.0, -5.0, -5.0]),
            (format!("{{type: 'uniform', {range}}}"), [0.0, 4.0, 8.0]),
            (format!("{{type: 'trapezoid', plateau: 2, {range}}}"), [0.0, 4.0, 8.0]),
            (format!("{{type: 'biased_to_bottom', {range}}}"), [0.0, 1.75, 7.0]),
        ] {
            let provider = parsed(&text, HeightProvider::read).0.unwrap();
            let found = spread(|random| provider.draw(random, DimensionKind::Overworld) as f32);
            assert_near(found, expected, &text);
        }
    }

    #[test]
    fn an_inverted_range_is_reported() {
        let text = "{type: 'uniform', min_inclusive: {absolute: 9}, max_inclusive: {absolute: 2}}";
        let (height, problems) = parsed(text, HeightProvider::read);
        assert_eq!(height.unwrap().draw(&mut JavaRandom::new(1), DimensionKind::Overworld), 9);
        assert_eq!(problems, ["its minimum is above its maximum, so the minimum is used"]);
        let text = "{type: 'uniform', min_inclusive: 9, max_inclusive: 2}";
        assert_eq!(parsed(text, |node| IntProvider::read(node, 0..=9)).0, None);
    }
}
