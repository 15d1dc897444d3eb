//! The times of the real year that a condition can name.

use chrono::{Datelike, NaiveDate};

/// Its name, and its first and last month and day. Easter has none, since it moves.
#[derive(Clone, Copy)]
pub struct Season(pub &'static str, Option<[(u32, u32); 2]>);

pub const SEASONS: [Season; 7] = [
    Season("valentines", Some([(2, 7), (2, 14)])),
    Season("easter", None),
    Season("midsummer", Some([(7, 10), (7, 20)])),
    Season("halloween", Some([(10, 25), (11, 1)])),
    Season("yuletide", Some([(12, 10), (12, 25)])),
    Season("christmas", Some([(12, 10), (12, 25)])),
    Season("newyear", Some([(1, 1), (1, 1)])),
];

impl Season {
    pub fn has(self, date: NaiveDate) -> bool {
        match self.1 {
            Some([first, last]) => (first..=last).contains(&(date.month(), date.day())),
            None => easter(date.year()).is_some_and(|sunday| (0..=7).contains(&(sunday - date).num_days())),
        }
    }
}

/// By the anonymous Gregorian algorithm of 1876.
fn easter(year: i32) -> Option<NaiveDate> {
    let (golden, century, rest) = (year % 19, year / 100, year % 100);
    let lunar = (century - (century + 8) / 25 + 1) / 3;
    let moon = (19 * golden + century - century / 4 - lunar + 15) % 30;
    let weekday = (32 + 2 * (century % 4) + 2 * (rest / 4) - moon - rest % 4) % 7;
    let count = (moon + weekday - 7 * ((golden + 11 * moon + 22 * weekday) / 451) + 114) as u32;
    NaiveDate::from_ymd_opt(year, count / 31, count % 31 + 1)
}

#[cfg(test)]
mod tests {
    #[test]
    fn easter_falls_where_the_calendar_has_it() {
        let dates = [2008, 2024, 2025, 2038].map(|year| super::easter(year).unwrap().to_string());
        assert_eq!(dates, ["2008-03-23", "2024-03-31", "2025-04-20", "2038-04-25"]);
    }
}
