"""Whatever a release has made public stays public, and is in the manual."""

import re
from pathlib import Path

import hfsbench as hb
from tests.surface import surface

ROOT = Path(__file__).parents[1]
PINNED = (ROOT / "tests/public-surface.txt").read_text("utf-8").splitlines()


def test_nothing_public_has_gone():
    assert sorted(set(PINNED) - set(surface())) == []


def test_nothing_has_become_public_by_accident():
    """If it is meant, add its lines to public-surface.txt: they are then promised for good."""
    assert sorted(set(surface()) - set(PINNED)) == []


def test_every_public_name_is_in_the_manual():
    pages = [*ROOT.glob("docs/*.md"), *ROOT.glob("plugins/*/README.md")]
    manual = " ".join(page.read_text("utf-8") for page in pages)
    code = " ".join(re.findall(r"```.*?```|`[^`]+`", manual, re.S))
    documented = set(re.findall(r"[\w-]+", code))
    names = {re.split(r"[. ]", line)[-1] for line in PINNED if "(" not in line}
    assert sorted(name for name in names - documented if not re.fullmatch(r"-\w", name)) == []


def test_the_citation_has_the_current_version():
    assert f"\nversion: {hb.__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")
