//! The commands that need no database, as real processes.

mod check;
mod listings;
mod schedules;
mod solve;
#[path = "../support/mod.rs"]
mod support;

/// The order Desk, Door, Chair meets the lower bound, 9.75.
const PLANT: &str = "Week 12\n\nJob;Sägen;Paint\nDoor, oak;2,5;4\n=Desk;1;3,25\nChair;3;1,5\n";
