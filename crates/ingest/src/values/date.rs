//! Takes a written date and time apart, leaving open whether the day or the month comes first.

use jiff::civil::{Date, DateTime, Time};

/// In English, German, Dutch, French, Spanish, Italian and Portuguese. The first three or more letters of a name stand
/// for it.
#[rustfmt::skip]
const MONTHS: [&str; 12] = [
    "january januar januari janvier enero gennaio janeiro jänner",
    "february februar februari février febrero febbraio fevereiro",
    "march märz mrz maart mrt mars marzo março",
    "april avril abril aprile",
    "may mai mei mayo maggio maio",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august augustus août agosto",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember décembre diciembre dicembre dezembro",
];
const FILLERS: &str =
    "t at st nd rd th de uhr mon tue wed thu fri sat sun monday tuesday wednesday thursday friday saturday sunday";
/// Abbreviations that name one offset. CST, IST and BST each name several.
#[rustfmt::skip]
const ZONES: [(&str, i32); 19] = [
    ("z", 0), ("utc", 0), ("gmt", 0), ("wet", 0), ("west", 1), ("cet", 1), ("mez", 1), ("cest", 2), ("mesz", 2), ("eet", 2),
    ("eest", 3), ("jst", 9), ("edt", -4), ("est", -5), ("cdt", -5), ("mdt", -6), ("mst", -7), ("pdt", -7), ("pst", -8),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Layout {
    YearFirst,
    MonthName,
    /// The day and the month are numbers before the year, in either order.
    YearLast,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct WrittenDate {
    pub layout: Layout,
    pub short_year: bool,
    year: i16,
    /// With [`Layout::YearLast`], as they would be if the day came first.
    month: i8,
    day: i8,
    time: Time,
    /// Seconds east of UTC.
    pub offset: Option<i32>,
}

impl WrittenDate {
    /// `None` for a day that the calendar does not have.
    #[inline]
    pub fn civil(&self, month_first: bool) -> Option<DateTime> {
        let swap = month_first && self.layout == Layout::YearLast;
        let (month, day) = if swap { (self.day, self.month) } else { (self.month, self.day) };
        Some(Date::new(self.year, month, day).ok()?.to_datetime(self.time))
    }
}

pub(crate) fn spells_a_date(text: &str) -> bool {
    parse_date(text).is_some_and(|written| written.civil(false).or(written.civil(true)).is_some())
}

#[inline]
pub(crate) fn parse_date(text: &str) -> Option<WrittenDate> {
    parse_iso(text).or_else(|| parse_freely(text))
}

/// `Z`, `+02:00`, `-0530` or `+2`, as seconds east of UTC.
pub(crate) fn parse_offset(text: &str) -> Option<i32> {
    if text == "Z" {
        return Some(0);
    }
    let (sign, rest) =
        text.strip_prefix('+').map(|rest| (1, rest)).or(text.strip_prefix('-').map(|rest| (-1, rest)))?;
    let (hours, minutes) =
        rest.split_once(':').or_else(|| rest.split_at_checked(2).filter(|_| rest.len() == 4)).unwrap_or((rest, "00"));
    let [hours, minutes] =
        [hours, minutes].map(|part| (1..=2).contains(&part.len()).then(|| digits(part.as_bytes())).flatten());
    let (hours, minutes) = hours.zip(minutes).filter(|&(hours, minutes)| hours < 24 && minutes < 60)?;
    Some(sign * (hours * 3600 + minutes * 60))
}

/// The number that up to nine ASCII digits spell.
#[inline]
fn digits(bytes: &[u8]) -> Option<i32> {
    (bytes.len() <= 9).then(|| {
        bytes.iter().try_fold(0, |number, byte| byte.is_ascii_digit().then(|| number * 10 + i32::from(byte - b'0')))
    })?
}

#[inline]
fn nanoseconds(decimals: &[u8]) -> Option<i32> {
    let kept = &decimals[..decimals.len().min(9)];
    Some(digits(kept)? * 10_i32.pow(9 - kept.len() as u32))
}

/// The fast path for `2024-01-31T10:30:00.123+01:00`. A test checks that [`parse_freely`] gives the same.
#[inline]
fn parse_iso(text: &str) -> Option<WrittenDate> {
    let bytes = text.as_bytes();
    let [_, _, _, _, b'-', _, _, b'-', _, _, b'T' | b' ', _, _, b':', _, _, b':', _, _, rest @ ..] = bytes else {
        return None;
    };
    let two = |start: usize| digits(&bytes[start..start + 2]).map(|number| number as i8);
    let decimals =
        rest.strip_prefix(b".").map(|rest| &rest[..rest.iter().take_while(|byte| byte.is_ascii_digit()).count()]);
    let zone = text.get(19 + decimals.map_or(0, |decimals| decimals.len() + 1)..)?;
    Some(WrittenDate {
        layout: Layout::YearFirst,
        short_year: false,
        year: digits(&bytes[..4])? as i16,
        month: two(5)?,
        day: two(8)?,
        time: Time::new(two(11)?, two(14)?, two(17)?, decimals.map_or(Some(0), nanoseconds)?).ok()?,
        offset: if zone.is_empty() { None } else { Some(parse_offset(zone)?) },
    })
}

/// The pieces of a date and time as they are met.
#[derive(Default)]
struct DatePieces<'a> {
    date: Vec<&'a str>,
    month_name: Option<i8>,
    clock: Vec<&'a str>,
    afternoon: Option<bool>,
    offset: Option<i32>,
}

fn parse_freely(text: &str) -> Option<WrittenDate> {
    // A zone's name in brackets, as Java and JavaScript add it, follows an offset that says it all.
    let (text, has_zone_name) = text.split_once(['[', '(']).map_or((text, false), |(text, _)| (text, true));
    let text =
        Some(text.trim()).filter(|text| text.len() <= 64)?.to_lowercase().replace("a.m.", "am").replace("p.m.", "pm");
    let (mut pieces, mut rest) = (DatePieces::default(), text.as_str());
    while let Some(first) = rest.chars().next() {
        let run = |belongs: fn(char) -> bool| rest.split_at(rest.find(|c| !belongs(c)).unwrap_or(rest.len()));
        rest = if first.is_ascii_digit() {
            pieces.take_number(rest)?
        } else if first.is_alphabetic() {
            let (word, after) = run(char::is_alphabetic);
            pieces.take_word(word)?;
            after
        } else if "+-".contains(first) && !pieces.clock.is_empty() {
            let (offset, after) = run(|c| c.is_ascii_digit() || "+-:".contains(c));
            pieces.offset = Some(parse_offset(offset)?);
            after
        } else {
            rest.strip_prefix(|c: char| c.is_whitespace() || "-/.,_".contains(c))?
        };
    }
    pieces.finish().filter(|written| !has_zone_name || written.offset.is_some())
}

impl<'a> DatePieces<'a> {
    /// Takes the number, or the whole clock time, that `text` starts with, and returns what follows.
    fn take_number(&mut self, text: &'a str) -> Option<&'a str> {
        let split = |text: &'a str| text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
        let (number, mut rest) = split(text);
        let date_is_whole = self.date.len() + usize::from(self.month_name.is_some()) >= 3;
        if self.date.is_empty() && [8, 12, 14].contains(&number.len()) {
            self.date.extend([&number[..4], &number[4..6], &number[6..8]]);
            self.clock.extend((8..number.len()).step_by(2).map(|start| &number[start..start + 2]));
        } else if !date_is_whole && !rest.starts_with(':') {
            self.date.push(number);
        } else if self.clock.is_empty() {
            let step = if [4, 6].contains(&number.len()) { 2 } else { number.len() };
            self.clock.extend((0..number.len()).step_by(step).map(|start| &number[start..start + step]));
            while let Some((part, after)) =
                rest.strip_prefix([':', '.', ',']).map(split).filter(|(part, _)| !part.is_empty())
            {
                self.clock.push(part);
                rest = after;
            }
        } else {
            return None;
        }
        Some(rest)
    }

    fn take_word(&mut self, word: &str) -> Option<()> {
        if let Some((_, hours)) = ZONES.iter().find(|(name, _)| *name == word) {
            self.offset = self.offset.or(Some(hours * 3600));
        } else if word == "am" || word == "pm" {
            self.afternoon = Some(word == "pm");
        } else if !FILLERS.split(' ').any(|filler| filler == word) {
            let mut months = (1..)
                .zip(MONTHS)
                .filter(|(_, names)| word.len() >= 3 && names.split(' ').any(|name| name.starts_with(word)));
            let (month, _) = months.next().filter(|_| months.next().is_none() && self.month_name.is_none())?;
            self.month_name = Some(month);
        }
        Some(())
    }

    fn finish(self) -> Option<WrittenDate> {
        let small = |text: &str| digits(text.as_bytes()).filter(|_| text.len() <= 2).map(|number| number as i8);
        let (layout, year, month, day) = match (&self.date[..], self.month_name) {
            (&[year, month, day], None) if year.len() == 4 => (Layout::YearFirst, year, small(month)?, small(day)?),
            (&[day, month, year], None) => (Layout::YearLast, year, small(month)?, small(day)?),
            (&[year, day], Some(month)) if year.len() == 4 => (Layout::MonthName, year, month, small(day)?),
            (&[day, year], Some(month)) => (Layout::MonthName, year, month, small(day)?),
            _ => return None,
        };
        let full_year = match (year.len(), digits(year.as_bytes())? as i16) {
            (4, year) => year,
            (2, year) => year + if year < 69 { 2000 } else { 1900 },
            _ => return None,
        };
        let part = |index: usize| self.clock.get(index).map_or(Some(0), |part| small(part));
        let hour = match (part(0)?, self.afternoon) {
            (hour @ 0..=12, Some(afternoon)) => hour % 12 + if afternoon { 12 } else { 0 },
            (hour, None | Some(true)) => hour,
            _ => return None,
        };
        let nanos = self.clock.get(3).map_or(Some(0), |decimals| nanoseconds(decimals.as_bytes()))?;
        // A leap second stays in its minute.
        let second = part(2).map(|second| if second == 60 { 59 } else { second })?;
        let time = Time::new(hour, part(1)?, second, nanos).ok().filter(|_| self.clock.len() <= 4)?;
        Some(WrittenDate {
            layout,
            short_year: year.len() == 2,
            year: full_year,
            month,
            day,
            time,
            offset: self.offset,
        })
    }
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;

    use super::*;

    #[test]
    fn spellings_of_one_time() {
        let expected = jiff::civil::datetime(2024, 3, 21, 14, 5, 9, 0);
        let spellings = [
            "2024/03/21 14:05:09.000",
            "21.3.2024 14.05.09",
            "21-03-24, 2:05:09 p.m.",
            "March 21st, 2024 at 2:05:09\u{202f}PM",
            "21-MAR-24 02.05.09.000000 PM",
            "21. März 2024 14:05:09",
            "Thu Mar 21 14:05:09 2024",
            "20240321T140509",
            "20240321140509",
        ];
        for text in spellings {
            assert_eq!(parse_date(text).and_then(|written| written.civil(false)), Some(expected), "{text}");
        }
        let zones = ["+0530", " +05:30", " GMT+5:30", "+05:30[Asia/Kolkata]"];
        assert!(
            zones.iter().all(|zone| parse_date(&format!("2024-03-21 14:05{zone}")).unwrap().offset == Some(19_800))
        );
        assert_eq!(
            parse_date("1/2/2024 12:30 AM").unwrap().civil(true),
            Some(jiff::civil::datetime(2024, 1, 2, 0, 30, 0, 0))
        );
        for text in [
            "14:05:09",
            "2024-19-01",
            "2024-01-01 25:00",
            "2024-01-01 10:00 IST",
            "1.2.3",
            "Group 2",
            "2024-01-01 13:00 AM",
        ] {
            assert!(!spells_a_date(text), "{text}");
        }
    }

    #[test]
    fn the_iso_path_agrees_with_the_free_one() {
        let mut rng = rand_pcg::Pcg64::seed_from_u64(0);
        let mut agreed = 0;
        for _ in 0..5000 {
            let [month, day, hour, minute, second] = [14, 33, 25, 61, 61].map(|end| rng.random_range(0..end));
            let tail =
                [["", ".5", ".123456", ".1234567891"].choose(&mut rng), ["", "Z", "+01:00", "-0330"].choose(&mut rng)];
            let tail: String = tail.into_iter().flatten().copied().collect();
            let text = format!(
                "{:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}{tail}",
                rng.random_range(0..10_000)
            );
            if let Some(written) = parse_iso(&text) {
                assert_eq!(Some(written), parse_freely(&text), "{text}");
                agreed += 1;
            }
        }
        assert!(agreed > 4000);
    }
}
