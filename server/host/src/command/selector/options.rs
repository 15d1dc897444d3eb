//! Reading what is between a selector's brackets.

use skyholm_data::{GameMode, full_id, short_id};
use skyholm_formats::pack::did_you_mean;

use super::filter::{Earned, Filter, GameTest};
use super::{Order, Selector};
use crate::command::{Argument, Bounds, Id, Reader};

const OPTIONS: &str = "advancements distance dx dy dz gamemode level limit name nbt predicate scores sort tag team \
    type x x_rotation y y_rotation z";

impl Selector {
    /// Reads from after the `[`.
    pub(super) fn read_options(&mut self, reader: &mut Reader) -> Result<(), String> {
        pairs(reader, ']', |key, reader| self.read_option(&key, reader))?;
        self.filters.sort_by_key(|(filter, _)| matches!(filter, Filter::Game(_)));
        Ok(())
    }

    fn read_option(&mut self, key: &str, reader: &mut Reader) -> Result<(), String> {
        match key {
            "x" | "y" | "z" => self.origin[usize::from(key.as_bytes()[0] - b'x')] = Some(number(reader)?),
            "dx" | "dy" | "dz" => self.size[usize::from(key.as_bytes()[1] - b'x')] = Some(number(reader)?),
            "distance" => {
                let distance = Bounds::<f64>::read_ordered(reader)?;
                let is_negative = distance.low.iter().chain(&distance.high).any(|&end| end < 0.0);
                self.distance =
                    Some((!is_negative).then_some(distance).ok_or("`distance` cannot be negative")?);
            }
            "limit" => {
                let limit = reader.string()?.parse().ok().filter(|&limit| limit > 0);
                self.limit = limit.ok_or("`limit` must be 1 or more")?;
            }
            "sort" => {
                self.order = match reader.string()?.as_str() {
                    "arbitrary" => Order::Arbitrary,
                    "nearest" => Order::Nearest,
                    "furthest" => Order::Furthest,
                    "random" => Order::Random,
                    _ => return Err("`sort` is nearest, furthest, random or arbitrary".into()),
                }
            }
            _ => {
                let may_be_negated =
                    ["name", "gamemode", "type", "tag", "team", "nbt", "predicate"].contains(&key);
                let is_negated = may_be_negated && reader.eat('!');
                reader.skip_spaces();
                self.filters.push((filter(key, reader)?, !is_negated));
            }
        }
        Ok(())
    }
}

fn filter(key: &str, reader: &mut Reader) -> Result<Filter, String> {
    Ok(match key {
        "name" => Filter::Name(reader.string()?),
        "gamemode" => Filter::Mode(GameMode::parse(&mut Reader::new(&reader.string()?))?),
        "type" if reader.eat('#') => Filter::KindTag(Id::parse(reader)?.0),
        "type" => Filter::Kind(short_id(&Id::parse(reader)?.0).to_owned()),
        "tag" => Filter::Tag(reader.string()?),
        "team" => Filter::Team(reader.string()?),
        "scores" => Filter::Scores(braced(reader, Bounds::parse)?),
        "y_rotation" => Filter::Yaw(Bounds::read(reader)?),
        "x_rotation" => Filter::Pitch(Bounds::read(reader)?),
        "nbt" => Filter::Game(GameTest::Nbt(reader.nbt()?.ok_or("`nbt` must start with `{`")?)),
        "predicate" => Filter::Game(GameTest::Predicate(Id::parse(reader)?.0)),
        "level" => Filter::Game(GameTest::Level(Bounds::parse(reader)?)),
        "advancements" => {
            let all = braced(reader, earned)?.into_iter().map(|(id, earned)| (full_id(&id), earned));
            Filter::Game(GameTest::Advancements(all.collect()))
        }
        _ => {
            let help =
                did_you_mean(key, OPTIONS.split(' ')).map_or(String::new(), |help| format!(": {help}"));
            return Err(format!("there is no selector option `{key}`{help}"));
        }
    })
}

fn earned(reader: &mut Reader) -> Result<Earned, String> {
    if reader.rest().starts_with('{') {
        braced(reader, flag).map(Earned::Criteria)
    } else {
        flag(reader).map(Earned::Whole)
    }
}

fn flag(reader: &mut Reader) -> Result<bool, String> {
    bool::parse(&mut Reader::new(&reader.string()?))
}

fn number(reader: &mut Reader) -> Result<f64, String> {
    let text = reader.take_while(|own| !" ,]".contains(own));
    let value = text.parse().ok().filter(|value: &f64| value.abs() < 1e9);
    value.ok_or_else(|| format!("`{text}` is not a number within the world"))
}

/// Reads `{key=value,...}`.
fn braced<T>(
    reader: &mut Reader,
    value: fn(&mut Reader) -> Result<T, String>,
) -> Result<Vec<(String, T)>, String> {
    reader.eat('{').then_some(()).ok_or("a `{` is missing")?;
    pairs(reader, '}', |key, reader| Ok((key, value(reader)?)))
}

/// Reads `key=value` pairs, and the bracket that closes them.
fn pairs<T>(
    reader: &mut Reader,
    close: char,
    mut read: impl FnMut(String, &mut Reader) -> Result<T, String>,
) -> Result<Vec<T>, String> {
    let (mut all, mut may_go_on) = (Vec::new(), true);
    loop {
        reader.skip_spaces();
        if reader.eat(close) {
            return Ok(all);
        }
        if !may_go_on || reader.rest().is_empty() {
            return Err(format!("a `,` or `{close}` is missing"));
        }
        let key = reader.take_while(|own| !" =,]}".contains(own)).trim_matches(['"', '\'']);
        reader.skip_spaces();
        reader.eat('=').then_some(()).ok_or_else(|| format!("`{key}` has no `=`"))?;
        reader.skip_spaces();
        all.push(read(key.to_owned(), reader)?);
        reader.skip_spaces();
        may_go_on = reader.eat(',');
    }
}
