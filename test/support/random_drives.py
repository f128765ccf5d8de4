"""Seeded random traffic. `python -m benchmarks.drives` runs a campaign of it."""

import random

from support.driving import BAD, BOXER, GOOD, STRETCH, Drive
from support.floors import comb, grid, horseshoe, robot, warehouse

from ltlpsi_executor.navigation.base import Base

KINDS = [(0.25, Base(0.3)), (0.25, STRETCH), (0.15, Base(0.6, acceleration=0.8)), (0.35, Base(0.2))]


def random_walks(world_map, robots, rng, moves):
    scripts = {}
    for each in robots:
        region, script = each.start, []
        for _ in range(rng.randint(*moves)):
            region = rng.choice(sorted(world_map.exits(region, each.radius)))
            script += [region, *([rng.uniform(1, 8)] if rng.random() < 0.2 else [])]
        scripts[each.name] = script
    return scripts


def random_drive(seed):
    """Up to 8 robots of mixed kinds on random walks. One may be a Boxer, or else have no pilot at all."""
    rng = random.Random(seed)
    turned = rng.choice([0.0, rng.uniform(0, 6.3)])
    world_map = rng.choice(
        [
            warehouse,
            lambda: comb(rng.uniform(1.7, 2.4), turned),
            lambda: grid(2, 1, rng.uniform(4, 6), rng.uniform(3, 5), rng.uniform(1.2, 2.4), turned),
            lambda: grid(2, 2, rng.uniform(3.5, 5), rng.uniform(3, 4), 1.2, turned),
            lambda: horseshoe(rng.uniform(1.6, 2.2), turned),
        ]
    )()
    places = rng.sample(sorted(world_map.regions) * 3, rng.randint(3, min(8, 2 * len(world_map.regions) + 2)))
    robots, bases = [], {}
    for index, start in enumerate(places):
        radius, base = (0.55, BOXER) if index == 0 and rng.random() < 0.4 else rng.choice(KINDS)
        robots.append(robot(f"r{index}", start, radius=radius, speed=base.speed))
        bases[f"r{index}"] = base
    scripts = random_walks(world_map, robots, rng, (0, 5))
    if bases["r0"] is not BOXER and rng.random() < 0.5:
        del scripts["r0"]
    return Drive(world_map, robots, scripts, bases, rng.choice([GOOD, BAD]), seed)
