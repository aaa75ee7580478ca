"""The colours that maps on screen and on paper share."""

INK = "#1f2933"
MUTED_INK = "#52606d"
PAPER = "#ffffff"
BACKGROUND = "#eef1f4"
LAND = "#fbfaf7"
WATER = "#d3e3ef"
SHORE = "#8ba3b5"
MOVE = "#4b2e83"
ROAD = "#46505a"
NO_VALUE = "#e4e4e1"
UNANSWERED = "#4a1d3f"

# Both ramps darken steadily, so they also read in grey and with any colour blindness.
DEMAND_RAMP = ("#eef3d3", "#c4e3bc", "#8ccdb9", "#56aebf", "#3a85b5", "#35579e")
MINUTES_RAMP = ("#fdf3c6", "#fbd98b", "#f7b267", "#ec8355", "#cf5553", "#96365c")


def rgb(colour: str) -> list[int]:
    """Red, green and blue of `#rrggbb`, from 0 to 255."""
    return list(bytes.fromhex(colour[1:]))


def paler(colour: str, share: float) -> str:
    """The colour with a share of white mixed in."""
    return "#" + bytes(round(part + (255 - part) * share) for part in rgb(colour)).hex()
