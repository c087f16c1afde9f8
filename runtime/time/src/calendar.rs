//! The proleptic Gregorian calendar over the whole range of R's dates, which is wider than jiff's.
//!
//! The day arithmetic follows Howard Hinnant's public-domain "chrono-Compatible Low-Level Date Algorithms".

use raot_core::numbers::whole::floor;

pub(crate) const SECONDS_PER_DAY: i64 = 86_400;

pub(crate) const MONTH_NAMES: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];

pub(crate) const WEEKDAY_NAMES: [&str; 7] =
    ["Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"];

/// Days from 1970-01-01. The month counts from 0, and it and the day may lie outside their ranges.
pub(crate) fn day_number(year: i64, month: i64, day: i64) -> i64 {
    let months_from_march = year * 12 + month - 2;
    let (year, month) = (months_from_march.div_euclid(12), months_from_march.rem_euclid(12));
    let (era, year_of_era) = (year.div_euclid(400), year.rem_euclid(400));
    let day_of_era = year_of_era * 365 + year_of_era / 4 - year_of_era / 100 + (153 * month + 2) / 5;
    era * 146_097 + day_of_era + day - 1 - 719_468
}

pub(crate) fn days_in_month(year: i64, month: i64) -> i64 {
    day_number(year, month + 1, 1) - day_number(year, month, 1)
}

/// The day of the week, with Sunday as 0.
pub(crate) fn weekday(days: i64) -> i64 {
    (days + 4).rem_euclid(7)
}

/// A reading of a wall clock, with every field in its range.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Civil {
    pub days: i64,
    pub year: i64,
    /// January is 0.
    pub month: i64,
    pub day: i64,
    pub hour: i64,
    pub minute: i64,
    /// Below 60, except in a leap second.
    pub second: f64,
    /// Sunday is 0.
    pub weekday: i64,
    /// The first of January is 0.
    pub day_of_year: i64,
}

impl Civil {
    pub fn from_days(days: i64) -> Civil {
        let shifted = days + 719_468;
        let (era, day_of_era) = (shifted.div_euclid(146_097), shifted.rem_euclid(146_097));
        let year_of_era = (day_of_era - day_of_era / 1460 + day_of_era / 36_524 - day_of_era / 146_096) / 365;
        let day_of_year = day_of_era - (365 * year_of_era + year_of_era / 4 - year_of_era / 100);
        let from_march = (5 * day_of_year + 2) / 153;
        let month = (from_march + 2) % 12;
        let year = era * 400 + year_of_era + i64::from(month < 2);
        let day = day_of_year - (153 * from_march + 2) / 5 + 1;
        let (weekday, day_of_year) = (weekday(days), days - day_number(year, 0, 1));
        Civil { days, year, month, day, hour: 0, minute: 0, second: 0.0, weekday, day_of_year }
    }

    pub fn from_seconds(whole: i64, fraction: f64) -> Civil {
        let of_day = whole.rem_euclid(SECONDS_PER_DAY);
        Civil {
            hour: of_day / 3600,
            minute: of_day / 60 % 60,
            second: (of_day % 60) as f64 + fraction,
            ..Civil::from_days(whole.div_euclid(SECONDS_PER_DAY))
        }
    }

    /// Whole seconds from 1970-01-01 00:00 on the same clock.
    pub fn whole_seconds(&self) -> i64 {
        self.days * SECONDS_PER_DAY + self.hour * 3600 + self.minute * 60 + floor(self.second) as i64
    }

    pub fn fraction(&self) -> f64 {
        self.second - floor(self.second)
    }

    /// The year and week of ISO 8601, where a week belongs to the year of its Thursday.
    pub fn iso_week(&self) -> (i64, i64) {
        let thursday = Civil::from_days(day_number(self.year, 0, 1) + self.day_of_year + 3 - (self.weekday + 6) % 7);
        (thursday.year, thursday.day_of_year / 7 + 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn day_numbers_round_trip() {
        for days in (-1_000_000..1_000_000).step_by(97) {
            let date = Civil::from_days(days);
            assert_eq!(day_number(date.year, date.month, date.day), days);
        }
    }

    #[test]
    fn known_dates() {
        assert_eq!(day_number(2024, 1, 29), 19_782);
        assert_eq!(day_number(2023, 13, 29), 19_782);
        assert_eq!(days_in_month(1900, 1), 28);
        assert_eq!(Civil::from_days(day_number(2021, 0, 3)).iso_week(), (2020, 53));
    }
}
