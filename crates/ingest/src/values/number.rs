//! Numbers as people and spreadsheets write them.

use serde::{Deserialize, Serialize};

/// The character before the decimals of a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum DecimalMark {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

const UNITS: [char; 7] = ['$', '€', '£', '¥', '₹', '₪', '%'];
/// Every whole number up to this has an exact `f64`.
pub(crate) const MAX_EXACT: u64 = 1 << 53;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Amount {
    Int(i64),
    Float(f64),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Number {
    pub amount: Amount,
    /// The currency or percent sign next to it.
    pub unit: Option<char>,
}

impl Number {
    /// The number as a float, or `None` for a whole number so large that a float would round it, as a long id is.
    pub fn to_float(self) -> Option<f64> {
        match self.amount {
            Amount::Int(number) => (number.unsigned_abs() <= MAX_EXACT).then_some(number as f64),
            Amount::Float(number) => Some(number),
        }
    }
}

/// A number as programs write it.
pub(crate) fn plain_number(text: &str) -> Option<f64> {
    let is_plain = text.trim().bytes().all(|byte| byte.is_ascii_digit() || b"+-.eE".contains(&byte));
    is_plain.then(|| parse_number(text, DecimalMark::Point)?.to_float())?
}

/// Reads a number with this decimal mark. Digits with a leading zero, such as 007, are no number.
pub(crate) fn parse_number(text: &str, mark: DecimalMark) -> Option<Number> {
    let text = text.trim();
    let bracketed = text.strip_prefix('(').and_then(|inner| inner.strip_suffix(')'));
    let (sign_outside, text) = split_sign(bracketed.unwrap_or(text));
    let unit = [text.chars().next(), text.chars().last()].into_iter().flatten().find(|c| UNITS.contains(c));
    let bare = unit.and_then(|unit| text.strip_prefix(unit).or(text.strip_suffix(unit))).map_or(text, str::trim);
    let (sign_inside, digits) = if unit.is_some() { split_sign(bare) } else { (false, bare) };
    let negative = bracketed.is_some() || sign_outside || sign_inside;

    let (mantissa, exponent) =
        digits.split_once(['e', 'E']).map_or((digits, None), |(mantissa, exponent)| (mantissa, Some(exponent)));
    let (point, grouping) = if mark == DecimalMark::Point { ('.', ',') } else { (',', '.') };
    let (whole, fraction) =
        mantissa.split_once(point).map_or((mantissa, None), |(whole, fraction)| (whole, Some(fraction)));
    let whole = ungrouped(whole, grouping)?;
    let decimals = fraction.unwrap_or("");
    if !is_digits(decimals) || whole.len() + decimals.len() == 0 || (whole.len() > 1 && whole.starts_with('0')) {
        return None;
    }
    let sign = if negative { "-" } else { "" };
    let amount = match (fraction, exponent) {
        (None, None) => Amount::Int(format!("{sign}{whole}").parse().ok()?),
        _ => Amount::Float(
            format!("{sign}{whole}.{decimals}e{}", exponent.unwrap_or("0"))
                .parse()
                .ok()
                .filter(|number: &f64| number.is_finite())?,
        ),
    };
    Some(Number { amount, unit })
}

fn split_sign(text: &str) -> (bool, &str) {
    let negative = text.strip_prefix(['-', '−']).or(text.strip_suffix('-'));
    (negative.is_some(), negative.or(text.strip_prefix('+')).unwrap_or(text))
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The digits, if any separators stand where they belong: in threes, or in twos as in India.
fn ungrouped(whole: &str, grouping: char) -> Option<String> {
    let Some(separator) = whole.chars().find(|c| !c.is_ascii_digit()) else { return Some(whole.to_owned()) };
    let groups: Vec<&str> = whole.split(separator).collect();
    let [first, middle @ .., last] = &groups[..] else { return None };
    let middle_in = |size: usize| middle.iter().all(|group| group.len() == size);
    let fits = [grouping, ' ', '\u{a0}', '\u{202f}', '\'', '’'].contains(&separator)
        && groups.iter().all(|group| is_digits(group))
        && (1..=3).contains(&first.len())
        && last.len() == 3
        && (middle_in(3) || (separator == ',' && middle_in(2)));
    fits.then(|| groups.concat())
}

#[cfg(test)]
mod tests {
    use super::DecimalMark::{Comma, Point};
    use super::*;

    #[test]
    fn spellings() {
        let read = |text, mark| parse_number(text, mark).and_then(Number::to_float);
        for text in ["-1,234.5", "-1 234.5", "−1'234.50", "($1,234.50)", "-$1234.5", "1234.5-", "-1.2345E+3"] {
            assert_eq!(read(text, Point), Some(-1234.5), "{text}");
        }
        assert_eq!(
            [read("1.234,5 €", Comma), read("12,34,567", Point), read(".5", Point)],
            [Some(1234.5), Some(1_234_567.0), Some(0.5)]
        );
        for text in [
            "007",
            "0,123",
            "1,23",
            "1.2.3",
            "",
            "-",
            ".",
            "e5",
            "1e",
            "inf",
            "1e999",
            "12345678901234567890",
            "9007199254740993",
        ] {
            assert_eq!(read(text, Point), None, "{text}");
        }
    }
}
