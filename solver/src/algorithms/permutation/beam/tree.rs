//! What beams of both objectives share: the jobs that each node lacks, and how it came about.

use std::mem;

use flowfleet_flowshop::{Instance, Job};

use super::{Pace, ones};
use crate::kernels::lanes::{Aligned, Cell, Simd};

/// Columns in a word of a node's set.
pub(super) const WORD: usize = u32::BITS as usize;

/// A child: its parent's rank and the job that it adds.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub(super) parent: usize,
    pub(super) job: Job,
    /// 0 at the end of the prefix, 1 at the start of the suffix.
    pub(super) side: usize,
}

/// Bits of a packed step below the parent.
fn parent_shift(instance: &Instance) -> u32 {
    instance.jobs().ilog2() + 2
}

/// The most parents that a packed step can tell apart.
pub(super) fn most_nodes(instance: &Instance) -> usize {
    1 << (u32::BITS - parent_shift(instance))
}

/// Each job that some node still lacks has a column. The nodes of a beam soon agree on their early
/// jobs, so dropping the other columns keeps the lanes nearly full.
pub(super) struct Tree<S: Simd> {
    machines: usize,
    parent_shift: u32,
    jobs: Vec<Job>,
    column_of: Vec<u16>,
    /// By vector of columns, then machine, then lane. A last row holds the total times.
    times: Aligned<S::Cell>,
    words: usize,
    /// For each node, a bit for each column that it lacks.
    lacking: Vec<u32>,
    spare: Vec<u32>,
    /// The packed steps of each level's nodes.
    levels: Vec<Vec<u32>>,
}

impl<S: Simd> Tree<S> {
    /// Just the root, which lacks all of `jobs`.
    pub(super) fn new(instance: &Instance, jobs: &[Job]) -> Self {
        let (machines, words) = (instance.machines(), jobs.len().div_ceil(WORD));
        let mut tree = Self {
            machines,
            parent_shift: parent_shift(instance),
            jobs: jobs.to_vec(),
            column_of: vec![0; instance.jobs()],
            times: Aligned::new(words * WORD * (machines + 1)),
            words,
            lacking: vec![0; words],
            spare: Vec::new(),
            levels: Vec::new(),
        };
        for (column, &job) in jobs.iter().enumerate() {
            tree.column_of[job] = u16::try_from(column).expect("job counts fit 16 bits");
            tree.lacking[column / WORD] |= 1 << (column % WORD);
            let times = instance.times_of(job).iter().map(|&time| time.into());
            for (row, time) in times.chain([instance.total_time(job)]).enumerate() {
                let cell = tree.cell(column, row);
                tree.times[cell] = Cell::wrap(time);
            }
        }
        tree
    }

    fn cell(&self, column: usize, row: usize) -> usize {
        (column / S::WIDTH * (self.machines + 1) + row) * S::WIDTH + column % S::WIDTH
    }

    /// Each vector of columns that holds a job which `node` lacks: its first column, and those lanes as bits.
    #[inline(always)]
    pub(super) fn vectors(&self, node: usize) -> impl Iterator<Item = (usize, u32)> {
        let lacking = &self.lacking[node * self.words..][..self.words];
        let lanes =
            move |column: usize| lacking[column / WORD] >> (column % WORD) & u32::MAX >> (WORD - S::WIDTH);
        let firsts = (0..self.jobs.len().div_ceil(S::WIDTH)).map(|vector| vector * S::WIDTH);
        firsts.map(move |column| (column, lanes(column))).filter(|&(_, lanes)| lanes != 0)
    }

    /// For each machine, the times of the vector that starts at `column`.
    #[inline(always)]
    pub(super) fn rows(&self, column: usize) -> std::slice::ChunksExact<'_, S::Cell> {
        self.times[column * (self.machines + 1)..][..self.machines * S::WIDTH].chunks_exact(S::WIDTH)
    }

    /// The total times of the vector that starts at `column`.
    #[inline(always)]
    pub(super) fn totals(&self, column: usize) -> &[S::Cell] {
        &self.times[column * (self.machines + 1) + self.machines * S::WIDTH..]
    }

    /// The step to a child, as a number that orders by parent and then by job.
    #[inline(always)]
    pub(super) fn pack(&self, parent: usize, column: usize, side: usize) -> u32 {
        (parent << self.parent_shift | self.jobs[column] << 1 | side) as u32
    }

    #[inline(always)]
    pub(super) fn unpack(&self, step: u32) -> Step {
        let (parent, rest) = (step >> self.parent_shift, step & ((1 << self.parent_shift) - 1));
        Step { parent: parent as usize, job: rest as usize >> 1, side: rest as usize & 1 }
    }

    /// Replaces the nodes by these children of theirs.
    #[inline(always)]
    pub(super) fn descend(&mut self, steps: Vec<u32>, pace: &mut Pace) -> Option<()> {
        let (old_words, words) = (self.words, self.jobs.len().div_ceil(WORD));
        let mut wanted = vec![0; words];
        self.spare.clear();
        for &step in &steps {
            pace.spend(words)?;
            let Step { parent, job, .. } = self.unpack(step);
            let column = usize::from(self.column_of[job]);
            let inherited = self.lacking[parent * old_words..][..words].iter().zip(&mut wanted).enumerate();
            self.spare.extend(inherited.map(|(word, (&lacking, wanted))| {
                let lacking = lacking & !(u32::from(word == column / WORD) << (column % WORD));
                *wanted |= lacking;
                lacking
            }));
        }
        mem::swap(&mut self.lacking, &mut self.spare);
        self.words = words;
        self.levels.push(steps);

        let unwanted =
            wanted.iter().enumerate().flat_map(|(word, &bits)| ones(!bits).map(move |bit| word * WORD + bit));
        let unwanted: Vec<usize> = unwanted.filter(|&column| column < self.jobs.len()).collect();
        for &column in unwanted.iter().rev() {
            pace.spend(self.lacking.len())?;
            self.drop_column(column);
        }
        Some(())
    }

    /// Moves the last column into the place of one that no node lacks.
    fn drop_column(&mut self, column: usize) {
        self.jobs.swap_remove(column);
        let Some(&moved) = self.jobs.get(column) else { return };
        let last = self.jobs.len();
        self.column_of[moved] = column as u16;
        for row in 0..=self.machines {
            let (from, to) = (self.cell(last, row), self.cell(column, row));
            self.times[to] = self.times[from];
        }
        for lacking in self.lacking.chunks_exact_mut(self.words) {
            let bit = lacking[last / WORD] >> (last % WORD) & 1;
            lacking[last / WORD] &= !(1 << (last % WORD));
            lacking[column / WORD] |= bit << (column % WORD);
        }
    }

    /// The jobs of `node`, in processing order.
    pub(super) fn sequence(&self, mut node: usize) -> Vec<Job> {
        let mut sides = [Vec::new(), Vec::new()];
        for level in self.levels.iter().rev() {
            let step = self.unpack(level[node]);
            sides[step.side].push(step.job);
            node = step.parent;
        }
        let [prefix, suffix] = sides;
        prefix.into_iter().rev().chain(suffix).collect()
    }
}
