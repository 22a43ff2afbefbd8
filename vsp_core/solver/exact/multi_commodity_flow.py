"""The exact model of several homes: each home's buses are a commodity, on a copy of the network."""

from dataclasses import dataclass

import numpy as np

from vsp_core.model.arrays import Bools, Floats, Ints
from vsp_core.solver.exact.program import Program
from vsp_core.solver.flow.relaxation import FlowRelaxation
from vsp_core.solver.instance.problem import Problem
from vsp_core.solver.network.network import Chain


@dataclass(frozen=True, eq=False)
class _Pulls:
    variables: Ints
    node: Ints
    home: Ints


@dataclass(frozen=True, eq=False)
class _Commodity:
    """One commodity's part of the program."""

    nodes: Ints
    """Its rows. The rest are variables."""
    arcs: Ints
    runs: Ints
    run_ids: Ints
    pull_outs: _Pulls
    pull_ins: _Pulls


class MultiCommodityFlow:
    """Add `offset` to its value to get a schedule's cost."""

    def __init__(
        self, problem: Problem, fewest: int, most: int | None, run_cost: Floats | None = None
    ) -> None:
        self.problem = problem
        self.program = program = Program(problem.trips)
        homes = problem.homes
        self._run_cost = np.zeros(len(problem.network.run_trip)) if run_cost is None else run_cost
        self.cover = program.add_rows(np.ones(problem.trips))

        # Only buses beyond the fewest pay β here, which keeps a huge β out of the arithmetic.
        cheapest = problem.home_cost.min()
        self.offset = fewest * cheapest
        self.buses = program.add_variables(
            problem.home_cost - cheapest, integer_up_to=problem.trips
        )
        self.fleet = fleet = program.add_rows(fewest)
        program.put(fleet, self.buses)
        if most != fewest:
            program.put(fleet, program.add_variables(cheapest), -1)
        if most is not None and most > fewest:
            program.put(program.add_rows(most, slack=1), self.buses)
        for members, limit in homes.limits:
            program.put(program.add_rows(limit, slack=1), self.buses[members])

        # Buses that may end at any depot need to be told apart by their type alone.
        # That relaxes the routes' depots, so its chains are checked like any others.
        commodity_of = homes.kind if problem.any_depot else np.arange(len(homes))
        self.commodities = [
            self._add_commodity(np.flatnonzero(commodity_of == c)) for c in np.unique(commodity_of)
        ]

    def _add_commodity(self, members: Ints) -> _Commodity:
        problem, program, network = self.problem, self.program, self.problem.network
        nodes = program.add_rows(np.zeros(network.nodes))
        arcs = program.add_variables(network.cost)
        program.put(nodes[network.tail], arcs, -1)
        program.put(nodes[network.head], arcs)

        allowed = np.any([problem.homes.may_run(home) for home in members], axis=0)
        run_ids = np.flatnonzero(allowed[network.run_trip])
        runs = program.add_variables(self._run_cost[run_ids], integer_up_to=1)
        program.put(nodes[network.run_tail[run_ids]], runs, -1)
        program.put(nodes[network.run_head[run_ids]], runs)
        program.put(self.cover[network.run_trip[run_ids]], runs)

        def add_pulls(run_nodes: Ints, costs: Floats, sign: int) -> _Pulls:
            at, first = np.unique(run_nodes[run_ids], return_index=True)
            costs = costs[problem.homes.depot[members]][:, network.run_trip[run_ids[first]]]
            member, node = np.nonzero(np.isfinite(costs))
            pulls = program.add_variables(costs[member, node])
            gates = program.add_rows(np.zeros(len(members)))
            program.put(gates, self.buses[members], -1)
            program.put(gates[member], pulls)
            program.put(nodes[at[node]], pulls, sign)
            return _Pulls(pulls, at[node], members[member])

        pull_outs = add_pulls(network.run_tail, problem.pull_out, 1)
        pull_ins = add_pulls(network.run_head, problem.pull_in, -1)
        return _Commodity(nodes, arcs, runs, run_ids, pull_outs, pull_ins)

    def reduced_costs(self, relaxation: FlowRelaxation) -> Floats:
        """Return how far above the flow's bound a schedule must be, if it uses each variable."""
        network, homes, potential = self.problem.network, self.problem.homes, relaxation.potentials
        gate = homes.depot, homes.kind_pool[homes.kind]
        leaving, entering = (
            potential[relaxation.gate_out[gate]],
            potential[relaxation.gate_in[gate]],
        )
        starts, ends = network.loosest_ends
        costs = self.program.cost.copy()
        costs[self.buses] = 0
        for commodity in self.commodities:
            out, back, trips = (
                commodity.pull_outs,
                commodity.pull_ins,
                network.run_trip[commodity.run_ids],
            )
            costs[commodity.runs] = potential[ends[trips]] - potential[starts[trips]]
            costs[out.variables] += leaving[out.home]
            costs[back.variables] -= entering[back.home]
        return self._cheapest_duties(costs)

    def reduced_costs_at(self, duals: Floats) -> Floats:
        """The same, above the value of a linear program. A negative one would lower that value."""
        duals = duals.copy()
        for commodity in self.commodities:
            duals[commodity.nodes] = 0
        return self._cheapest_duties(self.program.cost - duals @ self.program.matrix)

    def _cheapest_duties(self, costs: Floats) -> Floats:
        """Return, for each variable, the least that these costs add up to on a duty that uses it."""
        network, commodities = self.problem.network, self.commodities
        out, back = np.full((2, network.nodes, len(commodities)), np.inf)
        runs = np.full((len(network.run_trip), len(commodities)), np.inf)
        for at, commodity in enumerate(commodities):
            runs[commodity.run_ids, at] = costs[commodity.runs]
            # With one home to a commodity, a duty's share of that home's bus is known too.
            bus = costs[self.buses[commodity.pull_outs.home]] * (not self.problem.any_depot)
            np.minimum.at(
                out[:, at], commodity.pull_outs.node, costs[commodity.pull_outs.variables] + bus
            )
            np.minimum.at(back[:, at], commodity.pull_ins.node, costs[commodity.pull_ins.variables])
        out, back = network.shortest_paths(runs, out, back)

        through = np.zeros(len(costs))
        for at, commodity in enumerate(commodities):
            so_far, to_come, first, last = (
                out[:, at],
                back[:, at],
                commodity.pull_outs,
                commodity.pull_ins,
            )
            bus = costs[self.buses[first.home]] * (not self.problem.any_depot)
            through[commodity.arcs] = so_far[network.tail] + network.cost + to_come[network.head]
            through[commodity.runs] = (
                so_far[network.run_tail] + runs[:, at] + to_come[network.run_head]
            )[commodity.run_ids]
            through[first.variables] = costs[first.variables] + bus + to_come[first.node]
            through[last.variables] = so_far[last.node] + costs[last.variables]
        return through

    def settled_by(self, values: Floats, only_integral: bool = False) -> Bools:
        """Return the variables that are left if no commodity may take a run that it has no share of.

        With `only_whole`, a trip that is split stays open to all.
        """
        using, trip_of = np.ones(self.program.columns, bool), self.problem.network.run_trip
        is_open = np.full(self.problem.trips, only_integral)
        is_open[trip_of[self.runs_used(values - 0.499)]] = False
        for commodity in self.commodities:
            using[commodity.runs] = (values[commodity.runs] > 1e-6) | is_open[
                trip_of[commodity.run_ids]
            ]
        return using

    def variables_of(self, runs: Ints) -> Ints:
        """Return the variables by which any commodity takes one of these runs."""
        return np.concatenate(
            [commodity.runs[np.isin(commodity.run_ids, runs)] for commodity in self.commodities]
        )

    def runs_used(self, values: Floats) -> Ints:
        return np.concatenate(
            [commodity.run_ids[values[commodity.runs] > 0.5] for commodity in self.commodities]
        )

    def chains(self, values: Floats) -> list[Chain]:
        flow = values.round().astype(np.int64)
        return [
            chain
            for commodity in self.commodities
            for chain in self.problem.network.chains(
                np.repeat(commodity.pull_outs.node, flow[commodity.pull_outs.variables]),
                flow[commodity.arcs],
                commodity.run_ids[flow[commodity.runs] > 0],
            )
        ]
