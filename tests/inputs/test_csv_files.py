"""The forms of CSV that spreadsheets write."""

import pytest

from fiberbeam import ModelError
from fiberbeam.inputs.csv_files import read_csv

PLAIN = "deflection (mm),load (kN)\n0,0\n1.5,-20.25\n"


def read(tmp_path, content, **keys):
    (tmp_path / "t.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_csv(tmp_path / "t.csv", **keys)


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        *(PLAIN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")),
        ("Träger B2 at 20 °C\n" + PLAIN).encode("cp1252"),
        PLAIN.replace("\n", "\r\n"),
        PLAIN.replace("\n", "\r"),
        PLAIN.replace(",", "\t"),
        PLAIN.replace(",", ";"),
        PLAIN.replace(",", ";").replace(".", ","),
        PLAIN.replace(",", "\t").replace(".", ","),
        "sep=;\n" + PLAIN.replace(",", ";"),
        "Test B2, second run\n\n" + PLAIN.replace("\n", "\n,\n\n"),
        "Test B2;;;\n;deflection [mm];load [kN];\n;0;0;\n;1,5;\N{MINUS SIGN}20,25;\n",
        "deflection,load\nmm,kN\n0,0\n1.5,-20.25",
        '"deflection (mm)", "load (kN)"\n"0","0"\n"1,5","-20,25"',
    ],
)
def test_every_form_reads_alike(content, tmp_path):
    table = read(tmp_path, content)
    assert (table.names, table.units, table.rows) == (["deflection", "load"], ["mm", "kN"], [[0, 0], [1.5, -20.25]])


def test_words_lists_and_values_with_units_are_kept(tmp_path):
    table = read(tmp_path, "Cases\nbays[0];axial\n;fixed\n6,5 m;free\n", is_name=lambda name: name == "axial")
    assert (table.title, table.names, table.lines) == ("Cases", ["bays[0]", "axial"], [3, 4])
    assert table.rows == [[None, "fixed"], ["6.5 m", "free"]]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("a,b\n", "no rows"),
        ("1,2\n3,4\n", "before any header"),
        ("a,a\n1,2\n", "two columns are called 'a'"),
        ("a,,c\n1,2,3\n", "column 2 has values but no name"),
        ("fc\n30,5\n31,5\n", "decimal marks"),
        ("a;b\n1,5;2.5\n", "one decimal mark"),
        ("a\tb\n1,500\t2\n", "could be 1500"),
        ("a;b\n1.500;2\n", "could be 1500"),
        ("a;b\n1.500,5;2\n", "thousands separator"),
        ('a,b\n1,2\n3,"4\n5,6\n', "never closed"),
        (b"PK\x03\x04\x00\x00", "not a text file"),
    ],
)
def test_an_ambiguous_file_is_refused_with_the_cause(content, cause, tmp_path):
    with pytest.raises(ModelError, match=cause):
        read(tmp_path, content)
