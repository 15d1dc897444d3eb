//! Ranges, such as `3`, `1..5` or `..-2`.

use std::str::FromStr;

use super::{Argument, Reader, Syntax};

/// The numbers from one to another, with both. Either end may be open.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds<T = i32> {
    pub(super) low: Option<T>,
    pub(super) high: Option<T>,
}

impl<T: Copy + PartialOrd + FromStr> Bounds<T> {
    /// Whether a number is among them.
    pub fn contains(&self, value: T) -> bool {
        self.low.is_none_or(|low| value >= low) && self.high.is_none_or(|high| value <= high)
    }

    /// The ends may be in either order, as those of angles may.
    pub(super) fn read(reader: &mut Reader) -> Result<Self, String> {
        let text = reader.take_while(|own| own.is_ascii_digit() || own == '-' || own == '.');
        let (low, high) = text.split_once("..").unwrap_or((text, text));
        let end = |end: &str| if end.is_empty() { Some(None) } else { end.parse().ok().map(Some) };
        let ends = end(low).zip(end(high)).filter(|(low, high)| low.is_some() || high.is_some());
        let (low, high) = ends.ok_or_else(|| format!("`{text}` is not a number or a range, such as 1..5"))?;
        Ok(Self { low, high })
    }

    pub(super) fn read_ordered(reader: &mut Reader) -> Result<Self, String> {
        let bounds = Self::read(reader)?;
        let is_backward = bounds.low.zip(bounds.high).is_some_and(|(low, high)| low > high);
        if is_backward { Err("a range cannot start above its end".into()) } else { Ok(bounds) }
    }
}

impl Argument for Bounds {
    const SYNTAX: Syntax = Syntax::Token;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        Self::read_ordered(reader)
    }
}
