//! Reads a column of times, in the one format that fits all of it.

use std::fmt;

use jiff::SignedDuration;
use jiff::civil::{DateTime, datetime};
use jiff::tz::{AmbiguousOffset, TimeZone};
use rayon::prelude::*;
use tracekin_model::text;

use super::date::{Layout, Written, parse_date, spells_a_date};
use super::means_missing;
use super::number::{Amount, parse_number};
use crate::DecimalMark;
use crate::column::Texts;

const EPOCH: DateTime = datetime(1970, 1, 1, 0, 0, 0, 0);
const SECOND: i128 = 1_000_000_000;
/// 1970-01-01 as a spreadsheet's serial number.
const EPOCH_SERIAL: f64 = 25_569.0;
/// The years 1954 to 2119.
const LIKELY_SERIALS: std::ops::Range<f64> = 20_000.0..80_000.0;

/// A time in UTC. What microseconds cannot hold still decides the order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Instant {
    pub micros: i64,
    pub nanos: i32,
}

impl Instant {
    pub fn from_nanos(nanos: i128) -> Option<Self> {
        Some(Self { micros: nanos.div_euclid(1000).try_into().ok()?, nanos: nanos.rem_euclid(1000) as i32 })
    }

    #[inline]
    fn from_civil(civil: DateTime, offset: Option<i32>, zone: &TimeZone) -> Self {
        let offset = offset.unwrap_or_else(|| match zone.to_ambiguous_timestamp(civil).offset() {
            // A time that the clocks skipped or repeated is read by the clock before the change.
            AmbiguousOffset::Unambiguous { offset }
            | AmbiguousOffset::Gap { before: offset, .. }
            | AmbiguousOffset::Fold { before: offset, .. } => offset.seconds(),
        });
        let whole_seconds = civil.date().duration_since(EPOCH.date()).as_secs()
            + i64::from(civil.hour()) * 3600
            + i64::from(civil.minute()) * 60
            + i64::from(civil.second());
        let nanos = civil.subsec_nanosecond();
        Self { micros: (whole_seconds - i64::from(offset)) * 1_000_000 + i64::from(nanos / 1000), nanos: nanos % 1000 }
    }
}

fn to_civil(micros: i64) -> Option<DateTime> {
    EPOCH.checked_add(SignedDuration::from_micros(micros)).ok()
}

/// The instant at which the clocks of `zone` show what those of UTC show at `wall`.
pub(crate) fn in_zone(wall: Instant, zone: &TimeZone) -> Instant {
    let shifted =
        to_civil(wall.micros).filter(|_| *zone != TimeZone::UTC).map(|civil| Instant::from_civil(civil, None, zone));
    Instant { micros: shifted.map_or(wall.micros, |shifted| shifted.micros), nanos: wall.nanos }
}

/// ISO 8601 with an offset, which XES requires and every tool reads.
pub(crate) fn write_time(f: &mut fmt::Formatter<'_>, micros: i64) -> fmt::Result {
    // The last hours of 9999 west of Greenwich are past the calendar's end in UTC.
    let west = || Some((to_civil(micros.checked_sub(14 * 3_600_000_000)?)?, "-14:00"));
    match to_civil(micros).map(|civil| (civil, "+00:00")).or_else(west) {
        Some((civil, zone)) if micros % 1000 == 0 => write!(f, "{civil:.3}{zone}"),
        Some((civil, zone)) => write!(f, "{civil:.6}{zone}"),
        None => write!(f, "{micros}"),
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum TimeFormat {
    Detect,
    DayFirst,
    MonthFirst,
    /// Since 1970, in units of this many nanoseconds.
    Epoch(i128),
    Serial,
    /// Numbers that give an order but no time.
    Step,
    Pattern(String),
}

const NAMED_FORMATS: [(&str, TimeFormat); 8] = [
    ("day-first", TimeFormat::DayFirst),
    ("month-first", TimeFormat::MonthFirst),
    ("epoch-seconds", TimeFormat::Epoch(SECOND)),
    ("epoch-millis", TimeFormat::Epoch(1_000_000)),
    ("epoch-micros", TimeFormat::Epoch(1_000)),
    ("epoch-nanos", TimeFormat::Epoch(1)),
    ("serial", TimeFormat::Serial),
    ("step", TimeFormat::Step),
];

impl TimeFormat {
    pub fn from_name(name: &str) -> Result<Self, String> {
        let named = NAMED_FORMATS.into_iter().find(|(known, _)| *known == name).map(|(_, format)| format);
        // Python and chrono users write .%f for what is an optional fraction here.
        named.or(name.contains('%').then(|| Self::Pattern(name.replace(".%f", "%.f")))).ok_or_else(|| {
            let names = NAMED_FORMATS.map(|(name, _)| name).join(", ");
            format!(
                "--time-format {} is unknown. Give a pattern such as \"%d/%m/%Y %H:%M\", or one of {names}.",
                text::quote(name)
            )
        })
    }

    fn name(&self) -> String {
        match self {
            Self::Pattern(pattern) => pattern.clone(),
            format => {
                NAMED_FORMATS.iter().find(|(_, known)| known == format).map_or("iso", |(name, _)| name).to_owned()
            }
        }
    }
}

/// A column's dictionary, read as times.
pub(crate) struct Times {
    /// For each entry. `None` where it means missing or is unreadable.
    pub instants: Vec<Option<Instant>>,
    /// The codes of the entries that are no time in this format.
    pub unreadable: Vec<u32>,
    pub format: String,
    pub are_steps: bool,
    pub has_short_years: bool,
}

/// Whether nearly all of the first values are dates with separators. Bare digits could be anything.
pub(crate) fn look_like_dates(texts: &Texts) -> bool {
    let sample: Vec<&str> = texts.iter().filter(|text| !means_missing(text)).take(100).collect();
    let is_date = |text: &&&str| !text.trim().bytes().all(|byte| byte.is_ascii_digit()) && spells_a_date(text);
    !sample.is_empty() && sample.iter().filter(is_date).count() * 10 >= sample.len() * 9
}

/// Fails with the code of an entry that is a different date with the day first than with the month first.
pub(crate) fn read_times(texts: &Texts, format: &TimeFormat, zone: &TimeZone) -> Result<Times, u32> {
    let codes = || (1..texts.len() as u32 + 1).into_par_iter().with_min_len(4096);
    let mut format = if *format == TimeFormat::Detect {
        numeric_format(texts).unwrap_or(TimeFormat::Detect)
    } else {
        format.clone()
    };
    let mut layouts = Vec::new();
    let instants: Vec<Option<Instant>> =
        if matches!(format, TimeFormat::Detect | TimeFormat::DayFirst | TimeFormat::MonthFirst) {
            let written: Vec<Option<Written>> = codes().map(|code| parse_date(texts.get(code))).collect();
            if format == TimeFormat::Detect {
                format = day_or_month_first(&written)?;
            }
            layouts = written.iter().flatten().take(1000).map(|written| (written.layout, written.short_year)).collect();
            let instant = |written: Written| {
                Some(Instant::from_civil(written.civil(format == TimeFormat::MonthFirst)?, written.offset, zone))
            };
            written.into_par_iter().with_min_len(4096).map(|written| instant(written?)).collect()
        } else {
            codes().map(|code| read_one(texts.get(code).trim(), &format, zone)).collect()
        };
    let is_unreadable = |&code: &u32| instants[code as usize - 1].is_none() && !means_missing(texts.get(code));
    let by_name = format == TimeFormat::Detect && layouts.iter().any(|(layout, _)| *layout == Layout::MonthName);
    Ok(Times {
        unreadable: (1..=texts.len() as u32).filter(is_unreadable).collect(),
        format: if by_name { "month names".to_owned() } else { format.name() },
        are_steps: format == TimeFormat::Step,
        has_short_years: layouts.iter().any(|(_, short_year)| *short_year),
        instants,
    })
}

/// The order that fits more of the dates. The rest are then reported as unreadable.
fn day_or_month_first(written: &[Option<Written>]) -> Result<TimeFormat, u32> {
    let (mut day_only, mut month_only, mut in_doubt, mut any) = (0, 0, None, false);
    for (written, code) in written.iter().zip(1..) {
        let Some(written) = written.filter(|written| written.layout == Layout::YearLast) else { continue };
        any = true;
        match (written.civil(false), written.civil(true)) {
            (Some(_), None) => day_only += 1,
            (None, Some(_)) => month_only += 1,
            (day_first, month_first) if day_first != month_first => in_doubt = in_doubt.or(Some(code)),
            _ => {}
        }
    }
    match in_doubt {
        Some(code) if day_only == month_only => Err(code),
        _ if month_only > day_only => Ok(TimeFormat::MonthFirst),
        _ => Ok(if any { TimeFormat::DayFirst } else { TimeFormat::Detect }),
    }
}

/// A number, as its whole part and its billionths, so that no digit of an epoch time is lost.
fn read_decimal(text: &str) -> Option<i128> {
    let (whole, decimals) = text.split_once(['.', ',']).unwrap_or((text, ""));
    if let Ok(units) = whole.parse::<i64>()
        && decimals.bytes().all(|byte| byte.is_ascii_digit())
    {
        let billionths: i128 = format!("{:0<9.9}", decimals).parse().ok()?;
        return Some(i128::from(units) * SECOND + if whole.starts_with('-') { -billionths } else { billionths });
    }
    match parse_number(text, DecimalMark::Point).filter(|number| number.unit.is_none())?.amount {
        Amount::Int(units) => Some(i128::from(units) * SECOND),
        Amount::Float(units) => (units.abs() < 1e19).then_some((units * 1e9) as i128),
    }
}

/// What a column of plain numbers counts, going by their size.
fn numeric_format(texts: &Texts) -> Option<TimeFormat> {
    let present = texts.iter().filter(|text| !means_missing(text)).map(str::trim);
    let sample: Vec<&str> = present.clone().take(100).collect();
    let share = |test: fn(&str) -> bool| sample.iter().filter(|text| test(text)).count() as f64 / sample.len() as f64;
    // 20240131 is a date, if the others are too.
    if sample.is_empty()
        || share(|text| read_decimal(text).is_some()) < 0.5
        || share(|text| text.starts_with(['1', '2']) && spells_a_date(text)) > 0.9
    {
        return None;
    }
    let numbers = present.filter_map(read_decimal).map(|number| number as f64 / 1e9);
    let (least, most) =
        numbers.fold((f64::MAX, f64::MIN), |(least, most), number| (least.min(number), most.max(number)));
    Some(match most {
        1e17.. => TimeFormat::Epoch(1),
        1e14.. => TimeFormat::Epoch(1_000),
        1e11.. => TimeFormat::Epoch(1_000_000),
        1e8.. => TimeFormat::Epoch(SECOND),
        _ if LIKELY_SERIALS.contains(&least) && LIKELY_SERIALS.contains(&most) => TimeFormat::Serial,
        _ => TimeFormat::Step,
    })
}

fn read_one(text: &str, format: &TimeFormat, zone: &TimeZone) -> Option<Instant> {
    match format {
        TimeFormat::Epoch(unit) => Instant::from_nanos(read_decimal(text)? * unit / SECOND)
            .filter(|instant| to_civil(instant.micros).is_some()),
        TimeFormat::Serial => {
            // Spreadsheets keep milliseconds, and the digits past those are noise of the division.
            let nanos = (text.replace(',', ".").parse::<f64>().ok().filter(|days| (0.0..3e6).contains(days))?
                - EPOCH_SERIAL)
                * 86_400e9;
            let millis = (nanos / 1e6).round();
            Some(in_zone(Instant { micros: millis as i64 * 1000, nanos: (nanos - millis * 1e6) as i32 }, zone))
        }
        TimeFormat::Pattern(pattern) => {
            let parsed = jiff::fmt::strtime::parse(pattern, text).ok()?;
            match parsed.timestamp() {
                Some(timestamp) => Instant::from_nanos(timestamp.as_nanosecond()),
                None => Some(Instant::from_civil(
                    parsed.to_datetime().ok()?,
                    parsed.offset().map(|offset| offset.seconds()),
                    zone,
                )),
            }
        }
        _ => read_decimal(text).and_then(|step| {
            Some(Instant { micros: step.div_euclid(SECOND).try_into().ok()?, nanos: step.rem_euclid(SECOND) as i32 })
        }),
    }
}
