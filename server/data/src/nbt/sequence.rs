//! The elements of a list or an array, whatever their type. Any other value has none.

use std::mem;

use super::{List, Value, as_number, snbt, whole_number};

/// Gives `$body` the vector inside a value, and the function that makes a value of one of its elements.
macro_rules! with_vector {
    ($value:expr, |$all:ident, $wrap:ident| $body:expr, $otherwise:expr) => {
        with_vector!(@ $value, $all, $wrap, $body, $otherwise,
            Byte Short Int Long Float Double ByteArray String List Compound IntArray LongArray)
    };
    (@ $value:expr, $all:ident, $wrap:ident, $body:expr, $otherwise:expr, $($kind:ident)*) => {
        match $value {
            $(Value::List(List::$kind($all)) => { let $wrap = Value::$kind; $body })*
            Value::ByteArray($all) => { let $wrap = Value::Byte; $body }
            Value::IntArray($all) => { let $wrap = Value::Int; $body }
            Value::LongArray($all) => { let $wrap = Value::Long; $body }
            _ => $otherwise,
        }
    };
}

/// How many elements a list or an array has.
pub fn length(value: &Value) -> Option<usize> {
    with_vector!(value, |all, _wrap| Some(all.len()), matches!(value, Value::List(_)).then_some(0))
}

/// Where an index points, which counts from the end if it is negative.
pub fn position(length: usize, index: i32) -> Option<usize> {
    let distance = index.unsigned_abs() as usize;
    if index < 0 { length.checked_sub(distance) } else { (distance < length).then_some(distance) }
}

/// A copy of one element.
pub fn element(value: &Value, index: usize) -> Option<Value> {
    with_vector!(value, |all, wrap| all.get(index).cloned().map(wrap), None)
}

/// The same, of a list that is an element itself.
pub fn element_of(list: &List, index: usize) -> Option<Value> {
    macro_rules! cloned {
        ($($kind:ident)*) => {
            match list {
                List::End => None,
                $(List::$kind(all) => all.get(index).cloned().map(Value::$kind)),*
            }
        };
    }
    cloned!(Byte Short Int Long Float Double ByteArray String List Compound IntArray LongArray)
}

/// Lets `change` work inside an element, without copying it. One that can have no children stays as it is.
pub fn within(value: &mut Value, index: usize, change: impl FnOnce(&mut Value)) {
    let mut taken = match value {
        Value::List(List::Compound(all)) => Value::Compound(mem::take(&mut all[index])),
        Value::List(List::List(all)) => Value::List(mem::replace(&mut all[index], List::End)),
        Value::List(List::ByteArray(all)) => Value::ByteArray(mem::take(&mut all[index])),
        Value::List(List::IntArray(all)) => Value::IntArray(mem::take(&mut all[index])),
        Value::List(List::LongArray(all)) => Value::LongArray(mem::take(&mut all[index])),
        other => return element(other, index).map_or((), |mut plain| change(&mut plain)),
    };
    change(&mut taken);
    put(value, index, taken, true);
}

/// Replaces an element, or inserts one before it. Says whether it was of a type that fits.
pub fn put(value: &mut Value, index: usize, element: Value, replaces: bool) -> bool {
    fn place<T>(all: &mut Vec<T>, index: usize, element: T, replaces: bool) {
        if replaces { all[index] = element } else { all.insert(index, element) }
    }
    let number = whole_number(&element).or_else(|| Some(as_number(&element)?.floor() as i64));
    macro_rules! typed {
        ($($kind:ident)*) => {
            match (value, element, number) {
                (Value::List(list), element, _) if list.is_empty() => *list = snbt::list_from(vec![element]),
                $((Value::List(List::$kind(all)), Value::$kind(own), _) => place(all, index, own, replaces),)*
                (Value::ByteArray(all), _, Some(number)) => place(all, index, number as i8, replaces),
                (Value::IntArray(all), _, Some(number)) => place(all, index, number as i32, replaces),
                (Value::LongArray(all), _, Some(number)) => place(all, index, number, replaces),
                _ => return false,
            }
        };
    }
    typed!(Byte Short Int Long Float Double ByteArray String List Compound IntArray LongArray);
    true
}

/// Removes the elements at these positions, which are in order. As in the game, an empty list has no type.
pub fn remove(value: &mut Value, positions: &[usize]) {
    let mut kept = (0..).map(|index| positions.binary_search(&index).is_err());
    with_vector!(&mut *value, |all, _wrap| all.retain(|_| kept.next() == Some(true)), ());
    if matches!(value, Value::List(list) if list.is_empty()) {
        *value = List::End.into();
    }
}
