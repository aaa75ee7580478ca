"""How long the optimiser may work."""

from districting.settings import Settings, setting


class Effort(Settings):
    """When to stop. By default, only once the plan is proven to be the best."""

    time_limit: float | None = setting(
        None,
        label="Time limit",
        unit="seconds",
        help="Stop after this long, and keep the best plan found.",
        gt=0,
    )
    gap: float = setting(
        0.0,
        label="Good enough within",
        unit="share",
        help="Stop once no plan can be better by more than this share: 0.001 is 0.1%.",
        ge=0,
        le=1,
    )


EXACT = Effort()
INTERACTIVE = Effort(time_limit=60, gap=0.001)
"""For someone who is waiting at the screen."""
