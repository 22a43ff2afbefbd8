"""The parts that results share in JSON. Programs rely on these keys."""

from vsp_core.model.figures import Figures
from vsp_core.model.punctuality import Punctuality
from vsp_core.model.units import plain_number
from vsp_core.model.weights import Weights


def plain_or_none(value: float | None, decimals: int = 9) -> float | None:
    """Return a number as JSON shows it, or None for none."""
    return None if value is None else plain_number(value, decimals)


def weights_to_dict(weights: Weights) -> dict[str, float | None]:
    """Return the weights under the names of their flags."""
    amounts = {
        "alpha": weights.idle,
        "beta": weights.bus,
        "lambda": weights.route_change,
        "mu": weights.balance,
        "omega": weights.deadhead,
        "delta": weights.delay,
        "kappa": weights.lost_link,
        "per_km": weights.empty_km,
        "park": weights.park,
    }
    return {name: plain_or_none(amount) for name, amount in amounts.items()}


def punctuality_to_dict(punctuality: Punctuality) -> dict[str, float | None]:
    """Return the simulated figures of a plan, or of today."""
    return {
        "knock_on_minutes": plain_or_none(punctuality.knock_on_minutes),
        "late_share": plain_or_none(punctuality.late_share),
    }


def figures_to_dict(figures: Figures) -> dict[str, float | None]:
    """Return the figures that every command prints."""
    amounts = {
        "idle_minutes": figures.idle_minutes,
        "deadhead_minutes": figures.deadhead_minutes,
        "deadheads": figures.deadheads,
        "route_changes": figures.route_changes,
        "km_deviation": figures.km_deviation,
        "operating_cost": figures.operating_cost,
        "total_cost": figures.total_cost,
    }
    return {key: plain_or_none(value) for key, value in amounts.items()}
