#!/usr/bin/env python3
"""scaling.py TAUTEN: measures Tauten against itself, with more data, more threads and more shards."""
import shutil
import sys
import tempfile
from pathlib import Path

from process import Usage, measure, print_heading, print_row

GOALS = str(Path(__file__).with_name("scaling.clp"))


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


def main(tauten: str) -> None:
    print_heading("growth", "100,000", "1,000,000", "time", "memory")
    sizes = (100_000, 1_000_000)
    for name, (small, large) in {"constraints": [check(tauten, f"post({size})", weigh=True) for size in sizes],
                                 "comprehension": [check(tauten, f"comprehension({size})", weigh=True) for size in sizes],
                                 "facts": [facts(tauten, size) for size in sizes]}.items():
        print_row(name, *(f"{done.seconds:.2f} s, {done.megabytes:.0f} MB" for done in (small, large)),
                  f"{large.seconds / small.seconds:.1f}x", f"{large.megabytes / small.megabytes:.1f}x")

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
    main(sys.argv[1]) if len(sys.argv) == 2 else sys.exit(__doc__)
