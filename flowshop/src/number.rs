//! Numbers as people write them: `12.5`, `12,5`, `1 234,5`, `1.25e1`.

use crate::{
    Instance, InstanceError, ReadError, Time, Value, limits,
    notes::{Notes, quoted},
};

/// `digits / 10^places`, with no trailing zero among the places.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Decimal {
    digits: u64,
    places: u32,
}

impl Decimal {
    /// Keeps 15 significant digits, which drops the noise in `0.30000000000000004` and nothing that was typed.
    fn from_f64(number: f64) -> Option<Self> {
        let scientific = format!("{number:.14e}");
        let (mantissa, exponent) = scientific.split_once('e')?;
        let mut digits: u64 = mantissa.replace(['.', '-'], "").parse().ok()?;
        let mut places = 14 - exponent.parse::<i32>().ok()?;
        while places > 0 && digits.is_multiple_of(10) {
            (digits, places) = (digits / 10, places - 1);
        }
        let digits = digits.checked_mul(10_u64.checked_pow(places.min(0).unsigned_abs())?)?;
        Some(Self { digits, places: places.max(0).unsigned_abs() })
    }

    /// The number times `10^places`, if that is whole and fits.
    pub(crate) fn scaled(self, places: u32) -> Option<Value> {
        self.digits.checked_mul(10_u64.checked_pow(places.checked_sub(self.places)?)?)
    }

    pub(crate) fn whole(self) -> Option<usize> {
        self.scaled(0)?.try_into().ok()
    }

    pub(crate) fn to_f64(self) -> f64 {
        self.digits as f64 / 10_f64.powi(self.places as i32)
    }
}

/// A number taken apart, before it is known what its comma or point means.
struct Written<'a> {
    negative: bool,
    mantissa: &'a str,
    exponent: &'a str,
}

/// What a number's own spelling says about the decimal mark.
#[derive(Clone, Copy, PartialEq)]
enum Mark {
    None,
    Decimal(char),
    /// As in `1,234`: the decimal mark, or the one between thousands.
    Doubtful(char),
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn other(mark: char) -> char {
    if mark == '.' { ',' } else { '.' }
}

/// Whether `text` is digits in groups of three, as in `12 345 678`.
fn is_grouped(text: &str) -> bool {
    let mut groups = text.split(['.', ',', ' ', '\'', '\u{2019}', '\u{a0}', '\u{2009}', '\u{202f}']);
    groups.next().is_some_and(|first| is_digits(first) && first.len() <= 3 && !first.starts_with('0'))
        && groups.all(|group| is_digits(group) && group.len() == 3)
}

impl<'a> Written<'a> {
    fn new(text: &'a str) -> Option<(Self, Mark)> {
        let unsigned = text.strip_prefix(['-', '\u{2212}', '+']).unwrap_or(text);
        let negative = text.starts_with(['-', '\u{2212}']);
        let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
        if !is_digits(exponent.strip_prefix(['-', '+']).unwrap_or(exponent)) {
            return None;
        }
        let is_whole = |text| is_digits(text) || is_grouped(text);
        let mark = match mantissa.rfind(['.', ',']) {
            None => is_whole(mantissa).then_some(Mark::None)?,
            Some(at) => {
                let (whole, mark, fraction) =
                    (&mantissa[..at], char::from(mantissa.as_bytes()[at]), &mantissa[at + 1..]);
                if whole.contains(mark) {
                    (is_grouped(mantissa) && !whole.contains(other(mark)))
                        .then_some(Mark::Decimal(other(mark)))?
                } else if is_digits(whole) && is_grouped(mantissa) && mantissa == unsigned {
                    Mark::Doubtful(mark)
                } else {
                    let sound = is_digits(fraction) && (whole.is_empty() || is_whole(whole))
                        || fraction.is_empty() && mark == '.' && is_digits(whole);
                    sound.then_some(Mark::Decimal(mark))?
                }
            }
        };
        Some((Self { negative, mantissa, exponent }, mark))
    }
}

/// Whether `text` is spelt like a number, be it negative or huge.
pub(crate) fn is_number(text: &str) -> bool {
    is_digits(text) || Written::new(text).is_some()
}

/// How one file spells its numbers.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Spelling {
    /// As programs do, with no mark between thousands.
    Ungrouped,
    /// With this decimal mark, and perhaps the other between thousands.
    DecimalMark(char),
    /// Nothing tells, so a doubtful number is refused.
    Unknown,
}

impl Spelling {
    /// Learns the decimal mark from the numbers that leave no doubt, or else from the file's separator.
    pub(crate) fn learn<'a>(
        cells: impl Iterator<Item = &'a str>,
        separator: Option<u8>,
        notes: &mut Notes,
    ) -> Self {
        let (mut points, mut commas, mut doubtful) = (false, false, None);
        for cell in cells.filter(|cell| !is_digits(cell)) {
            match Written::new(cell).map(|(_, mark)| mark) {
                Some(Mark::Decimal('.')) => points = true,
                Some(Mark::Decimal(_)) => commas = true,
                Some(Mark::Doubtful(mark)) => doubtful = doubtful.or(Some((mark, cell))),
                _ => {}
            }
        }
        match (points, commas, doubtful, separator) {
            (true, false, ..) => Self::DecimalMark('.'),
            (false, true, ..) => Self::DecimalMark(','),
            (true, true, ..) | (.., Some((',', _)), Some(b',')) | (.., Some(('.', _)), Some(b';')) => {
                Self::Unknown
            }
            (.., Some((',', cell)), _) => {
                notes.add(format!("the comma in {} was read as a decimal mark", quoted(cell)));
                Self::DecimalMark(',')
            }
            _ => Self::DecimalMark('.'),
        }
    }

    /// The number, or why `text` is none that a time or a value could be.
    pub(crate) fn parse(self, text: &str) -> Result<Decimal, String> {
        if let Ok(digits) = text.parse() {
            return Ok(Decimal { digits, places: 0 });
        }
        let refuse = |cause: &str| format!("{} {cause}", quoted(text));
        let (written, mark) = Written::new(text).ok_or_else(|| refuse("is not a number"))?;
        let decimal_mark = match (mark, self) {
            (Mark::None, _) => '.',
            (Mark::Decimal(mark), _)
            | (Mark::Doubtful(mark), Self::Ungrouped)
            | (_, Self::DecimalMark(mark)) => mark,
            (Mark::Doubtful(_), Self::Unknown) => {
                return Err(refuse(
                    "could have decimals or thousands: remove the mark, or add a fourth decimal place",
                ));
            }
        };
        let kept = written.mantissa.chars().filter(|&c| c.is_ascii_digit() || c == decimal_mark);
        let plain = format!("{}e{}", kept.collect::<String>().replace(',', "."), written.exponent);
        let number: f64 = plain.parse().map_err(|_| refuse("is not a number"))?;
        if written.negative && number > 0.0 {
            return Err(refuse("is negative"));
        }
        let decimal = Decimal::from_f64(number).ok_or_else(|| refuse("is too large"))?;
        if decimal.places > limits::DECIMALS {
            return Err(refuse(&format!(
                "has more than the limit of {} decimal places: round it",
                limits::DECIMALS
            )));
        }
        Ok(decimal)
    }
}

/// Times as they are read, all scaled to the most decimal places seen so far.
#[derive(Debug, Default)]
pub(crate) struct Times {
    scaled: Vec<Time>,
    places: u32,
    longest: Time,
}

impl Times {
    pub(crate) fn push(&mut self, time: Decimal) -> Result<(), String> {
        let places = self.places.max(time.places);
        let factor = 10_u32.pow(places - self.places);
        let scaled = time.scaled(places).unwrap_or(Value::MAX);
        let longest = scaled.max(Value::from(self.longest) * Value::from(factor));
        self.longest = Time::try_from(longest).ok().filter(|&time| time <= limits::TIME).ok_or_else(
            || match places {
                0 => format!("the time {scaled} is above the limit of {}", limits::TIME),
                _ => format!(
                    "with {places} decimal places, no time may be above the limit of {}: round the times",
                    limits::TIME / 10_u32.pow(places)
                ),
            },
        )?;
        if factor > 1 {
            self.scaled.iter_mut().for_each(|time| *time *= factor);
        }
        self.places = places;
        self.scaled.push(scaled as Time);
        Ok(())
    }

    /// The instance of `rows` rows, each a job or else a machine, and its number of decimal places.
    pub(crate) fn into_instance(self, rows: usize, by_job: bool) -> Result<(Instance, u32), InstanceError> {
        let width = self.scaled.len().checked_div(rows).unwrap_or(0);
        let instance = if by_job {
            Instance::from_job_major(rows, width, self.scaled)
        } else {
            Instance::from_machine_major(width, rows, &self.scaled)
        };
        Ok((instance?, self.places))
    }
}

/// A count or a serial number, which may be written `3.0`.
pub(crate) fn whole_number(text: &str, line: usize) -> Result<usize, ReadError> {
    let number = Spelling::Ungrouped.parse(text).map_err(|cause| ReadError::at(line, cause))?;
    number.whole().ok_or_else(|| ReadError::at(line, format!("{} is not a whole number", quoted(text))))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(cells: &[&str], separator: u8) -> Result<Vec<f64>, String> {
        let spelling = Spelling::learn(cells.iter().copied(), Some(separator), &mut Notes::default());
        cells.iter().map(|cell| spelling.parse(cell).map(Decimal::to_f64)).collect()
    }

    #[test]
    fn every_usual_spelling_is_read() {
        let cells = ["12", "12.0", "12.", "+12", "1.2e1", "1.200E+01", "1.199999999999999956e+01", "12,00"];
        assert_eq!(read(&cells, b'\t').unwrap(), [12.0; 8]);
        let cells = ["1,234.5", "1.234,5", "1 234,5", "1\u{a0}234.5", "1'234.5"];
        assert_eq!(read(&cells, b'\t').unwrap(), [1234.5; 5]);
        assert_eq!(
            read(&["0.30000000000000004", ".3", "-0", "0,125"], b';').unwrap(),
            [0.3, 0.3, 0.0, 0.125]
        );
    }

    #[test]
    fn neighbours_or_the_separator_settle_a_doubtful_mark() {
        assert_eq!(read(&["1,200", "2.5"], b',').unwrap(), [1200.0, 2.5]);
        assert_eq!(read(&["1.200", "2,5"], b';').unwrap(), [1200.0, 2.5]);
        assert_eq!(read(&["1.200", "1.000.000"], b';').unwrap(), [1200.0, 1e6]);
        assert_eq!(read(&["1.200", "7"], b',').unwrap(), [1.2, 7.0]);
        assert_eq!(read(&["1,200", "7"], b';').unwrap(), [1.2, 7.0]);
        assert!(read(&["1,200", "7"], b',').unwrap_err().contains("decimals or thousands"));
        assert!(read(&["1.200", "7"], b';').unwrap_err().contains("decimals or thousands"));
    }

    #[test]
    fn what_is_no_time_is_refused() {
        for text in ["", ".", "-", "e5", "1e", "NaN", "inf", "1:30", "1.2.3", "1,23,4", "5 2", "0x10", "１２"]
        {
            assert!(read(&[text], b';').unwrap_err().ends_with("is not a number"), "{text}");
        }
        assert_eq!(read(&["\u{2212}3"], b';').unwrap_err(), "`\u{2212}3` is negative");
        assert_eq!(read(&["1e999"], b';').unwrap_err(), "`1e999` is too large");
        assert!(read(&["0.3333333"], b';').unwrap_err().contains("decimal places"));
    }
}
