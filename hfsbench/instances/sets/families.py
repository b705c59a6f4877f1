"""The design of Carlier and Néron (2000): 13 families of small shops."""

from collections.abc import Iterator
from dataclasses import dataclass


@dataclass(frozen=True)
class Family:
    """Shops of one size and one `type`, the letter that stands for their machine counts."""

    jobs: int
    type: str
    machines: tuple[int, ...]
    numbers: range = range(1, 7)

    @property
    def stages(self) -> int:
        return len(self.machines)

    def tags(self, label: str) -> dict[str, str]:
        hard = self.type in "cd" and self.stages == 5
        return {"type": self.type, "difficulty": "hard" if hard else "easy", "family": label}


FAMILIES = (
    Family(10, "a", (3, 3, 1, 3, 3), numbers=range(2, 7)),
    Family(10, "b", (1, 3, 3, 3, 3)),
    Family(10, "c", (3, 3, 2, 3, 3)),
    Family(10, "d", (3, 3, 3, 3, 3)),
    Family(10, "a", (3, 3, 3, 3, 1, 3, 3, 3, 3, 3)),
    Family(10, "b", (1, 3, 3, 3, 3, 3, 3, 3, 3, 3)),
    Family(10, "c", (3, 3, 3, 3, 2, 3, 3, 3, 3, 3)),
    Family(15, "a", (3, 3, 1, 3, 3)),
    Family(15, "b", (1, 3, 3, 3, 3)),
    Family(15, "c", (3, 3, 2, 3, 3)),
    Family(15, "d", (3, 3, 3, 3, 3)),
    Family(15, "a", (1, 3, 3, 3, 3, 3, 3, 3, 3, 3)),
    Family(15, "b", (3, 3, 3, 3, 3, 3, 3, 3, 3, 1)),
)


def members(label_format: str) -> Iterator[tuple[str, Family]]:
    """The name and family of all 77 instances. A name is its family's label and a digit."""
    for family in FAMILIES:
        label = label_format.format(jobs=family.jobs, stages=family.stages, type=family.type)
        for number in family.numbers:
            yield f"{label}{number}", family
