"""What a plan is judged by besides its driving, as figures and in words."""

from districting import Plan, Problem, Result, changed_share, covered_share, imbalance
from hexbeat.common.figures import proof_label

_LEAST_SHOWN_GAP = 1e-4


def shares_of(problem: Problem, plan: Plan) -> dict[str, float]:
    """`imbalance`, and where they have a meaning, `covered_share` and `changed_share`."""
    shares = {"imbalance": imbalance(problem, plan)}
    if problem.settings.cover_minutes is not None:
        shares["covered_share"] = covered_share(problem, plan)
    if problem.current is not None:
        shares["changed_share"] = changed_share(problem, plan)
    return shares


def shares_in_words(problem: Problem, plan: Plan) -> list[str]:
    """A sentence for each share that the settings ask about, beside today's."""
    settings, shares, sentences = problem.settings, shares_of(problem, plan), []
    today = shares_of(problem, problem.current) if problem.current else {}

    def beside_today(key: str) -> str:
        return f" (today {today[key]:.1%})." if today else "."

    if settings.cover_minutes is not None:
        reached = f"{shares['covered_share']:.1%} of incidents lie within a drive of"
        sentences.append(f"{reached} {settings.cover_minutes:g} min{beside_today('covered_share')}")
    if settings.objective == "balance" or settings.balance is not None:
        even = f"Workloads are within {shares['imbalance']:.1%} of the mean"
        sentences.append(even + beside_today("imbalance"))
    if settings.max_change is not None and today:
        sentences.append(f"{shares['changed_share']:.1%} of incidents change district.")
    return sentences


def proof_in_words(result: Result) -> str:
    """What is known of a plan, and at what."""
    if result.status == "optimal":
        return proof_label(result.aim)
    gap = _amount(max(result.gap or 0, _LEAST_SHOWN_GAP), result.aim)
    return proof_label(result.aim).replace("Proven", f"Within {gap} of the")


def gap_in_words(gap: float, aim: str) -> str:
    return f"within {_amount(gap, aim)} of the best possible"


def _amount(gap: float, aim: str) -> str:
    """The gap of a cost is a share of it, and that of a share is a number of points."""
    return f"{gap:.2%}" if aim == "drive" else f"{100 * gap:.2f} points"


def objective_in_words(result: Result) -> str:
    value = result.objective or 0
    return {
        "drive": f"{value:,.2f}",
        "coverage": f"{1 - value:.2%} reached in time",
        "balance": f"workloads within {value:.2%} of the mean",
    }[result.aim]
