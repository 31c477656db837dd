"""Simulated annealing for the distributed flowshop, as an external solver for flowfleet.

Usage: annealer.py INSTANCE SEED LIMIT_MS OBJECTIVE HEAT
"""

import json
import math
import random
import sys
import time
from pathlib import Path

Times = list[list[int]]  # A row for each job.
Schedule = list[list[int]]  # The jobs of each factory, from 0.


def read_instance(path: Path) -> tuple[Times, int]:
    """Reads `n m`, the number of factories, and for each job m pairs of machine and time."""
    jobs, machines, factories, *pairs = map(int, path.read_text().split())
    times = pairs[1::2]
    return [
        times[job * machines : (job + 1) * machines] for job in range(jobs)
    ], factories


def evaluate(times: Times, schedule: Schedule, objective: str) -> int:
    completions = []
    for sequence in schedule:
        free_at = [0] * len(times[0])
        for job in sequence:
            end = 0
            for machine, duration in enumerate(times[job]):
                end = free_at[machine] = max(end, free_at[machine]) + duration
            completions.append(end)
    return max(completions) if objective == "makespan" else sum(completions)


def move_one_job(schedule: Schedule) -> Schedule:
    moved = [sequence.copy() for sequence in schedule]
    source = random.choice([sequence for sequence in moved if sequence])
    job = source.pop(random.randrange(len(source)))
    target = random.choice(moved)
    target.insert(random.randint(0, len(target)), job)
    return moved


def report(schedule: Schedule, iterations: int) -> None:
    numbered_from_1 = [[job + 1 for job in sequence] for sequence in schedule]
    # Without the flush, whatever is still in the buffer is lost if the program is killed.
    print(
        json.dumps({"schedule": numbered_from_1, "iterations": iterations}), flush=True
    )


def main() -> None:
    path, seed, limit_ms, objective, heat = sys.argv[1:]
    random.seed(int(seed))
    times, factories = read_instance(Path(path))
    temperature = float(heat) * sum(map(sum, times)) / (len(times) * len(times[0]))

    best = current = [
        list(range(first, len(times), factories)) for first in range(factories)
    ]
    best_value = current_value = evaluate(times, current, objective)
    iterations = 0
    report(best, iterations)
    # The limit is CPU time since the process began, which is what process_time() measures.
    while time.process_time() * 1000 < int(limit_ms):
        iterations += 1
        candidate = move_one_job(current)
        value = evaluate(times, candidate, objective)
        if value <= current_value - temperature * math.log(1 - random.random()):
            current, current_value = candidate, value
        if value < best_value:
            best, best_value = candidate, value
            report(best, iterations)
    report(best, iterations)


if __name__ == "__main__":
    main()
