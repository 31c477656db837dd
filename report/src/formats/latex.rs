//! LaTeX with booktabs.

use super::printable;
use crate::document::{Block, Cell, Document, Table};

/// `\@nodocument` is `\relax` once a document has begun, which tells an `\input` from a compilation.
const OPENING: &str = r"% Compile this file as it is, or \input it in a paper that loads booktabs and graphicx.
\expandafter\ifx\csname @nodocument\endcsname\relax
  \def\flowfleetbegin{}\def\flowfleetend{}
\else
  \documentclass{article}
  \usepackage{booktabs}
  \usepackage{graphicx}
  \setlength{\textwidth}{17cm}\setlength{\oddsidemargin}{-0.4cm}\setlength{\belowcaptionskip}{1ex}
  \def\flowfleetbegin{\begin{document}\sloppy}\def\flowfleetend{\end{document}}
\fi
\flowfleetbegin
\providecommand{\resizebox}[3]{#3}";

/// A float cannot break across pages, so a longer table is split.
const ROWS_A_PAGE: usize = 40;

/// In characters, roughly. A table that is wider than the page is scaled to it, and one that is too wide for that
/// is split.
const PAGE_WIDTH: usize = 90;
const MOST_WIDTH: usize = 150;
/// LaTeX gives up if too many floats wait for a page.
const MOST_WAITING_FLOATS: usize = 12;

/// The letters beyond ASCII that pdflatex sets without a package.
const LATIN: &str = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿ\
                     ĂăĆćČčĎďĚěĞğİıŁłŃńŇňŐőŒœŘřŚśŞşŠšŢţŤťŮůŰűŹźŻżŽžȘșȚț–—‘’“”·×";

pub(crate) fn write(document: &Document) -> String {
    let mut parts = vec![OPENING.to_owned(), format!(r"\section*{{{}}}", escape(&document.campaign))];
    parts.push(escape(&document.notes.join(" ")));
    parts.extend(document.warnings.iter().map(|warning| format!(r"\textbf{{Warning:}} {}", escape(warning))));
    let mut floats_written = 0;
    for block in document.sections.iter().flat_map(|(_, blocks)| blocks) {
        match block {
            Block::Paragraph(text) => parts.push(escape(text)),
            Block::Table(table) => {
                for float in floats(table) {
                    floats_written += 1;
                    parts.push(if floats_written % MOST_WAITING_FLOATS == 0 {
                        float + "\n\\clearpage"
                    } else {
                        float
                    });
                }
            }
            Block::Figure(_) => {}
        }
    }
    parts.join("\n\n") + "\n\n\\flowfleetend\n"
}

/// The table in as many pieces as it takes, each with the columns that name the rows.
fn floats(table: &Table) -> Vec<String> {
    let width_of = |column: usize| {
        let cells = table.rows.iter().map(|row| row[column].shown().chars().count());
        cells.fold(table.columns[column].title.chars().count(), usize::max) + 2
    };
    let widths: Vec<usize> = (0..table.columns.len()).map(width_of).collect();
    let width = |columns: &[usize]| columns.iter().map(|&column| widths[column]).sum::<usize>();
    let mut pieces: Vec<Vec<usize>> = Vec::new();
    for (column, own_width) in widths.iter().enumerate().skip(table.keys) {
        match pieces.last_mut() {
            Some(piece) if width(piece) + own_width <= MOST_WIDTH => piece.push(column),
            _ => pieces.push((0..table.keys).chain([column]).collect()),
        }
    }
    let mut floats = Vec::new();
    for columns in &pieces {
        for first_row in (0..table.rows.len()).step_by(ROWS_A_PAGE) {
            let mut tabular = tabular(table, columns, first_row);
            if width(columns) > PAGE_WIDTH {
                tabular = format!(r"\resizebox{{\linewidth}}{{!}}{{{tabular}}}");
            }
            let caption = escape(&table.caption) + if floats.is_empty() { "" } else { " (continued)" };
            let opening = r"\begin{table}[htbp]\centering\small";
            floats.push(format!("{opening}\n\\caption{{{caption}}}\n{tabular}\n\\end{{table}}"));
        }
    }
    floats
}

fn tabular(table: &Table, columns: &[usize], first_row: usize) -> String {
    let alignment: String =
        columns.iter().map(|&column| if table.is_text(column) { 'l' } else { 'r' }).collect();
    let mut lines = vec![
        format!(r"\begin{{tabular}}{{{alignment}}}"),
        r"\toprule".to_owned(),
        line(columns.iter().map(|&column| escape(&table.columns[column].title))),
    ];
    for (index, row) in table.rows.iter().enumerate().skip(first_row).take(ROWS_A_PAGE) {
        if index == first_row || table.is_total(index) {
            lines.push(r"\midrule".to_owned());
        }
        lines.push(line(columns.iter().map(|&column| cell(&row[column]))));
    }
    lines.extend([r"\bottomrule", r"\end{tabular}"].map(str::to_owned));
    lines.join("\n")
}

fn line(cells: impl Iterator<Item = String>) -> String {
    cells.collect::<Vec<_>>().join(" & ") + r" \\"
}

fn cell(cell: &Cell) -> String {
    let shown = cell.shown();
    let text = match (cell, shown.split_once('e')) {
        (Cell::Empty, _) => "--".to_owned(),
        (Cell::Probability(_), Some((digits, power))) => format!(r"${digits}\cdot10^{{{power}}}$"),
        (Cell::Number { .. }, _) => shown.replace('-', "$-$"),
        _ => escape(&shown),
    };
    if cell.is_best() { format!(r"\textbf{{{text}}}") } else { text }
}

fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for character in printable(text) {
        match character {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => escaped.extend(['\\', character]),
            '\\' => escaped.push_str(r"\textbackslash{}"),
            '^' => escaped.push_str(r"\textasciicircum{}"),
            '~' => escaped.push_str(r"\textasciitilde{}"),
            '<' => escaped.push_str(r"\textless{}"),
            '>' => escaped.push_str(r"\textgreater{}"),
            '|' => escaped.push_str(r"\textbar{}"),
            '"' => escaped.push_str(r"\texttt{\char34}"),
            // The end of the row before would take a bracket or a star as its own; a backtick forms ligatures.
            '[' | ']' | '*' | '`' => escaped.extend(['{', character, '}']),
            '-' if escaped.ends_with('-') => escaped.push_str("{}-"),
            _ if character.is_ascii() || LATIN.contains(character) => escaped.push(character),
            // Only the Unicode engines know \Umathchar; pdflatex would stop at the character.
            _ => escaped.push_str(&format!(
                r"\ifdefined\Umathchar {character}\else{{[U+{:04X}]}}\fi{{}}",
                u32::from(character)
            )),
        }
    }
    escaped
}
