"""Colours that readers with any common colour blindness can tell apart."""

from collections.abc import Sequence

# Okabe and Ito's set without its yellow, which is faint on white, and then two of Paul Tol's.
SOLVER_COLOURS = (
    "#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#000000", "#882255", "#999933",
)  # fmt: skip
# Paul Tol's light set and a lilac, all pale enough for black labels; and the terminal's nearest.
JOB_COLOURS = (
    "#77AADD", "#EE8866", "#EEDD88", "#FFAABB", "#99DDFF", "#44BB99", "#BBCC33", "#DDDDDD", "#C8A8E0", "#C9A66B",
)  # fmt: skip
JOB_COLOURS_256 = (110, 209, 222, 217, 153, 72, 149, 253, 183, 179)


def solver_colour(roster: Sequence[str], label: str) -> str:
    return SOLVER_COLOURS[roster.index(label) % len(SOLVER_COLOURS)]
