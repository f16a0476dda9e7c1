#!/usr/bin/env python3
"""Writes the random data of the models in this folder, into the .clp and the .mzn of each.

The data stands between the lines `% data` and `% end`. It is seeded, so the files do not change.
"""
import random
import re
from collections.abc import Callable
from pathlib import Path

Matrix = list[list[int]]
Data = dict[str, list[int] | Matrix]


def knapsack(rng: random.Random) -> Data:
    weights = [[rng.randint(10, 99) for _ in range(25)] for _ in range(3)]
    values = [sum(column) // 3 + rng.randint(0, 30) for column in zip(*weights)]
    return {"weights": weights, "limits": [sum(row) // 2 for row in weights], "values": values}


def colouring(rng: random.Random) -> Data:
    return {"edges": [[a, b] for a in range(1, 56) for b in range(1, a) if rng.random() < 0.28]}


def routing(rng: random.Random) -> Data:
    towns = [complex(rng.randint(0, 99), rng.randint(0, 99)) for _ in range(16)]
    return {"distances": [[round(abs(a - b)) for b in towns] for a in towns]}


def tables(rng: random.Random) -> Data:
    rows = [[a, b, c] for a in range(1, 9) for b in range(1, 9) for c in range(1, 9) if rng.random() < 0.43]
    return {"rows": rows, "scopes": [rng.sample(range(1, 25), 3) for _ in range(54)]}


def sudoku(rng: random.Random) -> Data:
    def grid() -> list[int]:
        digits = rng.sample(range(1, 10), 9)
        rows, columns = ([3 * band + k for band in rng.sample(range(3), 3) for k in rng.sample(range(3), 3)] for _ in "rc")
        given = set(rng.sample(range(81), 27))
        cells = (digits[(3 * (r % 3) + r // 3 + c) % 9] for r in rows for c in columns)
        return [cell if place in given else 0 for place, cell in enumerate(cells)]

    return {"grids": [grid() for _ in range(100)]}


def project(rng: random.Random) -> Data:
    return {"durations": [rng.randint(2, 9) for _ in range(10)], "usages": [rng.randint(1, 5) for _ in range(10)]}


def job_shop(rng: random.Random) -> Data:
    return {"machines": [rng.sample(range(1, 11), 10) for _ in range(10)],
            "durations": [[rng.randint(2, 99) for _ in range(10)] for _ in range(10)]}


def as_prolog(name: str, value: list[int] | Matrix) -> str:
    return f"{name}({value}).".replace(" ", "").replace("],", "],\n    " if len(str(value[0])) > 20 else "],")


def as_minizinc(name: str, value: list[int] | Matrix) -> str:
    if isinstance(value[0], int):
        return f"array[int] of int: {name} = {value};"
    return f"array[int, int] of int: {name} = [|{'|'.join(str(row)[1:-1].replace(' ', '') for row in value)}|];"


MODELS: dict[str, Callable[[random.Random], Data]] = {
    "colouring": colouring, "knapsack": knapsack, "project": project, "routing": routing, "sudoku": sudoku,
    "tables": tables, "job_shop_1": job_shop, "job_shop_2": job_shop, "job_shop_3": job_shop,
}

for model, make in MODELS.items():
    data = make(random.Random(model))
    for suffix, spell in ((".clp", as_prolog), (".mzn", as_minizinc)):
        path = Path(__file__).with_name(model + suffix)
        if path.exists():
            block = "% data\n" + "".join(spell(name, value) + "\n" for name, value in data.items()) + "% end"
            path.write_text(re.sub(r"% data\n.*% end", lambda _: block, path.read_text(), flags=re.S))
