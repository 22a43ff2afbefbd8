"""Try every schedule of a tiny timetable. Written from the model's definition, sharing no code."""

import math
from collections import Counter
from functools import cache
from itertools import pairwise, product
from statistics import NormalDist


def costs_by_fleet(timetable, settings, beta):
    """Return the least total cost for each number of buses that has a schedule."""
    best, options = {}, {}
    total_km = sum(trip.km for trip in timetable.trips)
    for chains in _partitions(timetable, settings, list(timetable.trips)):
        for chain in chains:
            if chain not in options:
                options[chain] = list(_ways_to_run(timetable, settings, beta, chain))
        uneven = sum(abs(sum(t.km for t in chain) - total_km / len(chains)) for chain in chains)
        for ways in product(*(options[chain] for chain in chains)):
            cost = sum(way[0] for way in ways) + settings.mu * uneven
            if cost < best.get(len(chains), math.inf) and _fleet_fits(timetable, ways):
                best[len(chains)] = cost
    return best


def _partitions(timetable, settings, trips):
    """Put the last trip at every position of every partition of the others."""

    def arrangements(count):
        if not count:
            yield ()
            return
        trip = trips[count - 1]
        for chains in arrangements(count - 1):
            yield (*chains, (trip,))
            for number, chain in enumerate(chains):
                for at in range(len(chain) + 1):
                    longer = (*chain[:at], trip, *chain[at:])
                    if all(a.arrival <= b.departure for a, b in pairwise(longer)):
                        yield (*chains[:number], longer, *chains[number + 1 :])

    return arrangements(len(trips))


def _run(timetable, origin, destination):
    """Return minutes and km."""
    if origin is None or destination is None or origin == destination:
        return 0, 0
    ids = [place.id for place in timetable.places]
    pair = ids.index(origin), ids.index(destination)
    return timetable.deadheads.seconds[pair] / 60, timetable.deadheads.km[pair]


def _todays_successors(timetable):
    in_order = sorted(timetable.trips, key=lambda trip: (trip.departure, trip.arrival))
    duties = {trip.current_duty for trip in in_order} - {None}
    blocks = ([trip.id for trip in in_order if trip.current_duty == duty] for duty in duties)
    return {a: b for block in blocks for a, b in pairwise(block)}


def knock_on(trip, slack):
    """The mean of max(0, overrun - slack), for a normal overrun."""
    if not trip.spread:
        return max(0, (trip.overrun or 0) - slack)
    z = (slack - trip.overrun) / trip.spread
    return trip.spread * (NormalDist().pdf(z) - z * (1 - NormalDist().cdf(z)))


def _connections(timetable, settings, a, b, layover):
    """Yield the cost, the empty km and the times standing of each way from one trip to the next."""
    gap, depots = (b.departure - a.arrival) / 60, [p.id for p in timetable.places if p.is_depot]
    paid = math.inf if settings.park is None else settings.park

    def price(minutes, most_idle):
        idle, delay = min(gap - minutes, most_idle), knock_on(a, gap - minutes)
        return settings.alpha * idle + settings.omega * minutes + settings.delta * delay

    minutes, km = _run(timetable, a.destination, b.origin)
    if (
        gap - minutes >= layover
        and (a.destination == b.origin or settings.link_deadheads)
        and (settings.max_deadhead is None or minutes <= settings.max_deadhead)
    ):
        stands = [(a.arrival, b.departure - 60 * minutes), (a.arrival + 60 * minutes, b.departure)]
        yield price(minutes, math.inf if depots else paid), km, stands
    for depot in depots if settings.park is not None else ():
        (back, back_km), (out, out_km) = (
            _run(timetable, a.destination, depot),
            _run(timetable, depot, b.origin),
        )
        if gap - back - out >= layover and (
            settings.pull_deadheads or a.destination == depot == b.origin
        ):
            stay = a.arrival + 60 * back, b.departure - 60 * out
            yield price(back + out, paid), back_km + out_km, [stay]


def _ways_to_run(timetable, settings, beta, chain):
    """Yield the cost, the two depots and the type of each valid duty of these trips."""
    cost, km, stands, waits = 0, sum(trip.km for trip in chain), [], []
    ids = [None, *(trip.id for trip in chain), None]
    kept = {(link.from_trip, link.to_trip) for link in timetable.links if link.kind == "keep"}
    for link in timetable.links:
        is_made = (link.from_trip, link.to_trip) in pairwise(ids)
        is_touched = {link.from_trip, link.to_trip} & set(ids[1:-1])
        if (link.kind == "avoid" and is_made) or (
            link.kind == "keep" and is_touched and not is_made
        ):
            return
        cost += link.cost * is_made
    rules = [next((r for r in timetable.route_rules if r.route == t.route), None) for t in chain]
    if any(a and b and a.group and b.group and a.group != b.group for a, b in pairwise(rules)):
        return
    today = _todays_successors(timetable)
    cost += settings.kappa * sum(today.get(a, b) != b for a, b in pairwise(ids[1:]))
    for a, b in pairwise(chain):
        layover = 0 if (a.id, b.id) in kept else max(settings.layover, a.layover / 60)
        if not (ways := list(_connections(timetable, settings, a, b, layover))):
            return
        price, distance, standing = min(ways, key=lambda way: round(way[0], 8))
        change = a.route != b.route if a.importance is None else abs(a.importance - b.importance)
        cost += price + settings.lambda_ * change
        km += distance
        stands += standing
        waits.append(_placings(settings, standing))
    first, last = chain[0], chain[-1]
    for rest in settings.breaks:
        longest = max((min(b, rest.closes) - max(a, rest.opens) for a, b in stands), default=0)
        if first.departure < rest.opens and last.arrival > rest.closes and longest < rest.seconds:
            return

    depots = [place.id for place in timetable.places if place.is_depot] or [None]
    for start, end, kind in product(depots, depots, timetable.vehicle_types or [None]):
        (out, out_km), (back, back_km) = (
            _run(timetable, start, first.origin),
            _run(timetable, last.destination, end),
        )
        ranges = [settings.max_km, kind and kind.max_km]
        hours = (last.arrival - first.departure) / 3600 + (out + back) / 60
        if (
            (start == end or settings.any_depot)
            and math.isfinite(out + back)
            and (
                settings.pull_deadheads
                or start is None
                or (start, end) == (first.origin, last.destination)
            )
            and all(not trip.vehicle_types or kind.id in trip.vehicle_types for trip in chain)
            and all(not (rule and rule.depots) or start in rule.depots for rule in rules)
            and all(most is None or km + out_km + back_km <= most for most in ranges)
            and (settings.max_span is None or hours <= settings.max_span + 1e-9)
            and any(
                keeps_hours(settings, _drives(chain, 60 * out, placed, 60 * back))
                for placed in product(*waits)
            )
        ):
            bus = beta * (kind.cost_factor if kind else 1)
            yield cost + settings.omega * (out + back) + bus, start, end, kind


def _placings(settings, stands):
    """Return each way to place a link's one pause, as its start and its end."""
    if settings.driving_break is None:
        return stands[:1]
    fits = [
        [min(end, rest.closes) - max(start, rest.opens) >= rest.seconds for start, end in stands]
        for rest in settings.breaks
    ]
    return stands[:1] if [True, False] in fits else stands[1:] if [False, True] in fits else stands


def _drives(chain, out, pauses, back):
    drives = [(chain[0].departure - out, chain[0].departure, False)]
    for trip, following, pause in zip(chain, [*chain[1:], None], [*pauses, None], strict=True):
        drives.append((trip.departure, trip.arrival, True))
        if following:
            drives += [(trip.arrival, pause[0], False), (pause[1], following.departure, False)]
    drives.append((chain[-1].arrival, chain[-1].arrival + back, False))
    return [(start, end, is_trip) for start, end, is_trip in drives if is_trip or end > start]


def keeps_hours(settings, drives):
    """Each drive is its start, its end, and whether it is a trip."""
    if sum(end - start for start, end, _ in drives) > 3600 * (settings.max_driving or math.inf):
        return False
    if not (rule := settings.driving_break):
        return True
    stint, pauses = [], 0
    for drive, following in zip(drives, [*drives[1:], None], strict=True):
        stint.append(drive)
        gap = following[0] - drive[1] if following else math.inf
        gap = gap if gap >= 60 * settings.least_pause else 0
        if (driven := sum(end - start for start, end, _ in stint)) > rule.driving:
            is_one_trip = drive[2] and drive[1] - drive[0] == driven <= 6 * 3600
            if not is_one_trip or gap < max(45 * 60, rule.pause):
                return False
        if (pauses := pauses + gap) >= rule.pause:
            stint, pauses = [], 0
    return True


def paid_by_drivers(timetable, settings, work):
    """Return the least paid seconds for each number of drivers that can cover some work."""
    best, on_board = {}, {(a, b) for a, b in pairwise(work) if a.duty == b.duty}
    marked = [place.id for place in timetable.places if place.is_relief]
    relief = (
        marked
        if any(p.is_relief is not None for p in timetable.places)
        else [p.id for p in timetable.places]
    )

    def may_follow(a, b):
        change = 60 * settings.change_minutes * (a.duty != b.duty)
        is_there = a.move.destination == b.move.origin and b.move.origin in relief
        return (a, b) in on_board or (is_there and b.move.start >= a.move.end + change)

    @cache
    def paid(shift):
        first, last = shift[0].move, shift[-1].move
        span = last.end - first.start + 60 * _run(timetable, last.destination, first.origin)[0]
        is_legal = (
            first.origin in relief
            and last.destination in relief
            and span <= 3600 * (settings.max_span or math.inf)
            and keeps_hours(settings, [(m.start, m.end, bool(m.trip)) for _, m in shift])
        )
        return span if is_legal else math.inf

    def deal(rest, shifts):
        if not rest:
            if (total := sum(map(paid, shifts))) < best.get(len(shifts), math.inf):
                best[len(shifts)] = total
            return
        deal(rest[1:], [*shifts, (rest[0],)])
        for at, shift in enumerate(shifts):
            if may_follow(shift[-1], rest[0]):
                deal(rest[1:], [*shifts[:at], (*shift, rest[0]), *shifts[at + 1 :]])

    deal(sorted(work, key=lambda each: (each.move.start, each.move.end)), [])
    return best


def _fleet_fits(timetable, ways):
    sent = Counter(way[1] for way in ways)
    used = Counter(way[3] for way in ways)
    return (
        Counter((way[1], way[3]) for way in ways) == Counter((way[2], way[3]) for way in ways)
        and all(p.capacity is None or sent[p.id] <= p.capacity for p in timetable.places)
        and all(k.available is None or used[k] <= k.available for k in timetable.vehicle_types)
    )
