"""Other ways to the same answer. Each returns the total cost that it reached, or its fleet."""

import math

import numpy as np

from vsp_core.model.connections import Connections
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable
from vsp_core.model.weights import weights_for


class Pairs:
    """The cost of every link, pull-out and pull-in; infinite where there is none."""

    def __init__(self, timetable: Timetable, settings: Settings) -> None:
        self.links = links = Connections(timetable, settings, weights_for(timetable, settings))
        trips = np.arange(links.trips)
        self.cost = np.vstack(
            [links.cost(rows[:, None], trips) for rows in np.array_split(trips, 50)]
        )
        np.fill_diagonal(self.cost, np.inf)
        self.out, self.back = links.pull_costs()
        self.beta = links.weights.bus


def dense_assignment(timetable: Timetable, settings: Settings) -> float:
    """Give each trip a successor. Going by way of the depot is always open, and costs a bus."""
    from scipy.optimize import linear_sum_assignment

    pairs = Pairs(timetable, settings)
    (out,), (back,) = pairs.out, pairs.back
    cost = np.minimum(pairs.cost, pairs.beta + back[:, None] + out, out=pairs.cost)
    return float(cost[linear_sum_assignment(cost)].sum())


def papers_model(timetable: Timetable, settings: Settings, buses: int | None = None) -> float:
    """The 0-1 model by pairs of trips, on HiGHS through OR-Tools.

    It has a copy for each depot. With `buses`, it has one for each depot and bus, and μ.
    """
    from ortools.linear_solver.python import model_builder_helper as ortools

    from vsp_core.solver.exact.program import Program

    pairs = Pairs(timetable, settings)
    trips, km = pairs.links.trips, pairs.links.km[: pairs.links.trips]
    before, after = np.nonzero(np.isfinite(pairs.cost))
    program, whole = Program(math.inf), []
    cover = program.add_rows(np.ones(trips))
    for _ in range(buses or 1):
        if buses:
            once, mileage = program.add_rows(1), program.add_rows(km.sum() / buses)
            program.put(mileage, program.add_variables([settings.mu] * 2), [1, -1])
        for out, back in zip(pairs.out, pairs.back, strict=True):
            first, last = np.flatnonzero(np.isfinite(out)), np.flatnonzero(np.isfinite(back))
            links = program.add_variables(pairs.cost[before, after])
            starts, ends = (
                program.add_variables(pairs.beta + out[first]),
                program.add_variables(back[last]),
            )
            whole += [links, starts, ends]
            passes = program.add_rows(np.zeros(trips))
            for entering, trip in (links, after), (starts, first):
                program.put(cover[trip], entering)
                program.put(passes[trip], entering)
                if buses:
                    program.put(mileage, entering, km[trip])
            program.put(passes[before], links, -1)
            program.put(passes[last], ends, -1)
            if buses:
                program.put(once, starts)

    model, most = ortools.ModelBuilderHelper(), np.full(program.columns, np.inf)
    most[np.concatenate(whole)] = 1
    rows = program.target, program.target, program.matrix.tocsr()
    model.fill_model_from_sparse_data(np.zeros(program.columns), most, program.cost, *rows)
    for variable in np.concatenate(whole).tolist():
        model.set_var_integrality(variable, True)
    solver = ortools.ModelSolverHelper("highs")
    solver.set_solver_specific_parameters("mip_rel_gap=0\noutput_flag=false")
    solver.set_time_limit_in_seconds(settings.time_limit)
    solver.solve(model)
    return float(solver.objective_value()) if solver.has_solution() else math.nan


def pyvrp_search(timetable: Timetable, settings: Settings) -> float:
    """Each trip is a client with a fixed time. Idle time is priced as part of each link."""
    import pyvrp
    from pyvrp.stop import MaxRuntime

    pairs = Pairs(timetable, settings)
    links, depots = pairs.links, len(pairs.out)
    tasks = np.r_[links.trips + np.arange(depots), np.arange(links.trips)]
    cost = np.block([[np.zeros((depots, depots)), pairs.out], [pairs.back.T, pairs.cost]])
    duration = links.along(links.driving, tasks[:, None], tasks) * (
        np.minimum.outer(*[np.arange(len(tasks))] * 2) >= depots
    )
    # A link that is barred is always late, which the time windows already forbid.
    cost = np.where(np.isfinite(cost), cost, 1000)
    np.fill_diagonal(cost, 0)
    np.fill_diagonal(duration, 0)
    clients = [
        pyvrp.Client(
            depots + n,
            service_duration=t.arrival - t.departure,
            tw_early=t.departure,
            tw_late=t.departure,
        )
        for n, t in enumerate(timetable.trips)
    ]
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in tasks],
        clients=clients,
        depots=[pyvrp.Depot(depot) for depot in range(depots)],
        vehicle_types=[
            pyvrp.VehicleType(
                links.trips // 4, start_depot=d, end_depot=d, fixed_cost=round(pairs.beta)
            )
            for d in range(depots)
        ],
        distance_matrices=[cost.round().astype(np.int64)],
        duration_matrices=[duration.astype(np.int64)],
    )
    return float(pyvrp.solve(data, MaxRuntime(settings.time_limit), seed=settings.seed).cost())


def eflips_fleet(timetable: Timetable, settings: Settings) -> float:
    """It minimises the fleet and then the waiting, without depots. Only the fleet can be compared."""
    import json

    import eflips_schedule_rust

    pairs = Pairs(timetable, settings)
    before, after = np.nonzero(np.isfinite(pairs.cost))
    waits = (pairs.links.departure[after] - pairs.links.arrival[before]).astype(int)
    graph = {
        "nodes": [{"id": trip, "weight": [None, None]} for trip in range(pairs.links.trips)],
        "edges": [
            {"source": a, "target": b, "weight": wait}
            for a, b, wait in zip(before.tolist(), after.tolist(), waits.tolist(), strict=True)
        ],
    }
    return pairs.links.trips - len(eflips_schedule_rust.solve(json.dumps([graph]), None, None))
