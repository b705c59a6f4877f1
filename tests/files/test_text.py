import pytest

from hfsbench import limits
from hfsbench.errors import InputError
from hfsbench.files.text import read_text
from hfsbench.files.writing import replacing
from tests.instances.files import write

WESTERN = ["Tür 1", "Größe", "Découpe à l'été", "Cuña, ração", "PRODUÇÃO", "5 µm – 20 °C, 3 €"]
CHINESE = ["工件", "炉次1,炼钢", "A线,热轧（分钟）", "订单A", "切割,焊接,喷漆,烘干,包装,铣削,钻孔"]


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_unicode_with_any_line_end(tmp_path, encoding, line_end):
    text = "job,Sägen,炼钢\n1,2,3\n"
    content = (text.replace("\n", line_end) + "\x1a").encode(encoding)
    assert read_text(write(tmp_path / "a", content)) == text


@pytest.mark.parametrize(
    ("text", "encoding"), [(t, "cp1252") for t in WESTERN] + [(t, "gbk") for t in CHINESE]
)
def test_the_two_usual_code_pages_are_told_apart_by_a_single_name(tmp_path, text, encoding):
    assert read_text(write(tmp_path / "a", f"{text},12\n".encode(encoding))) == f"{text},12\n"


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Резка,Сварка", "cp1251"),
        ("切断,溶接,塗装", "cp932"),
        ("Fräsen,Prüfen", "mac_roman"),
        ("Fräsen,Härten", "cp850"),
        ("Cięcie,Składanie", "cp1250"),
        ("작업,절단,용접,도장,건조,포장,검사", "cp949"),
    ],
)
def test_another_code_page_must_be_named(tmp_path, text, encoding):
    path = write(tmp_path / "a", f"1\n{text}\n".encode(encoding))
    with pytest.raises(InputError, match=r"line 2: .*`encoding` option"):
        read_text(path)
    assert read_text(path, encoding) == f"1\n{text}\n"


@pytest.mark.parametrize(
    ("content", "encoding", "cause"),
    [
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", None, "not text"),
        (b"a\n\xe4", "utf-8", "line 2: not valid utf-8"),
        (b"a", "klingon", 'no encoding named "klingon"'),
        (b"a", "zip", 'no encoding named "zip"'),
    ],
)
def test_what_cannot_be_decoded_is_refused(tmp_path, content, encoding, cause):
    with pytest.raises(InputError, match=cause):
        read_text(write(tmp_path / "a", content), encoding)


def test_a_folder_and_a_file_past_the_limit_are_refused(tmp_path):
    with pytest.raises(InputError, match="a folder"):
        read_text(tmp_path)
    with (tmp_path / "a").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(InputError, match="larger than the limit"):
        read_text(tmp_path / "a")


def test_a_failure_half_way_leaves_the_old_file(tmp_path):
    def fill_the_disk(path):
        with replacing(path) as draft:
            draft.write_text("half")
            raise OSError(28, "No space left on device")

    with pytest.raises(InputError, match="No space left"):
        fill_the_disk(write(tmp_path / "a", "old"))
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
