//! Text in pictures, which must be sized before any font is known.

use tracekin_model::text::{printable, shorten};
use unicode_width::UnicodeWidthChar;

pub(crate) const LINE_HEIGHT: f64 = 15.0;
const LINE_WIDTH: f64 = 175.0;
const MAX_LINES: usize = 3;

/// Pixels at a font size of 12, a little more than the common sans-serif fonts take.
pub(crate) fn width(text: &str) -> f64 {
    let advance = |c: char| match c {
        'i' | 'j' | 'l' | 'I' | ' ' | '.' | ',' | '\'' => 3.9,
        'f' | 'r' | 't' | '(' | ')' | '-' => 4.9,
        'm' | 'w' | 'M' | 'W' | '@' | '%' | '…' => 11.6,
        c if c.is_uppercase() => 8.6,
        c => 7.4 * c.width().unwrap_or(1) as f64,
    };
    text.chars().map(advance).sum()
}

/// A name on a few lines, broken after spaces and the like where it has them.
pub(crate) fn wrap(name: &str) -> Vec<String> {
    let mut lines = vec![String::new()];
    let name = printable(&shorten(name, 200));
    for word in name.split_inclusive([' ', '_', '-', '/', '+']) {
        let is_too_long = width(word) > LINE_WIDTH;
        for piece in word.split_inclusive(|_| is_too_long) {
            match lines.last_mut() {
                Some(line) if line.is_empty() || width(line) + width(piece.trim_end()) <= LINE_WIDTH => *line += piece,
                _ => lines.push(piece.to_owned()),
            }
        }
    }
    if lines.len() > MAX_LINES {
        lines.truncate(MAX_LINES);
        lines[MAX_LINES - 1].push('…');
    }
    lines.iter().map(|line| line.trim().to_owned()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_break_at_words_and_long_ones_are_cut() {
        assert_eq!(wrap("Send Appeal to the Prefecture"), ["Send Appeal to the", "Prefecture"]);
        let lines = wrap(&"x".repeat(500));
        assert!(lines.len() == MAX_LINES && lines[2].ends_with('…') && width(&lines[0]) <= LINE_WIDTH);
    }
}
