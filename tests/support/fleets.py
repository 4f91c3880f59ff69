"""Files of units, and the scores that are written for them."""

import csv
import random


def write_units(path, model, columns, count, ages=(), seed=0):
    """Random findings, some of them impossible. Gives each unit's findings and age."""
    rng, units = random.Random(seed), []
    with path.open("w", newline="", encoding="utf-8") as file:
        rows = csv.writer(file)
        rows.writerow(["Serial", *["Age (hours)"] * bool(ages), *columns])
        for number in range(count):
            seen = {n: rng.choice(model.nodes[n].states) for n in columns if rng.random() < 0.6}
            age = rng.choice(ages) if ages else None
            rows.writerow([f"U{number}", *[age] * bool(ages), *(seen.get(n, "") for n in columns)])
            units.append((seen, age))
    return units


def read_scores(path):
    with path.open(newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))
