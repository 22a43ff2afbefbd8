"""Random tiny timetables and settings, drawn from a seed so that they are varied."""

import math
from dataclasses import replace
from itertools import permutations

import numpy as np
from hypothesis import strategies

from tests.builders import make_deadheads
from vsp_core import Settings
from vsp_core.model.timetable import Link, Place, RouteRule, Timetable, Trip, VehicleType

seeds = strategies.integers(0, 2**32)
RULES = {
    "breaks": [["30@09:00-11:00"], ["20@08:00-09:30", "40@10:00-12:00"]],
    "max_span": [3, 4.5, 6],
    "max_driving": [1.75, 2.5],
    "driving_break": ["30/1", "30/1.5", "45/1.25", "20/0.75"],
    "max_km": [60, 90, 130],
    "max_deadhead": [0, 20],
    "any_depot": [True],
    "park": [0, 20, 60],
    "delta": [3, 40.5],
    "kappa": [15, 200],
}


def random_timetable(random, trips=6, capacity=False, types=False, hours=7, depots=None):
    names = "ABC"[: random.randint(depots or 1, 3)]
    depots = random.sample(names, random.randint(0, len(names)) if depots is None else depots)
    limits = [None, 0, 1, 2, 3] if capacity else [None]
    places = tuple(
        Place(
            name,
            is_depot=name in depots,
            capacity=random.choice(limits) if name in depots else None,
        )
        for name in names
    )
    minutes = [[random.choice([0, 10, 10, 20, 20, 30, 45, math.inf]) for _ in names] for _ in names]
    seconds = 60 * np.array(minutes, float)
    np.fill_diagonal(seconds, 0)
    kinds = tuple(
        VehicleType(
            name,
            random.choice([None, None, 1, 2]),
            random.choice([1, 0.5, 2]),
            random.choice([None, 80]),
        )
        for name in ("big", "small")
        if types
    )
    graded = random.random() < 0.25

    def trip(number):
        departure = 6 * 3600 + 1200 * random.randrange(3 * hours)
        return Trip(
            id=f"T{number}",
            route=random.choice("123"),
            origin=random.choice(names),
            destination=random.choice(names),
            departure=departure,
            arrival=departure + 60 * random.choice([0, 20, 20, 30, 40, 60, 95]),
            km=random.choice([5, 12.5, 20, 33]),
            importance=random.choice([1, 2, 4.5]) if graded else None,
            layover=random.choice([0, 0, 0, 600]),
            vehicle_types=random.choice([(), (), ("big",), ("small",)]) if types else (),
        )

    count = random.randint(max(1, trips - 3), trips)
    return Timetable(tuple(map(trip, range(count))), places, make_deadheads(seconds), kinds)


def with_random_today(random, timetable):
    """Give each trip a duty of today's, which need not be drivable, and its delay."""

    def dressed(trip):
        overrun, spread = random.choice([0, 0, -4, 6.5]), random.choice([0, 2, 9])
        return replace(trip, overrun=overrun, spread=spread, current_duty=random.choice("XYZ"))

    return replace(timetable, trips=tuple(map(dressed, timetable.trips)))


def with_random_links(random, timetable):
    """Give pairs of trips their own costs, bar some, and require a few."""
    pairs = [(a.id, b.id) for a, b in permutations(timetable.trips, 2) if a.arrival <= b.departure]
    links, has_next, has_previous = [], set(), set()
    for before, after in random.sample(pairs, min(len(pairs), random.randint(1, 9))):
        kind = random.choice(["price", "price", "price", "avoid", "avoid", "keep"])
        if kind == "keep":
            before, after = random.choice([(before, after)] * 3 + [(None, after), (before, None)])
            if before in has_next or after in has_previous:
                continue
            has_next |= {before} - {None}
            has_previous |= {after} - {None}
        links.append(Link(before, after, kind, random.choice([0.5, 15, 400]) * (kind == "price")))
    return replace(timetable, links=tuple(links))


def with_random_route_rules(random, timetable):
    """Put some routes in groups, and keep some to a few depots."""
    depots = [depot.id for depot in timetable.depots]

    def rule(route):
        own = random.sample(depots, random.randint(0, len(depots)))
        return RouteRule(route, random.choice([None, "north", "south"]), tuple(sorted(own)))

    return replace(
        timetable, route_rules=tuple(map(rule, random.sample("123", random.randint(1, 3))))
    )


def random_settings(random, rules=(), **fixed):
    chosen = {
        "alpha": random.choice([0, 1, 0.25]),
        "beta": random.choice([None, None, 0, 40, 300.5]),
        "lambda_": random.choice([0, 10, 70]),
        "mu": random.choice([0, 1.5, 10]),
        "omega": random.choice([0, 0.5, 20]),
        "pull_deadheads": random.random() < 0.8,
        "link_deadheads": random.random() < 0.7,
        "layover": random.choice([0, 0, 10]),
        "effort": "quick",
    }
    return Settings(
        **chosen | {name: random.choice(RULES[name]) for name in rules if name in RULES} | fixed
    )
