use std::{fs, path::Path, process::Command};

use flowfleet_report::{Format, Options, Section, embed, render};
use rusqlite::Connection;

use crate::{
    assert_says,
    fixture::{Experiment, Method},
    json, options, report, rows, stored,
    tables::{grid, neh_and_ig},
    words,
};

const NAME: &str = r#"=<script>alert("a'b")</script> _ % & \ #$^~{}|[*]`"#;

/// The name stands for the campaign, an instance, an algorithm, a parameter, its value and a CPU.
fn awkward() -> Connection {
    let variant = |value: &str| Method {
        settings: serde_json::json!({ NAME: value }),
        ..Method::search(&format!("{NAME}:{value}"))
    };
    let mut experiment = Experiment::new(45, vec![variant(NAME), variant("x"), Method::constructive(NAME)]);
    experiment.name = NAME.to_owned();
    for (instance, name) in
        experiment.instances.iter_mut().zip([NAME, "[x]", "Ancău 工場 α ą", "a\nb\u{1b}[31m"])
    {
        instance.name = name.to_owned();
    }
    let database = stored(&experiment, |task| Some(995 + task.noise(20) + 30 * task.method as i64));
    database.execute("UPDATE worker SET cpu_model = ?", [NAME]).unwrap();
    database
}

fn everything(options: &mut Options) {
    (options.sections, options.by) = (Section::ALL.to_vec(), words(&["instance", NAME]));
}

#[test]
fn names_stay_text_in_plain_text_and_json() {
    let text = report(&awkward(), Format::Text, everything);
    assert_says(&text, &format!("\n{NAME}  "));
    assert!(!text.contains('\u{1b}') && !text.contains("a\nb"));
    assert_eq!(rows(&json(&awkward(), everything), "instance")[0]["instance"], NAME);
}

#[test]
fn names_stay_text_in_csv() {
    let csv = report(&awkward(), Format::Csv, everything);
    let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(csv.as_bytes());
    let records: Vec<_> = reader.records().map(Result::unwrap).collect();
    let fields: Vec<&str> = records.iter().flatten().collect();
    assert!(fields.contains(&format!("'{NAME}").as_str()));
    assert!(!fields.iter().any(|field| field.starts_with('=')));
    assert!(
        fields.iter().any(|field| field.parse::<f64>().is_ok_and(|number| number < 0.0)),
        "numbers stay numbers"
    );
}

#[test]
fn names_stay_text_in_markdown() {
    let markdown = report(&awkward(), Format::Markdown, everything);
    let escaped = r#"| =&lt;script&gt;alert("a'b")&lt;/script&gt; \_ % &amp; \\ \#\$^\~{}\|\[\*\]\` |"#;
    assert_says(&markdown, escaped);
    assert!(!markdown.contains('<'));
}

#[test]
fn names_stay_text_in_html_and_svg() {
    let database = awkward();
    let html = report(&database, Format::Html, everything);
    assert_says(&html, "<td>=&lt;script&gt;alert(&quot;a&#39;b&quot;)&lt;/script&gt; _ % &amp; \\ ");
    assert!(!html.contains("<script") && !embed::means(&database, NAME).unwrap().contains("<script"));

    let plots =
        render(&database, NAME, &options(Format::Text, |options| options.plots = true)).unwrap().plots;
    assert_eq!(plots.len(), 6);
    for plot in plots {
        let svg = roxmltree::Document::parse(&plot.svg).unwrap();
        assert!(svg.descendants().any(|node| node.is_text() && node.text().unwrap().contains("=<script>")));
        assert!(!plot.name.contains(['/', '\\', '<', ' ']), "{}", plot.name);
    }
}

#[test]
fn the_best_of_each_row_is_bold() {
    let latex = report(&neh_and_ig(), Format::Latex, |_| {});
    assert_says(
        &latex,
        "\\toprule\nsize & instances & neh & ig \\\\\n\\midrule\n20x5 & 2 & 6.000 & \\textbf{2.000} \\\\",
    );
    assert_says(
        &report(&neh_and_ig(), Format::Html, |_| {}),
        "6.000</td><td class=\"number\"><strong>2.000</strong>",
    );
}

#[test]
fn html_shows_the_tests_that_apply_unasked() {
    let html = report(&stored(&grid(9, &[1, 2]), |task| Some(1000 + task.noise(50))), Format::Html, |_| {});
    for phrase in
        ["Paired t-test", "Wilcoxon", "Friedman", "Holm", "Kruskal-Wallis", "ANOVA", "LSD intervals"]
    {
        assert_says(&html, phrase);
    }
}

fn typeset(folder: &Path, name: &str, source: &str) -> String {
    fs::write(folder.join(name).with_extension("tex"), source).unwrap();
    let run = |program: &str, arguments: &[&str]| {
        let output = Command::new(program).args(arguments).current_dir(folder).output().expect(program);
        let said = String::from_utf8_lossy(&output.stdout).into_owned();
        assert!(output.status.success(), "{said}");
        said
    };
    run("pdflatex", &["-interaction=nonstopmode", "-halt-on-error", name]);
    run("pdftotext", &["-layout", &format!("{name}.pdf"), "-"])
}

#[test]
#[ignore = "needs pdflatex, booktabs and pdftotext"]
fn latex_compiles_alone_and_inside_a_paper() {
    let folder = tempfile::tempdir().unwrap();
    let database = awkward();
    let letters: String = ('\u{a0}'..'\u{220}').chain("–—‘’“”".chars()).collect();
    database.execute("UPDATE method SET citation = ?", [letters]).unwrap();

    let alone = typeset(folder.path(), "tables", &report(&database, Format::Latex, everything));
    for phrase in ["=<script>alert(\"a’b\")</script>", "% & \\ #$", "[x]", "[U+5DE5]", "(continued)", "i45"]
    {
        assert_says(&alone, phrase);
    }
    let paper =
        r"\documentclass{article}\usepackage{booktabs}\begin{document}\input{tables}Conclusion\end{document}";
    let paper = typeset(folder.path(), "paper", paper);
    assert!(paper.contains("i45") && paper.contains("Conclusion"), "{paper}");
}

#[test]
#[ignore = "needs pdflatex, booktabs and pdftotext"]
fn latex_takes_a_grid_of_any_width() {
    let experiment = Experiment { limits: vec![1.0, 2.0], ..grid(2, &(1..=150).collect::<Vec<_>>()) };
    let latex =
        report(&stored(&experiment, |_| Some(1000)), Format::Latex, |options| options.by = words(&["size"]));
    assert_says(&typeset(tempfile::tempdir().unwrap().path(), "wide", &latex), "ig:d=150,heat=0.4");
}
