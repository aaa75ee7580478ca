"""What a plan is judged by besides its driving, as figures and in words."""

from districting import Plan, Problem, Result, changed_share, covered_share, imbalance

PROVEN = {
    "drive": "Proven least driving",
    "coverage": "Proven most in time",
    "balance": "Proven most even",
}
"""What a proof says, for each aim."""


def shares_of(problem: Problem, plan: Plan) -> dict[str, float]:
    """`imbalance`, and where they have a meaning, `covered_share` and `changed_share`."""
    shares = {"imbalance": imbalance(problem, plan)}
    if problem.settings.cover_minutes is not None:
        shares["covered_share"] = covered_share(problem, plan)
    if problem.current is not None:
        shares["changed_share"] = changed_share(problem, plan)
    return shares


def gap_in_words(gap: float, aim: str) -> str:
    """The gap of a cost is a share of it, and that of a share is a number of points."""
    amount = f"{gap:.2%}" if aim == "drive" else f"{100 * gap:.2f} points"
    return f"within {amount} of the best possible"


def objective_in_words(result: Result) -> str:
    value = result.objective or 0
    return {
        "drive": f"{value:,.2f}",
        "coverage": f"{1 - value:.2%} reached in time",
        "balance": f"workloads within {value:.2%} of the mean",
    }[result.aim]
