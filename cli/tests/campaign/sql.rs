//! The `sql` command, and the queries in the manual.

use std::{fs, process::Command};

use serde_json::json;

use crate::{TINY, lab_with, stored, support::Lab};

#[test]
fn values_keep_their_types_in_every_format() {
    let lab = lab_with(TINY);
    lab.ok("submit c.toml");
    let query = r#"sql "select 1 a, 2.5 a, null n, 'x,\"y' t, x'0aff' b""#;
    let row = json!({"a": 1, "a:1": 2.5, "n": null, "t": "x,\"y", "b": "0aff"});
    assert_eq!(lab.json(&format!("{query} --format json")), json!([row]));
    assert_eq!(lab.ok(&format!("{query} --format csv")), "a,a,n,t,b\n1,2.5,,\"x,\"\"y\",0aff\n");
    assert_eq!(lab.ok(query), "a    a  n  t     b\n1  2.5     x,\"y  0aff\n");
    assert_eq!(lab.ok("sql 'select * from traces' --format json"), "[]\n");
    assert_eq!(
        lab.ok("sql 'select run_id, cpu_ms, value from traces' --format csv"),
        "run_id,cpu_ms,value\n"
    );
    lab.run("sql 'select * from results'").expect(2).says("no such table: results; the main views are runs");
    lab.run("sql '-- nothing'").expect(2).says("empty");
}

#[test]
fn decimal_times_show_in_the_users_units_and_replay() {
    let lab = lab_with("instances = ['plan.csv', 'ta001_2']\nalgorithms = 'neh2'");
    lab.write("plan.csv", "job,saw,paint\ndoor,1.5,2.25\nframe,1,4\n");
    lab.ok("run c.toml");
    let values = "select r.value, r.scaled_value, t.value as traced from runs r join traces t using (run_id) order by 1";
    assert_eq!(lab.ok(&format!("sql '{values}' --format csv")).lines().nth(1), Some("7.25,725,7.25"));
    assert_eq!(lab.count("runs WHERE typeof(value) = 'integer' AND typeof(best_known) = 'integer'"), 1);
    assert!((lab.ok("replay 1") + &lab.ok("replay 2")).contains("makespan 7.25"));
}

#[test]
fn nothing_can_be_written_attached_or_loaded() {
    let lab = lab_with(TINY);
    lab.ok("run c.toml");
    let before = stored(&lab);
    let refuse_all = || {
        for statement in [
            "delete from run",
            "delete from runs",
            "with x as (select 1) update task set state = 'failed' returning task_id",
            "create temp table t (a)",
            "select 1; drop view runs",
            "attach 'other.db' as other",
            "vacuum into 'other.db'",
            "pragma journal_mode = delete",
            "pragma query_only = off",
            "pragma wal_checkpoint(truncate)",
            "begin immediate",
            "select load_extension('other')",
        ] {
            lab.run(&format!("sql \"{statement}\"")).expect(2).says("only reading is allowed");
        }
    };
    refuse_all();
    let _coordinator = lab.serve("");
    refuse_all();
    assert_eq!(stored(&lab), before);
    assert!(!lab.path("other.db").exists());
}

#[test]
fn large_results_get_through_and_monstrous_ones_are_stopped() {
    let lab = Lab::new();
    let _coordinator = lab.serve("");
    let wide = "select hex(zeroblob(2500000)) from json_each('[1, 2]')";
    assert!(lab.ok(&format!("sql \"{wide}\" --format csv")).len() > 10_000_000);
    lab.run("sql 'select randomblob(900000000)'").expect(1).says("too large");
    let hoard: Vec<_> = (0..20).map(|index| format!("zeroblob(30000000) || {index}")).collect();
    lab.run(&format!("sql 'select {}'", hoard.join(", "))).expect(1).says("memory limit");
    lab.ok("status");
}

/// The code blocks of docs/sql.md in one language.
fn snippets(language: &str) -> Vec<String> {
    let page = fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/sql.md")).unwrap();
    let blocks = page.split("```").filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n'));
    let blocks: Vec<_> = blocks.map(str::to_owned).collect();
    assert!(!blocks.is_empty());
    blocks
}

fn study() -> Lab {
    let lab = Lab::new();
    lab.write("low.csv", "instance,best\nta001_2,9999\nta011_3,900\n");
    let keys = "instances = ['ta001_2', 'ta011_3']\nalgorithms = ['neh2', { name = 'bsig', d = [4, 5] }]";
    lab.campaign("study", &format!("{keys}\nseeds = 2\nt = [0.01, 0.02]\nbest_known = 'low.csv'"));
    lab.ok("run study.toml");
    lab
}

#[test]
fn every_query_of_the_cookbook_gives_rows() {
    let lab = study();
    for query in snippets("sql") {
        let rows = lab.start(lab.command("sql --format csv").arg(&query)).wait().expect(0).stdout;
        assert!(rows.lines().count() > 1, "no rows from:\n{query}");
    }
}

#[test]
fn the_manual_names_every_column_of_every_view() {
    let lab = lab_with(TINY);
    lab.ok("submit c.toml");
    let page = fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/sql.md")).unwrap();
    let names = "SELECT name FROM sqlite_schema WHERE type = 'view'
                 UNION SELECT c.name FROM sqlite_schema v, pragma_table_info(v.name) c WHERE v.type = 'view'";
    let missing: Vec<String> =
        lab.column(names).into_iter().filter(|name| !page.contains(&format!("`{name}`"))).collect();
    assert_eq!(missing, [""; 0]);
}

#[test]
#[ignore = "needs Python with pandas, and R with RSQLite"]
fn the_pandas_and_r_snippets_run() {
    let lab = study();
    for (language, program) in [("python", "python3"), ("r", "Rscript")] {
        let script = lab.write(&format!("snippet.{language}"), snippets(language).concat());
        assert!(lab.start(Command::new(program).arg(script)).wait().expect(0).stdout.contains("bsig:d=4"));
    }
}
