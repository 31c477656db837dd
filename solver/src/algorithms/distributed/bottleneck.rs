//! The bottleneck assignment problem, in O(F³) where a search over all assignments takes O(F!).

use flowfleet_flowshop::Value;

/// A column for each row of a square matrix, no two the same, whose largest cost is least; of those,
/// the lexicographically first. `None` once `cancelled`.
pub(super) fn assign(costs: &[Vec<Value>], cancelled: impl Fn() -> bool) -> Option<Vec<usize>> {
    let mut row_of = vec![None; costs.len()];
    let mut threshold = 0;
    for row in 0..costs.len() {
        if cancelled() {
            return None;
        }
        threshold = add_row(costs, row, threshold, &mut row_of);
    }
    let mut column_of: Vec<usize> = (0..costs.len()).collect();
    column_of.sort_unstable_by_key(|&column| row_of[column]);
    for row in 0..costs.len() {
        if cancelled() {
            return None;
        }
        move_left(costs, row, threshold, &mut column_of);
    }
    Some(column_of)
}

/// Matches `row` along the augmenting path that raises `threshold` least, and returns the new one.
fn add_row(costs: &[Vec<Value>], row: usize, mut threshold: Value, row_of: &mut [Option<usize>]) -> Value {
    // For each column, the cheapest way in so far, and the column whose row would move there.
    let mut entries: Vec<(Value, Option<usize>)> = costs[row].iter().map(|&cost| (cost, None)).collect();
    let mut unreached: Vec<usize> = (0..costs.len()).collect();
    let mut column = loop {
        let rank = |column: usize| (entries[column].0.max(threshold), row_of[column].is_some());
        let nearest = (0..unreached.len()).min_by_key(|&index| rank(unreached[index]));
        let column = unreached.swap_remove(nearest.expect("some column is free"));
        threshold = threshold.max(entries[column].0);
        let Some(holder) = row_of[column] else { break column };
        for &next in &unreached {
            if costs[holder][next] < entries[next].0 {
                entries[next] = (costs[holder][next], Some(column));
            }
        }
    };
    while let Some(previous) = entries[column].1 {
        row_of[column] = row_of[previous];
        column = previous;
    }
    row_of[column] = Some(row);
    threshold
}

/// Gives `row` the first column that the rows after it can spare without passing `threshold`.
fn move_left(costs: &[Vec<Value>], row: usize, threshold: Value, column_of: &mut [usize]) {
    // Rows that can give up their column, each with the index here of the row whose column it then takes.
    let mut movable = vec![(row, 0)];
    let mut stuck: Vec<usize> = (row + 1..costs.len()).collect();
    let mut next = 0;
    while let Some(&(giver, _)) = movable.get(next) {
        let takers = stuck.extract_if(.., |&mut taker| costs[taker][column_of[giver]] <= threshold);
        movable.extend(takers.map(|taker| (taker, next)));
        next += 1;
    }
    let column = |index: usize| column_of[movable[index].0];
    let allowed = (0..movable.len()).filter(|&index| costs[row][column(index)] <= threshold);
    let mut index = allowed.min_by_key(|&index| column(index)).expect("the row can keep its column");
    while index > 0 {
        let (taker, giver) = movable[index];
        column_of.swap(taker, movable[giver].0);
        index = giver;
    }
}
