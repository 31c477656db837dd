//! LaTeX with booktabs.

use super::printable;
use crate::document::{Block, Cell, Document, Name, Table};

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

/// A table that is wider than about this many characters is scaled to the page.
const PAGE_WIDTH: usize = 90;

/// The letters beyond ASCII that pdflatex sets without a package.
const LATIN: &str = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿ\
                     ĂăĆćČčĎďĚěĞğİıŁłŃńŇňŐőŒœŘřŚśŞşŠšŢţŤťŮůŰűŹźŻżŽžȘșȚț–—‘’“”·×";

pub(crate) fn write(document: &Document) -> String {
    let mut parts = vec![OPENING.to_owned(), format!(r"\section*{{{}}}", escape(&document.campaign))];
    parts.extend(document.notes.iter().map(|note| escape(note)));
    parts.extend(document.warnings.iter().map(|warning| format!(r"\textbf{{Warning:}} {}", escape(warning))));
    for block in document.sections.iter().flat_map(|(_, blocks)| blocks) {
        match block {
            Block::Paragraph(text) => parts.push(escape(text)),
            Block::Table(table) => {
                parts.extend((0..table.rows.len()).step_by(ROWS_A_PAGE).map(|first| float(table, first)));
            }
            Block::Figure(_) => {}
        }
    }
    parts.join("\n\n") + "\n\n\\flowfleetend\n"
}

fn float(table: &Table, first_row: usize) -> String {
    let (before, continued) = if first_row > 0 { ("\\clearpage\n", " (continued)") } else { ("", "") };
    let alignment: String =
        (0..table.columns.len()).map(|column| if table.is_text(column) { 'l' } else { 'r' }).collect();
    let (scale, scaled) =
        if width(table) > PAGE_WIDTH { (r"\resizebox{\linewidth}{!}{", "}") } else { ("", "") };
    let mut lines = vec![
        format!(r"{before}\begin{{table}}[htbp]"),
        r"\centering\small".to_owned(),
        format!(r"\caption{{{}{continued}}}", escape(&table.caption)),
        format!(r"{scale}\begin{{tabular}}{{{alignment}}}"),
        r"\toprule".to_owned(),
        line(table.columns.iter().map(|column| escape(&column.title))),
    ];
    for (index, row) in table.rows.iter().enumerate().skip(first_row).take(ROWS_A_PAGE) {
        if index == first_row || table.is_total(index) {
            lines.push(r"\midrule".to_owned());
        }
        lines.push(line(row.iter().map(cell)));
    }
    lines.extend([r"\bottomrule", &format!(r"\end{{tabular}}{scaled}"), r"\end{table}"].map(str::to_owned));
    lines.join("\n")
}

fn width(table: &Table) -> usize {
    let widest = |(index, column): (usize, &Name)| {
        let cells = table.rows.iter().map(|row| row[index].shown().chars().count());
        cells.fold(column.title.chars().count(), usize::max) + 2
    };
    table.columns.iter().enumerate().map(widest).sum()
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
