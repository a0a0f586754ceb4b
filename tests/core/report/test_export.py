import argparse
import csv
import errno
import json
import os
import random
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest
from pypdf import PdfReader

from benchmarks import sample_designs
from core.cli import report as command
from core.errors import InputError
from core.report.drawing import Drawing, Text
from core.report.export import export_report
from core.report.formats.fitting import column_widths, split_table, strips
from core.report.section import LaterSection
from core.report.table import Row, Table, columns
from core.result.file import save_result
from tests.core.report import samples
from tests.core.report.samples import TITLE


def read_pdf(result, folder, **options):
    export_report(result, folder / "report.pdf", **options)
    return PdfReader(folder / "report.pdf")


def pages_of(pdf):
    return [" ".join(page.extract_text().split()) for page in pdf.pages]


def bookmarks(pdf):
    return {
        item.title.split(" ", 1)[1]: pdf.get_destination_page_number(item) for item in pdf.outline
    }


def read_csv(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


@pytest.fixture(scope="module")
def full(tmp_path_factory):
    """A report with everything in it, and an awkward title wherever the user can write."""
    words = {
        "name": TITLE,
        "project": {"author": "@A. Author", "client": "CO2 & Co", "revision": "B"},
    }
    result = samples.edited(samples.searched(), words)
    extras = {
        "scenarios": [(TITLE, sample_designs.one_stage())],
        "studies": [LaterSection("Study", lambda _: samples.study())],
    }
    folder = tmp_path_factory.mktemp("full")
    for ending in ("pdf", "xlsx", "csv"):
        export_report(result, folder / f"report.{ending}", **extras)
    return result, folder


@pytest.mark.quick
def test_the_pdf_holds_the_results_own_figures(full):
    result, folder = full
    plant, pages = result.best, pages_of(PdfReader(folder / "report.pdf"))
    for figure in (
        f"{plant.gpc_usd_per_nm3:.5f} $/Nm³",
        f"{plant.costs.investment_usd / 1e3:,.0f} k$",
        f"{plant.area_m2:,.0f} m²",
        f"{plant.net_power_kw:.1f} kW",
        f"{100 * plant.specifications[0].value:.2f}",
        "Allowing 0.1 point more CO₂ saves 118 k$/y.",
    ):
        assert figure in pages[0]
    text = " ".join(pages)
    for machine in plant.machines:
        assert f"{machine.power_kw:,.0f} kW" in text  # with its unit, it is in a drawing
    assert f"Yearly cost {plant.costs.yearly_usd / 1e3:,.0f} k$/y" in text
    for words in ("--seed 4711", f"memsynth {result.version}", "Dry the gas.", "CO2 & Co", "12.35"):
        assert words in text


def test_the_pdf_has_its_parts_bookmarked_numbered_and_in_vectors(full):
    pdf = PdfReader(full[1] / "report.pdf")
    assert list(bookmarks(pdf)) == [
        "Summary", "Design basis", "Superstructure", "Flow diagram", "Streams",
        "Heat and material balance", "Equipment", "Energy", "Economics", "Profiles", "Runners-up",
        "Scenarios", "Study: a/b?", "Verification", "Method", "Data sheets", "Appendix of inputs",
    ]  # fmt: skip
    pages = pages_of(pdf)
    for number, (page, text) in enumerate(zip(pdf.pages, pages, strict=True), 1):
        assert f"Page {number} of {len(pages)}" in text
        assert not page.images
    assert all("Input Value Unit Changed Default" in page for page in pages[-2:])


def test_an_awkward_title_is_text_in_every_format(full):
    folder = full[1]
    pdf = PdfReader(folder / "report.pdf")
    assert pdf.metadata.title == TITLE
    assert all(TITLE in page for page in pages_of(pdf))

    book = openpyxl.load_workbook(folder / "report.xlsx")
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert book["Summary"]["B3"].value == TITLE
    assert not [cell for cell in cells if cell.data_type == "f"]

    texts = [cell for row in read_csv(folder / "report.csv") for cell in row]
    assert "'" + TITLE in texts
    assert not [text for text in texts if text.startswith(("=", "@", "+"))]


@pytest.mark.quick
def test_the_sheets_hold_numbers_in_full(full):
    result, folder = full
    book = openpyxl.load_workbook(folder / "report.xlsx")
    summary = {row[0]: row[1:] for row in book["Summary"].values}
    assert summary["Gas processing cost"][:2] == (
        pytest.approx(result.best.gpc_usd_per_nm3, 1e-14),
        "$/Nm³",
    )
    heading, feed = list(book["Streams"].values)[1:3]
    assert dict(zip(heading, feed, strict=True))["CO2 (mol %)"] == pytest.approx(10)
    assert book["Study a b"]["B3"].value == 12.3456
    rows = read_csv(folder / "report.csv")
    assert ["Gas processing cost", repr(result.best.gpc_usd_per_nm3), "$/Nm³"] in rows


@pytest.mark.parametrize(
    ("state", "words"),
    [
        ("no machine", "no machine"),
        ("published", "This equipment really delivers"),
        ("large", "$/t"),
        ("drawn", "The feed south is 300.0 kmol/h"),
        ("misses", "This design misses its specification."),
        ("nearest", "This is the nearest, and it misses the specifications."),
        ("nothing", "recovery reaches 91.3%"),
        ("cancelled", "The search was stopped early."),
        ("cancelled at once", "Stopped before any design was found."),
        ("least power", "minimised"),
    ],
)
def test_the_one_page_summary_tells_the_state(state, words, tmp_path):
    result = samples.STATES[state]()
    pdf = read_pdf(result, tmp_path)
    pages = pages_of(pdf)
    assert words in pages[0]
    assert bookmarks(pdf)["Design basis"] == 1
    off_spec = state in ("misses", "nearest")
    assert all(("misses its specification" in page) == off_spec for page in pages[1:])
    export_report(result, tmp_path / "report.csv")
    rows = read_csv(tmp_path / "report.csv")
    assert any("Caution" in row for row in rows) == (off_spec or state == "published")
    assert any(samples.FINDING in row for row in rows) == (state in ("nearest", "nothing"))


def test_letter_paper_and_field_units(tmp_path):
    pdf = read_pdf(sample_designs.one_stage(), tmp_path, paper="letter", unit_system="field")
    assert list(pdf.pages[0].mediabox)[2:] == [612, 792]
    assert "35.00 MMSCFD" in pages_of(pdf)[0]
    assert "kmol/h" not in " ".join(pages_of(pdf))


def test_any_script_and_any_control_character_can_be_exported(tmp_path):
    name = "Мембрана Ελλάδα 膜分离 غاز 🙂 \x00\x1b " + "x" * 1500
    result = samples.edited(sample_designs.one_stage(), {"name": name, "project.author": name})
    assert "Мембрана Ελλάδα" in pages_of(read_pdf(result, tmp_path))[0]
    export_report(result, tmp_path / "report.xlsx")
    assert "膜分离" in openpyxl.load_workbook(tmp_path / "report.xlsx")["Summary"]["B3"].value


def test_a_computer_with_no_font_for_a_script_still_writes_the_rest(tmp_path, monkeypatch):
    monkeypatch.setattr("core.report.formats.pdf.in_bundled_font", lambda text: True)
    result = samples.edited(sample_designs.one_stage(), {"name": "膜分离 Süd"})
    assert "Süd" in pages_of(read_pdf(result, tmp_path))[0]


def test_a_wide_table_is_split_with_its_keys_repeated():
    head = columns("Stream", *(f"Gas{index}" for index in range(40)))
    parts = split_table(Table("Wide", head, [Row(["feed", *[1234.5] * 40])]), 480)
    assert len(parts) > 1
    assert [column for part in parts for column in part.columns[1:]] == head[1:]
    for part in parts:
        assert part.rows[0].cells[0] == "feed"
        assert sum(column_widths(part, 480)[0]) == pytest.approx(480)


def test_a_wide_drawing_is_cut_between_its_labels():
    labels = [Text(97 * index, 0, "1,743 kmol/h") for index in range(40)]
    windows = strips(Drawing("Wide", labels), 780)
    assert len(windows) == 3
    for label in labels:
        assert any(w.left <= label.box.left and label.box.right <= w.right for w in windows)


def run(*words):
    parser = argparse.ArgumentParser()
    command.add_arguments(parser)
    return command.run(parser.parse_args(list(map(str, words))))


@pytest.fixture
def saved(tmp_path):
    save_result(samples.searched(), tmp_path / "result.json")
    return tmp_path / "result.json"


def test_the_command_needs_neither_a_display_nor_qt(saved, tmp_path):
    script = (
        "import sys; sys.modules['PySide6'] = None; import main; "
        "sys.argv[0] = 'memsynth'; sys.exit(main.main())"
    )
    words = [sys.executable, "-c", script, "report", saved, "-o", tmp_path / "Out.PDF"]
    environment = {key: value for key, value in os.environ.items() if "DISPLAY" not in key}
    subprocess.run(words, check=True, env=environment, cwd=Path(__file__).parents[3])
    assert "Natural gas sweetening" in pages_of(PdfReader(tmp_path / "Out.PDF"))[0]


@pytest.mark.parametrize(
    ("output", "words"), [("out.docx", ".pdf, .xlsx, .csv"), ("gone/out.csv", "folder that exists")]
)
def test_a_bad_output_is_refused_with_its_cure(saved, tmp_path, output, words):
    with pytest.raises(InputError, match=words):
        run(saved, "-o", tmp_path / output)


@pytest.mark.parametrize(
    ("call", "code", "words"),
    [("replace", errno.EACCES, "another program"), ("fsync", errno.ENOSPC, "Free some space")],
)
def test_a_failed_write_says_why_and_leaves_the_earlier_file(
    saved, tmp_path, monkeypatch, call, code, words
):
    def refuse(*_):
        raise OSError(code, os.strerror(code))

    earlier = tmp_path / "out.xlsx"
    earlier.write_bytes(b"earlier")
    monkeypatch.setattr(os, call, refuse)
    with pytest.raises(InputError, match=words):
        run(saved, "-o", earlier)
    assert earlier.read_bytes() == b"earlier"
    assert sorted(tmp_path.iterdir()) == [earlier, saved]


def test_a_mangled_result_gives_a_report_or_a_message(saved, tmp_path):
    def entries(node):
        for key in node if isinstance(node, dict) else range(min(len(node), 4)):
            yield node, key
            if isinstance(node[key], dict | list):
                yield from entries(node[key])

    text, outcomes = saved.read_text(), set()
    for seed in range(60):
        rng, data = random.Random(seed), json.loads(text)
        node, key = rng.choice(list(entries(data)))
        if rng.random() < 0.4:
            del node[key]
        else:
            node[key] = rng.choice(
                [type(node[key])(), -1e200 if type(node[key]) is float else "S9"]
            )
        saved.write_text(json.dumps(data))
        try:
            outcomes.add(run(saved, "-o", tmp_path / "out.csv"))
        except InputError:
            outcomes.add("refused")
    assert outcomes == {0, "refused"}


def test_a_result_without_profiles_still_makes_a_report(tmp_path):
    result = sample_designs.one_stage()
    bare = replace(result.best, units=(replace(result.best.units[0], profile=None),))
    assert "Profiles" not in bookmarks(read_pdf(replace(result, best=bare), tmp_path))
