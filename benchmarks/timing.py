"""One timed solve, with the way that its plan and gap improved."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from districting import Problem, Result, solve


@dataclass(frozen=True)
class Timed:
    """The progress reports, which come twice a second, and last the result."""

    reports: list[Result]

    @property
    def result(self) -> Result:
        return self.reports[-1]

    def seconds_until(self, reached: Callable[[Result], bool]) -> float:
        """When a report with a plan first met the condition; infinite if none did."""
        times = (each.seconds for each in self.reports if each.plan and reached(each))
        return min(times, default=math.inf)

    def cells(self, gap: float) -> list[str]:
        """Seconds to the first plan, to a proven `gap` and to the end; the last gap; the cost."""
        result = self.result
        first = self.seconds_until(lambda each: True)
        close = self.seconds_until(lambda each: (each.gap or 0) <= gap)
        return [
            *("never" if math.isinf(each) else f"{each:.1f}" for each in (first, close)),
            f"{result.seconds:.1f}",
            f"{result.gap:.3%}" if result.status == "feasible" else result.status,
            f"{result.objective or 0:,.2f}",
        ]


def columns(gap: float) -> list[str]:
    """The headings of `Timed.cells`."""
    return ["First plan, s", f"Gap of {gap * 100:g}%, s", "End, s", "Gap at the end", "Cost"]


def timed(problem: Problem, time_limit: float) -> Timed:
    """Solve on two threads."""
    reports: list[Result] = []
    result = solve(problem, time_limit=time_limit, on_progress=reports.append)
    return Timed([*reports, result])
