use flowfleet_flowshop::{Instance, Job, Objective, Value};

use super::{append, front, missing, times, value};

#[derive(Clone, Default)]
struct Node {
    /// The prefix, and the suffix from its end.
    sides: [Vec<Job>; 2],
    bound: Value,
    guide: f64,
}

struct Pass<'a> {
    instance: &'a Instance,
    upper: Value,
    gap: bool,
}

/// The best sequence of at most that many passes.
pub fn ibs(instance: &Instance, objective: Objective, gap: bool, passes: usize) -> Vec<Job> {
    let (mut best, mut upper) = (vec![], Value::MAX);
    for width in (0..passes).map(|pass| 1 << pass) {
        let (pass, mut beam) = (Pass { instance, upper, gap }, vec![Node::default()]);
        for _ in 0..instance.jobs() {
            let children = beam.iter().flat_map(|node| match objective {
                Objective::Makespan => pass.makespan_children(node),
                Objective::Flowtime => pass.children(node, 0, Pass::rate_flowtime),
            });
            beam = children.collect();
            beam.sort_by(|a, b| a.guide.total_cmp(&b.guide));
            beam.truncate(width);
        }
        for Node { sides: [prefix, suffix], .. } in beam {
            let jobs: Vec<Job> = prefix.into_iter().chain(suffix.into_iter().rev()).collect();
            if value(instance, objective, &jobs) < upper {
                (upper, best) = (value(instance, objective, &jobs), jobs);
            }
        }
    }
    best
}

impl Pass<'_> {
    fn load(&self, jobs: &[Job], machine: usize) -> Value {
        jobs.iter().map(|&job| Value::from(self.instance.time(job, machine))).sum()
    }

    fn children(&self, node: &Node, side: usize, rate: fn(&Self, &mut Node, usize)) -> Vec<Node> {
        let children = missing(self.instance, &node.sides.concat()).into_iter().map(|job| {
            let mut child = node.clone();
            child.sides[side].push(job);
            rate(self, &mut child, side);
            child
        });
        children.filter(|child| child.bound < self.upper).collect()
    }

    fn rate_flowtime(&self, node: &mut Node, side: usize) {
        let (instance, jobs) = (self.instance, &node.sides[side]);
        let idle: Value =
            front(instance, jobs).iter().enumerate().map(|(i, end)| end - self.load(jobs, i)).sum();
        node.bound = value(instance, Objective::Flowtime, jobs);
        node.guide = (instance.machines() as Value * node.bound
            + (instance.jobs() - jobs.len()) as Value * idle) as f64;
    }

    fn makespan_children(&self, node: &Node) -> Vec<Node> {
        let sides = [0, 1].map(|side| self.children(node, side, Self::rate_makespan));
        let looseness = |children: &Vec<Node>| {
            (children.len(), Value::MAX - children.iter().map(|child| child.bound).sum::<Value>())
        };
        sides.into_iter().min_by_key(looseness).unwrap()
    }

    fn rate_makespan(&self, node: &mut Node, side: usize) {
        let (instance, m) = (self.instance, self.instance.machines());
        let reversed = |front: Vec<Value>, &job: &Job| append(&front, times(instance, job).rev());
        let mut fronts = [front(instance, &node.sides[0]), node.sides[1].iter().fold(vec![0; m], reversed)];
        fronts[1].reverse();
        let unplaced = missing(instance, &node.sides.concat());
        node.bound = (0..m)
            .map(|i| fronts[0][i] + self.load(&unplaced, i) + fronts[1][i])
            .fold(node.bound, Value::max);

        // Rounding decides near ties, so the shares add up in the solver's precision and order.
        let share = |side: usize, i: usize| {
            (fronts[side][i] - self.load(&node.sides[side], i)) as f32 / fronts[side][i].max(1) as f32
        };
        let grown = (0..m).map(|i| share(side, if side == 0 { i } else { m - 1 - i }));
        let idle = f64::from((0..m).map(|i| share(1 - side, i)).chain(grown).sum::<f32>());
        let (bound, upper) = (node.bound as f64, self.upper as f64);
        let (alpha, gap) =
            ((instance.jobs() - unplaced.len()) as f64 / instance.jobs() as f64, (upper - bound) / upper);
        node.guide = match self.gap {
            true if self.upper == Value::MAX => bound,
            _ if node.sides.iter().any(Vec::is_empty) => f64::INFINITY,
            true => bound / gap + idle * gap,
            false => alpha * bound + (1.0 - alpha) * idle * bound,
        };
    }
}
