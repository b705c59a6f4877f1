import pytest

import hfsbench as hb
from tests.report.stores import HOSTILE, varied_study


@pytest.fixture(scope="session")
def varied(tmp_path_factory):
    return hb.Results(varied_study(tmp_path_factory.mktemp("varied")))


@pytest.fixture(scope="session")
def hostile(tmp_path_factory):
    """Every solver, instance, tag, job and message is named to look like markup."""
    folder = tmp_path_factory.mktemp("hostile")
    return hb.Results(varied_study(folder, HOSTILE, HOSTILE, name=HOSTILE[0]))
