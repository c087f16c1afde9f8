//! Dates and times: the calendar, time zones, and conversion to and from text.

mod calendar;
mod conversions;
mod days;
mod fields;
mod strftime;
mod strptime;
mod words;
mod zone;
