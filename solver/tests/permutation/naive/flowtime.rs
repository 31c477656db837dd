use flowfleet_flowshop::{Instance, Job, Objective, Value};

use super::{append, front, insertions, missing, sorted, times, value, without};

type Jobs = Vec<Job>;
type Pair = (usize, usize);

struct Naive<'a>(&'a Instance);

/// The heuristic of that name, where LR tries `starts` first jobs and at most `rounds` rounds follow it.
pub fn flowtime(instance: &Instance, name: &str, starts: usize, rounds: usize) -> Jobs {
    let naive = Naive(instance);
    let of = |name| flowtime(instance, name, starts, rounds);
    let all = missing(instance, &[]);
    let (forward, backward) = (forward(all.len()), backward(all.len()));
    match name {
        "rz" => naive.rz(naive.best((0..instance.machines()).map(|k| naive.weighted_order(k)))),
        "wy" => naive.wy(vec![], all),
        "fl" => naive.fl(sorted(instance, |job| instance.total_time(job))),
        "lr" => naive.lr(starts),
        "lr-fpe" => naive.best_swap(of("lr"), &forward),
        "lr-bpe" => naive.best_swap(of("lr"), &backward),
        "lr-fpe-s" => naive.each_swap(of("lr"), &forward),
        "lr-bpe-s" => naive.each_swap(of("lr"), &backward),
        "lr-fpe-r" => naive.restarting(of("lr"), &forward, swapped),
        "lr-bpe-r" => naive.restarting(of("lr"), &backward, swapped),
        "irz-rz" => naive.iterate(of("rz"), usize::MAX, |s| naive.rz(s)),
        "irz" => naive.iterate(of("lr"), rounds, |s| naive.rz(s)),
        "iwy" => naive.iterate(of("wy"), usize::MAX, |s| naive.wy(vec![s[0]], s)),
        "ifl" => naive.iterate(of("fl"), usize::MAX, |s| naive.fl(s)),
        "ech1" => naive.iterate(of("lr"), rounds, |s| naive.restarting(naive.rz(s), &forward, swapped)),
        "ech2" => naive.iterate(of("lr"), rounds, |s| naive.best_swap(naive.rz(s), &forward)),
        "ih7" => naive.best_swap(naive.rz(of("wy")), &forward),
        "ih7-fl" => naive.best_swap(naive.rz(of("fl")), &forward),
        "flr1" => naive.fl(naive.lr(1)),
        "flr2" => naive.restarting(naive.rz(of("flr1")), &forward, shifted),
        _ => panic!("`{name}` has no naive version"),
    }
}

fn forward(len: usize) -> Vec<Pair> {
    (0..len).flat_map(|a| (a + 1..len).map(move |b| (a, b))).collect()
}

fn backward(len: usize) -> Vec<Pair> {
    (0..len).rev().flat_map(|a| (0..a).rev().map(move |b| (a, b))).collect()
}

fn swapped(jobs: &[Job], (a, b): Pair) -> Jobs {
    let mut jobs = jobs.to_vec();
    jobs.swap(a, b);
    jobs
}

fn shifted(jobs: &[Job], (a, b): Pair) -> Jobs {
    let mut moved = without(jobs, jobs[a]);
    moved.insert(b, jobs[a]);
    moved
}

impl Naive<'_> {
    fn value(&self, jobs: &[Job]) -> Value {
        value(self.0, Objective::Flowtime, jobs)
    }

    fn best(&self, candidates: impl IntoIterator<Item = Jobs>) -> Jobs {
        candidates.into_iter().min_by_key(|jobs| self.value(jobs)).unwrap()
    }

    /// `jobs`, unless a candidate is strictly better.
    fn improve(&self, jobs: &[Job], candidates: impl IntoIterator<Item = Jobs>) -> Jobs {
        self.best([jobs.to_vec()].into_iter().chain(candidates))
    }

    fn weighted_order(&self, k: usize) -> Jobs {
        let machines = self.0.machines();
        let weighted = |job, i| (machines - i) as Value * Value::from(self.0.time(job, i));
        sorted(self.0, |job| (k..machines).map(|i| weighted(job, i)).sum::<Value>())
    }

    fn rz(&self, jobs: Jobs) -> Jobs {
        jobs.iter().fold(jobs.clone(), |s, &job| self.improve(&s, insertions(&without(&s, job), job)))
    }

    fn best_swap(&self, jobs: Jobs, scan: &[Pair]) -> Jobs {
        self.improve(&jobs, scan.iter().map(|&pair| swapped(&jobs, pair)))
    }

    fn each_swap(&self, jobs: Jobs, scan: &[Pair]) -> Jobs {
        scan.iter().fold(jobs, |s, &pair| self.improve(&s, [swapped(&s, pair)]))
    }

    fn restarting(&self, jobs: Jobs, scan: &[Pair], apply: fn(&[Job], Pair) -> Jobs) -> Jobs {
        self.iterate(jobs, usize::MAX, |s| {
            let now = self.value(&s);
            scan.iter().map(|&pair| apply(&s, pair)).find(|moved| self.value(moved) < now).unwrap_or(s)
        })
    }

    fn wy(&self, mut jobs: Jobs, order: Jobs) -> Jobs {
        while jobs.len() < order.len() {
            jobs = self
                .best(order.iter().filter(|job| !jobs.contains(job)).flat_map(|&job| insertions(&jobs, job)));
        }
        jobs
    }

    fn fl(&self, order: Jobs) -> Jobs {
        order
            .iter()
            .fold(vec![], |s, &job| self.best_swap(self.best(insertions(&s, job)), &forward(s.len() + 1)))
    }

    fn iterate(&self, mut jobs: Jobs, most: usize, step: impl Fn(Jobs) -> Jobs) -> Jobs {
        for _ in 0..most {
            let next = step(jobs.clone());
            if self.value(&next) >= self.value(&jobs) {
                break;
            }
            jobs = next;
        }
        jobs
    }

    /// The unplaced jobs by LR's index.
    fn ranked(&self, placed: &[Job]) -> Jobs {
        let (instance, unplaced) = (self.0, missing(self.0, placed));
        let [n, m, k] = [instance.jobs(), instance.machines(), placed.len()].map(|count| count as f64);
        let f = front(instance, placed);
        let key = |job| {
            let (g, others) = (append(&f, times(instance, job)), without(&unplaced, job));
            let (mut idle, mut h) = (0.0, 0.0_f64);
            for i in 0..f.len() {
                let wait = if i == 0 { 0 } else { g[i - 1].saturating_sub(f[i]) };
                idle += wait as f64 * m / (i as f64 + 1.0 + k * (m - i as f64 - 1.0) / (n - 2.0).max(1.0));
                let load: f64 = others.iter().map(|&other| f64::from(instance.time(other, i))).sum();
                h = h.max(g[i] as f64) + load / others.len().max(1) as f64;
            }
            ((n - k - 2.0) * idle + g[f.len() - 1] as f64 + h, idle, job)
        };
        let mut keys: Vec<_> = unplaced.iter().map(|&job| key(job)).collect();
        keys.sort_by(|a, b| a.partial_cmp(b).unwrap());
        keys.into_iter().map(|key| key.2).collect()
    }

    fn lr(&self, starts: usize) -> Jobs {
        self.best(self.ranked(&[]).into_iter().take(starts).map(|first| {
            let mut jobs = vec![first];
            while let Some(&next) = self.ranked(&jobs).first() {
                jobs.push(next);
            }
            jobs
        }))
    }
}
