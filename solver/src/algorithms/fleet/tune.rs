#![allow(missing_docs)]
use std::cell::RefCell;
thread_local!(pub static PAR: RefCell<Vec<(String, f64)>> = RefCell::default());
pub fn par(name: &str, default: f64) -> f64 {
    PAR.with_borrow(|all| all.iter().rev().find(|(key, _)| key == name).map_or(default, |pair| pair.1))
}
