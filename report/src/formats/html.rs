//! One HTML file that needs nothing else, and no script.

use std::fmt;

use super::printable;
use crate::{
    Plot,
    document::{Block, Document, Table},
};

/// The style sheet of reports, light and dark. Pages that embed tables or plots include it.
pub const STYLE: &str = include_str!("report.css");

/// Shows as text in HTML and SVG, in an element or an attribute.
pub(crate) struct Escaped<'a>(pub &'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        printable(self.0).try_for_each(|character| match character {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            '\'' => f.write_str("&#39;"),
            _ => fmt::Write::write_char(f, character),
        })
    }
}

pub(crate) fn write(document: &Document) -> String {
    let (mut links, mut sections) = (String::new(), String::new());
    for (section, content) in &document.sections {
        let (name, title, content) = (section.name(), section.title(), blocks(content));
        links += &format!(r##"<a href="#{name}">{title}</a>"##);
        sections += &format!("<section id=\"{name}\">\n<h2>{title}</h2>\n{content}</section>\n");
    }
    let (campaign, remarks) = (Escaped(&document.campaign), remarks(document));
    format!(
        r#"<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>{campaign} · flowfleet report</title>
<style>
{STYLE}</style>
</head>
<body>
<header><span class="brand">flowfleet report</span><nav>{links}</nav></header>
<main>
<h1>{campaign}</h1>
{remarks}{sections}</main>
</body>
</html>
"#
    )
}

/// The document without its page and headings.
pub(crate) fn fragment(document: &Document) -> String {
    document.sections.iter().map(|(_, content)| blocks(content)).collect::<String>() + &remarks(document)
}

fn remarks(document: &Document) -> String {
    let notes = format!("<p class=\"note\">{}</p>\n", Escaped(&document.notes.join(" ")));
    let warning = |text: &String| format!("<p class=\"warning\"><b>Warning:</b> {}</p>\n", Escaped(text));
    notes + &document.warnings.iter().map(warning).collect::<String>()
}

fn blocks(blocks: &[Block]) -> String {
    let block = |block: &Block| match block {
        Block::Paragraph(text) => format!("<p>{}</p>\n", Escaped(text)),
        Block::Table(one) => table(one),
        Block::Figure(Plot { caption, svg, .. }) => {
            format!("<figure>{svg}<figcaption>{}</figcaption></figure>\n", Escaped(caption))
        }
    };
    format!("<div class=\"blocks\">\n{}</div>\n", blocks.iter().map(block).collect::<String>())
}

fn table(table: &Table) -> String {
    let classes: Vec<&str> = (0..table.columns.len())
        .map(|column| if table.is_text(column) { "" } else { " class=\"number\"" })
        .collect();
    let mut html =
        format!("<div class=\"table\"><table><caption>{}</caption>\n<thead><tr>", Escaped(&table.caption));
    for (column, class) in table.columns.iter().zip(&classes) {
        html += &format!("<th{class}>{}</th>", Escaped(&column.title));
    }
    html += "</tr></thead>\n<tbody>\n";
    for (index, row) in table.rows.iter().enumerate() {
        html += if table.is_total(index) { "<tr class=\"total\">" } else { "<tr>" };
        for (cell, class) in row.iter().zip(&classes) {
            let (open, close) = if cell.is_best() { ("<strong>", "</strong>") } else { ("", "") };
            html += &format!("<td{class}>{open}{}{close}</td>", Escaped(&cell.shown()));
        }
        html += "</tr>\n";
    }
    html + "</tbody></table></div>\n"
}
