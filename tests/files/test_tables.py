from decimal import Decimal

import openpyxl
import pytest

from hfsbench.errors import InputError
from hfsbench.files.spreadsheets import Styled, csv_text, write_table, write_xlsx
from hfsbench.files.tables import read_sheets, read_table
from tests.instances.files import write

COLUMNS = {"instance": ["name"], "lower": ["lower bound", "lb"], "best": []}
RISKY = ["=1+1", "+x", "-x", "@x", "'=x", "'x", "#N/A", 'a,"b"', "炉次"]


def test_a_headed_table_keeps_its_line_numbers(tmp_path):
    content = 'Bounds\n\nNAME;Lower_Bound (min);Line\n"a\nb";12,5;south\n\nc;;north\nA note\n'
    table = read_table(write(tmp_path / "a.csv", content), COLUMNS, ["instance"])
    assert table.texts("instance") == ["a\nb", "c"]
    assert table.numbers("lower", "best") == [[Decimal("12.5"), None], [None, None]]
    assert (table.others, "best" in table) == ({"Line": 2}, False)
    assert table.place(1).endswith("a.csv, line 7")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("name,lb\na,1\nb,x\n", 'line 3: "x" is not a number'),
        ("name,lb,lower bound\na,1,2\n", 'both "lb" and "lower bound"'),
        ("a,1\n", "no row names the columns instance"),
        ({"A": [["name"]], "B": [["name"]]}, 'the sheets "A", "B" each hold'),
    ],
)
def test_a_flaw_is_named(tmp_path, content, cause):
    with pytest.raises(InputError, match=cause):
        read_table(write(tmp_path / "a.csv", content), COLUMNS, ["instance"]).numbers("lower")


def test_csv_guards_text_but_not_numbers():
    assert csv_text([["=A1", " @x", "-3", -3, None, float("nan")]]) == "'=A1,' @x,'-3,-3,,\n"


@pytest.mark.parametrize("ending", ["csv", "tsv", "xlsx"])
def test_writing_then_reading_keeps_text(tmp_path, ending):
    write_table(tmp_path / f"a.{ending}", [[text, 1] for text in RISKY])
    (sheet,) = read_sheets(tmp_path / f"a.{ending}")
    assert sheet.rows == [(text, "1") for text in RISKY]


def test_a_workbook_holds_no_formula_and_takes_any_title(tmp_path):
    row = [Styled("=A1", bold=True), Styled(0.5, number_format="0.00"), "=A1", "#N/A", "a\x07"]
    write_xlsx(tmp_path / "a.xlsx", {"a/b": [row], "A:B": [], "x" * 40: []})
    workbook = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert workbook.sheetnames == ["a b", "A B (2)", "x" * 31]
    cells = workbook["a b"][1]
    assert [cell.data_type for cell in cells] == ["s", "n", "s", "s", "s"]
    assert (cells[0].font.bold, cells[1].number_format) == (True, "0.00")


def test_a_table_too_wide_for_a_sheet_leaves_the_old_workbook(tmp_path):
    path = write(tmp_path / "a.xlsx", "old")
    with pytest.raises(InputError, match="Write CSV instead"):
        write_table(path, [[1], [1] * 20_000])
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
