//! Numbers and names as a person reads them.

use std::borrow::Cow;

/// As in `1 task` and `2 tasks`.
pub fn count(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// In its two largest units, as in `3 h 07 min`.
pub fn duration(seconds: f64) -> String {
    match seconds.ceil() as u64 {
        seconds @ ..60 => format!("{seconds} s"),
        seconds @ ..3600 => format!("{} min {:02} s", seconds / 60, seconds % 60),
        seconds @ ..172_800 => format!("{} h {:02} min", seconds / 3600, seconds / 60 % 60),
        seconds => format!("{} days {} h", seconds / 86_400, seconds / 3600 % 24),
    }
}

/// As one word for a shell.
pub fn quoted(word: &str) -> Cow<'_, str> {
    shlex::try_quote(word).unwrap_or(word.into())
}

#[cfg(test)]
mod tests {
    #[test]
    fn durations_round_up_into_the_next_unit() {
        let shown = [0.2, 59.5, 3599.0, 11_220.0, 200_000.0].map(super::duration);
        assert_eq!(shown, ["1 s", "1 min 00 s", "59 min 59 s", "3 h 07 min", "2 days 7 h"]);
    }
}
