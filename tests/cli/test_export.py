import json

import openpyxl
import pytest
from typer.testing import CliRunner

from hfsbench.cli.app import app
from tests.report.stores import failed, shop, write_store


@pytest.fixture
def export(tmp_path):
    shops = [shop("=1+1", 100), shop("车间", 100, time_scale=10), shop("z", 100)]
    runs = {"a": [122, 125, failed(message="no,\nreally", log="Traceback\x1b\x9b")]}
    write_store(tmp_path, shops, runs)
    return lambda *options: (
        CliRunner().invoke(app, ["export", str(tmp_path), *options], catch_exceptions=False).stdout
    )


def test_csv_is_the_default_and_whole_makespans_are_whole(export):
    lines = export().splitlines()
    assert lines[0].startswith("instance,solver,seed,status,makespan,lower_bound,time_s,message,")
    assert lines[1].startswith("'=1+1,a,1,ok,122,100,0.5,,")
    assert lines[2].startswith("车间,a,1,ok,12.5,10,0.5,,")
    assert lines[3] == 'z,a,1,error,,100,0,"no,'


def test_json_has_nulls_and_logs(export):
    text = export("--format", "json", "--instance", "z")
    (run,) = json.loads(text)
    assert (run["makespan"], run["deviation"], run["log"]) == (None, None, "Traceback\x1b\x9b")
    assert text.isascii()


def test_a_workbook_keeps_names_as_text(export, tmp_path):
    export("--output", str(tmp_path / "runs.xlsx"))
    row = openpyxl.load_workbook(tmp_path / "runs.xlsx")["Runs"][2]
    assert (row[0].value, row[0].data_type, row[4].value) == ("=1+1", "s", 122)
