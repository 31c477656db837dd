//! A line of jobs for each factory.

use super::{ScheduleFile, check_length, names::Names};
use crate::{ReadError, cells::is_among, limits};

pub(super) fn read(text: &str, names: &Names) -> Result<ScheduleFile, ReadError> {
    check_length(text)?;
    let mut factories: Vec<(usize, Vec<&str>)> = Vec::new();
    for (number, line) in (1..).zip(text.lines().map(str::trim)) {
        let is_comment = line.starts_with('#')
            && tokens(line, names).first().is_some_and(|first| names.get(first).is_none());
        // Spreadsheets leave rows of bare separators, and a line that names the separator.
        if line.trim_matches([',', ';', ' ']).is_empty() || line.starts_with("sep=") || is_comment {
            continue;
        }
        let line = without_caption(line);
        // `3 1; 2 4` is two factories, but `3;1;2;4` is a spreadsheet's row.
        if line.contains(';') && line.split(';').any(|part| tokens(part, names).len() > 1) {
            factories.extend(
                line.split_terminator(';').take(limits::JOBS).map(|part| (number, tokens(part, names))),
            );
        } else {
            factories.push((number, tokens(line, names)));
        }
        if factories.len() > limits::JOBS {
            return Err(ReadError::at(
                number,
                format!("the schedule passes the limit of {} factories", limits::FACTORIES),
            ));
        }
    }
    let all = || factories.iter().flat_map(|(_, tokens)| tokens);
    let by_name = all().all(|token| names.get(token).is_some());
    let sequence = |(line, tokens): &(usize, Vec<&str>)| {
        tokens
            .iter()
            .map(|token| names.job(token, by_name).map_err(|cause| ReadError::at(*line, cause)))
            .collect()
    };
    let mut file = ScheduleFile {
        sequences: factories.iter().map(sequence).collect::<Result<_, _>>()?,
        ..Default::default()
    };
    let as_positions = all().map(|token| token.parse().ok().filter(|job| (1..=names.jobs).contains(job)));
    if as_positions
        .collect::<Option<Vec<usize>>>()
        .is_some_and(|positions| positions != file.sequences.concat())
    {
        file.notes
            .push("the numbers were read as the jobs' names in the table, not as their positions".to_owned());
    }
    Ok(file)
}

/// Drops `Factory 2:` and the like.
fn without_caption(line: &str) -> &str {
    let is_caption = |caption: &str| {
        let word = caption.trim_end_matches(|c: char| c.is_ascii_digit() || c == ' ');
        word.is_empty() || is_among(&word.to_lowercase(), "f factory line plant sequence schedule")
    };
    line.split_once(':').filter(|(caption, _)| is_caption(caption)).map_or(line, |(_, jobs)| jobs)
}

/// The jobs on a line. A name keeps its spaces if commas, semicolons or tabs part it from the next.
fn tokens<'a>(line: &'a str, names: &Names) -> Vec<&'a str> {
    let mut in_quotes = false;
    let parts = |c: char| {
        in_quotes ^= c == '"';
        !in_quotes && matches!(c, ',' | ';' | '\t')
    };
    let mut tokens = Vec::new();
    for cell in line.split(parts).map(|cell| cell.trim().trim_matches('"')) {
        if names.get(cell).is_some() {
            tokens.push(cell);
        } else {
            let words = cell
                .split_whitespace()
                .take_while(|&word| word != "#")
                .map(|word| word.trim_matches(['[', ']', '(', ')']));
            tokens.extend(words.filter(|word| !matches!(*word, "" | "-" | "->" | "\u{2192}")));
        }
    }
    tokens
}
