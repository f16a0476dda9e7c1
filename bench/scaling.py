#!/usr/bin/env python3
"""scaling.py TAUTEN [GOAL...]: measures Tauten against itself, with more data, more threads and more shards.
With some goals of growth.clp, it measures only their growth."""
import contextlib
import shutil
import sys
import tempfile
from pathlib import Path

from process import Usage, measure, print_heading, print_row

GOALS = str(Path(__file__).with_name("scaling.clp"))
GROWTH_GOALS = str(Path(__file__).resolve().with_name("growth.clp"))
GROWTH_SECONDS = 60

# The smaller size for each goal of growth.clp. The larger is ten times that.
GROWTH_SIZES = {
    "dif_of_lists": 20_000, "dif_of_growing_lists": 20_000,
    "when_ground": 20_000, "when_decidable": 20_000, "when_conjunction": 20_000,
    "clpq_infimum": 2_000, "clpq_shift": 2_000, "clpq_conflict": 200,
    "chr_fraction_keys": 20_000, "chr_long_keys": 5_000, "chr_late_keys": 20_000,
    "chr_aliases": 20_000, "chr_aliases_newest_first": 20_000, "chr_find": 20_000,
    "abolish_tables": 20_000, "store_constrained": 20_000, "table_rows": 6_000,
    "csv_oneof": 20_000, "csv_columns": 10_000, "csv_first_row": 70_000, "csv_long_cell": 200_000,
    "json_records": 80_000, "json_output": 60_000, "gantt_lanes": 2_000, "gantt_overlaps": 2_000,
}


def usage(argv: list[str], runs: int = 3, weigh: bool = False) -> Usage:
    return measure(argv, runs, 300, {}, weigh) or sys.exit(f"{argv} took too long")


def check(tauten: str, goal: str, files: tuple[str, ...] = (), runs: int = 3, weigh: bool = False) -> Usage:
    done = usage([tauten, GOALS, *files, "-g", f"holds({goal})"], runs, weigh)
    return done if done.output == "yes\n" else sys.exit(f"{goal} does not hold")


def facts(tauten: str, count: int) -> Usage:
    with tempfile.NamedTemporaryFile("w", suffix=".clp") as file:
        file.writelines(f"edge({number}, town{number % 1000}, {number * 7 % 101}).\n" for number in range(count))
        file.flush()
        return check(tauten, f"edge({count - 1}, _, _)", (file.name,), weigh=True)


def growth_of(tauten: str, goal: str, size: int) -> Usage | None:
    argv = [str(Path(shutil.which(tauten) or tauten).resolve()), GROWTH_GOALS, "-g", f"{goal}({size}), writeln(yes)"]
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        done = measure(argv, 3, GROWTH_SECONDS, {}, weigh=True)
    return done if done is None or done.output == "yes\n" else sys.exit(f"{goal}({size}) does not hold")


def growth(tauten: str, goals: list[str]) -> None:
    print_heading("goal", "size", "at that size", "at ten times", "time")
    for goal in goals:
        size = GROWTH_SIZES[goal]
        small, large = (growth_of(tauten, goal, each) for each in (size, 10 * size))
        figures = (f"{done.seconds:.2f} s, {done.megabytes:.0f} MB" if done else f">{GROWTH_SECONDS} s"
                   for done in (small, large))
        print_row(f"`{goal}`", f"{size:,}", *figures, f"{large.seconds / small.seconds:.1f}x" if small and large else "")


def main(tauten: str) -> None:
    print_heading("growth", "100,000", "1,000,000", "time", "memory")
    sizes = (100_000, 1_000_000)
    for name, (small, large) in {"constraints": [check(tauten, f"post({size})", weigh=True) for size in sizes],
                                 "comprehension": [check(tauten, f"comprehension({size})", weigh=True) for size in sizes],
                                 "facts": [facts(tauten, size) for size in sizes]}.items():
        print_row(name, *(f"{done.seconds:.2f} s, {done.megabytes:.0f} MB" for done in (small, large)),
                  f"{large.seconds / small.seconds:.1f}x", f"{large.megabytes / small.megabytes:.1f}x")

    growth(tauten, list(GROWTH_SIZES))

    print_heading("threads", "1", "2", "speed-up")
    for model in ("queens", "golomb", "roots", "optimum"):
        one, two = (check(tauten, f"search({model}, [threads({count})])").seconds for count in (1, 2))
        print_row(model, f"{one:.2f}", f"{two:.2f}", f"{one / two:.2f}x")

    print_heading("64 shards", "largest / mean", "smallest / mean", "all / one search")
    for model in ("queens", "golomb"):
        print_row(model, *usage([tauten, GOALS, "-g", f"evenness({model})"], runs=1).output.split())

    print_heading("engine", "figure")
    plain, constrained = (check(tauten, f"{loop}(30000000)").seconds for loop in ("count_down", "constrain_down"))
    print_row("a loop with `#=` and `#>` on known values, against `is` and `>`", f"{constrained / plain:.1f}x the time")
    peak = check(tauten, "churn(100000000, _)", runs=1, weigh=True).megabytes
    print_row("100 million steps that build and drop terms", f"{peak:.0f} MB")
    if shutil.which("swipl"):
        own, peer = (usage(argv, runs=51).seconds for argv in ([tauten, "-g", "true"], ["swipl", "-g", "true", "-t", "halt"]))
        print_row("start-up, against `swipl -g true -t halt`", f"{own / peer:.2f}x the time")


if __name__ == "__main__":
    if len(sys.argv) < 2 or not GROWTH_SIZES.keys() >= set(sys.argv[2:]):
        sys.exit(__doc__)
    elif len(sys.argv) == 2:
        main(sys.argv[1])
    else:
        growth(sys.argv[1], sys.argv[2:])
