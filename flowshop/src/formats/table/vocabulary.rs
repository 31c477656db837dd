//! What the words in a planner's headings mean.

use crate::cells::{is_among, words};

const JOB: &str = "job jobs jobid jobname j order orders id name no nr num number index part parts product products item \
    items task tasks batch lot sku code ref reference article auftrag auftragsnummer artikel teil produkt tâche commande \
    produit pièce trabajo tarea pedido orden producto lavoro ordine commessa tarefa ordem zlecenie zadanie zakázka \
    заказ работа деталь 工件 作业 订单 ジョブ 작업";
const MACHINE: &str =
    "machine machines stage stages station operation resource maschine máquina macchina 机器";
const TOTAL: &str =
    "total totals subtotal sum sums average mean summe gesamt totale totaal somme suma soma итого 合计 合計";
const OTHER_DATA: &str = "due duedate deadline release priority weight quantity qty note notes comment comments remark \
    remarks customer description factory factories price cost";
const FILLERS: &str = "of work grand date time processing";
const UNITS: &str = "s sec secs seconds ms min mins minutes h hr hrs hours d days unit units time";

/// Whether `text` is made of words of `list` and of `also`, and begins with or holds one of `list`.
fn is_phrase(text: &str, list: &str, also: &[&str]) -> bool {
    let words = words(text);
    words.iter().any(|word| is_among(word, list))
        && words.iter().all(|word| is_among(word, list) || also.iter().any(|list| is_among(word, list)))
}

/// As in `Job`, `Order no.`, `#` and `Job \ Machine`.
pub(super) fn heads_jobs(text: &str) -> bool {
    text == "#" || is_phrase(text, JOB, &["work production", MACHINE]) && !heads_machines(text)
}

/// As in `Machine` and `Machine \ Job`.
pub(super) fn heads_machines(text: &str) -> bool {
    is_phrase(text, MACHINE, &[JOB]) && words(text).first().is_some_and(|word| is_among(word, MACHINE))
}

/// As in `Total` and `Sum of processing time (min)`.
pub(super) fn is_total(text: &str) -> bool {
    is_phrase(text, TOTAL, &[FILLERS, UNITS])
}

/// Whether a column holds something other than processing times, such as due dates.
pub(super) fn heads_other_data(text: &str) -> bool {
    is_total(text) || is_phrase(text, OTHER_DATA, &[FILLERS, UNITS, JOB])
}

/// As in `min` and `[kg]`.
pub(super) fn is_unit(text: &str) -> bool {
    is_phrase(text, UNITS, &["in"]) || text.starts_with(['(', '[']) && text.ends_with([')', ']'])
}

/// What is left of `Machine 12` without its number, in lower case; `None` if it has no number.
pub(super) fn stem(text: &str) -> Option<String> {
    let stem = text.trim_end_matches(|c: char| c.is_ascii_digit());
    (stem != text).then(|| stem.trim_end_matches([' ', '_', '-', '#']).to_lowercase())
}

/// As in `M1` and `Machine 1`.
pub(super) fn is_numbered_machine(text: &str) -> bool {
    stem(text).is_some_and(|stem| stem == "m" || is_among(&stem, MACHINE))
}

/// As in `J1` and `Order 1`.
pub(super) fn is_numbered_job(text: &str) -> bool {
    stem(text).is_some_and(|stem| is_among(&stem, JOB))
}
