"""The exact model of several homes: each gets a copy of the network, and the copies share the trips."""

from dataclasses import dataclass

import numpy as np

from vsp_core.model.arrays import Bools, Floats, Ints
from vsp_core.solver.flow import Relaxation
from vsp_core.solver.network import Chain
from vsp_core.solver.problem import Problem
from vsp_core.solver.program import Program


@dataclass(frozen=True, eq=False)
class _Pulls:
    variables: Ints
    node: Ints
    home: Ints


@dataclass(frozen=True, eq=False)
class _Copy:
    """The program's variables for one copy."""

    arcs: Ints
    runs: Ints
    run_ids: Ints
    pull_outs: _Pulls
    pull_ins: _Pulls


class Copies:
    """The program of all copies. Add `offset` to its value to get a schedule's cost."""

    def __init__(
        self, problem: Problem, fewest: int, most: int | None, run_cost: Floats | None = None
    ) -> None:
        self.problem = problem
        self.program = program = Program()
        homes = problem.homes
        self._run_cost = np.zeros(len(problem.network.run_trip)) if run_cost is None else run_cost
        self.cover = program.add_rows(np.ones(problem.trips))

        # Only buses beyond the fewest pay β here, which keeps a huge β out of the arithmetic.
        cheapest = problem.home_cost.min()
        self.offset = fewest * cheapest
        self.buses = program.add_variables(problem.home_cost - cheapest, whole_up_to=problem.trips)
        fleet = program.add_rows(fewest)
        program.put(fleet, self.buses)
        if most != fewest:
            program.put(fleet, program.add_variables(cheapest), -1)
        if most is not None and most > fewest:
            program.put(program.add_rows(most, slack=1), self.buses)
        for members, limit in homes.limits:
            program.put(program.add_rows(limit, slack=1), self.buses[members])

        # Buses that may end at any depot need to be told apart by their type alone.
        copy_of = homes.kind if problem.any_depot else np.arange(len(homes))
        self.copies = [self._add_copy(np.flatnonzero(copy_of == c)) for c in np.unique(copy_of)]

    def _add_copy(self, members: Ints) -> _Copy:
        problem, program, network = self.problem, self.program, self.problem.network
        nodes = program.add_rows(np.zeros(network.nodes))
        arcs = program.add_variables(network.cost)
        program.put(nodes[network.tail], arcs, -1)
        program.put(nodes[network.head], arcs)

        allowed = problem.homes.allowed[network.run_trip, problem.homes.kind[members[0]]]
        run_ids = np.flatnonzero(allowed)
        runs = program.add_variables(self._run_cost[run_ids], whole_up_to=1)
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
        return _Copy(arcs, runs, run_ids, pull_outs, pull_ins)

    def regrets(self, relaxation: Relaxation) -> Floats:
        """Return how far above the flow's bound a schedule must be, if it uses each variable."""
        network, homes, price = self.problem.network, self.problem.homes, relaxation.prices
        gate = homes.depot, homes.kind_pool[homes.kind]
        leaving, entering = price[relaxation.gate_out[gate]], price[relaxation.gate_in[gate]]
        rise = self.program.cost.copy()
        for copy in self.copies:
            out, back = copy.pull_outs, copy.pull_ins
            rise[copy.arcs] = price[network.head] - price[network.tail]
            rise[out.variables] = price[out.node] - leaving[out.home]
            rise[back.variables] = entering[back.home] - price[back.node]
        return self.program.cost - rise

    def settled_by(self, values: Floats) -> Bools:
        """Return the variables that are left if no copy may take a run that it now has no share of."""
        using = np.ones(self.program.columns, bool)
        for copy in self.copies:
            using[copy.runs] = values[copy.runs] > 1e-6
        return using

    def variables_of(self, runs: Ints) -> Ints:
        """Return the variables by which any copy takes one of these runs."""
        return np.concatenate([copy.runs[np.isin(copy.run_ids, runs)] for copy in self.copies])

    def runs_used(self, values: Floats) -> Ints:
        return np.concatenate([copy.run_ids[values[copy.runs] > 0.5] for copy in self.copies])

    def chains(self, values: Floats) -> list[Chain]:
        flow = values.round().astype(np.int64)
        return [
            chain
            for copy in self.copies
            for chain in self.problem.network.chains(
                np.repeat(copy.pull_outs.node, flow[copy.pull_outs.variables]),
                flow[copy.arcs],
                copy.run_ids[flow[copy.runs] > 0],
            )
        ]
