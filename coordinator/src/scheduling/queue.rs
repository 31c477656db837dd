//! The tasks of one campaign that wait for a worker, in the order in which they should run.

use std::{cmp::Reverse, collections::BTreeSet, sync::Arc};

use super::Conditions;
use crate::ids::{CampaignId, TaskId, WorkerId};

/// A task's place in line: seed by seed, longest first. Task numbers interleave the algorithms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    seed: i64,
    /// Non-negative floats order as their bits do.
    cost_bits: Reverse<u64>,
    pub task: TaskId,
}

impl Place {
    pub fn new(seed: i64, cost_ms: f64, task: TaskId) -> Self {
        Self { seed, cost_bits: Reverse(cost_ms.to_bits()), task }
    }

    pub fn cost_ms(self) -> f64 {
        f64::from_bits(self.cost_bits.0)
    }
}

/// What the scheduler knows of a task.
#[derive(Clone, Debug)]
pub struct Entry {
    pub campaign: CampaignId,
    pub algorithm: Arc<str>,
    pub place: Place,
}

/// Tasks that the same workers may take.
#[derive(Debug)]
pub struct Lane {
    pub algorithm: Arc<str>,
    /// Who failed them last, and so should leave them to others.
    pub failed_by: Option<WorkerId>,
    places: BTreeSet<Place>,
    /// No task here is shorter.
    shortest_ms: f64,
}

impl Lane {
    pub fn new(algorithm: Arc<str>, places: Vec<Place>) -> Self {
        let shortest_ms = places.iter().map(|place| place.cost_ms()).fold(f64::INFINITY, f64::min);
        Self { algorithm, failed_by: None, places: places.into_iter().collect(), shortest_ms }
    }

    /// The first task in line that takes at most `most_ms`.
    pub fn first_within(&self, most_ms: f64) -> Option<Place> {
        if most_ms < self.shortest_ms {
            return None;
        }
        let mut place = *self.places.first()?;
        while place.cost_ms() > most_ms {
            place = *self.places.range(Place::new(place.seed, most_ms, TaskId(0))..).next()?;
        }
        Some(place)
    }
}

#[derive(Debug)]
pub struct Queue {
    pub conditions: Conditions,
    pub paused: bool,
    /// When its turn comes among the campaigns, in milliseconds of work handed out.
    pub(super) turn_ms: f64,
    pub(super) lanes: Vec<Lane>,
}

impl Queue {
    pub fn new(conditions: Conditions, paused: bool, lanes: Vec<Lane>) -> Self {
        Self { conditions, paused, turn_ms: 0.0, lanes }
    }

    pub(super) fn has_work(&self) -> bool {
        !self.paused && !self.lanes.is_empty()
    }

    pub(super) fn insert(&mut self, entry: &Entry, failed_by: Option<WorkerId>) {
        let is_its = |lane: &&mut Lane| lane.algorithm == entry.algorithm && lane.failed_by == failed_by;
        if let Some(lane) = self.lanes.iter_mut().find(is_its) {
            lane.places.insert(entry.place);
            lane.shortest_ms = lane.shortest_ms.min(entry.place.cost_ms());
        } else {
            self.lanes.push(Lane { failed_by, ..Lane::new(entry.algorithm.clone(), vec![entry.place]) });
        }
    }

    pub(super) fn remove(&mut self, entry: &Entry) {
        self.lanes.retain_mut(|lane| {
            if lane.algorithm == entry.algorithm {
                lane.places.remove(&entry.place);
            }
            !lane.places.is_empty()
        });
    }
}
