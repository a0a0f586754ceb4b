from dataclasses import replace
from pathlib import Path

import pytest

from core.casefile.examples import example_names, example_text
from core.casefile.paths import locate
from core.casefile.reader import parse_case
from core.casefile.services import SERVICES, service
from core.casefile.upgrade import format_note, upgraded_text
from core.casefile.writer import case_to_toml
from core.cli.command import run_command
from core.errors import InputError
from core.gas.water import water_dew_point
from core.library.materials import entries

FORMAT_1 = Path(__file__).with_name("format-1.toml").read_text(encoding="utf-8")


@pytest.mark.parametrize("one", SERVICES, ids=lambda one: one.name)
def test_each_service_is_a_format_2_case_that_its_own_answers_leave_alone(one):
    case = one.case()
    assert case.format == 2
    assert all(locate(case, question.key) for question in one.questions)
    assert one.case({q.key: one.written(q.key) for q in one.questions}) == case
    if case.membrane.material:
        main = sorted(case.gases, key=case.feed_flows.get)[-2:]
        assert not entries()[case.membrane.material].lacks(main)


def test_answers_stay_as_they_were_typed():
    answers = {
        "feed.flow": "750 Nm3/h",
        "feed.composition": {"CH4": "60 %", "CO2": "40 %"},
        "feed.water": None,
        "economics.currency": "EUR",
        "economics.exchange_rate": 0.9,
        "economics.loss_price.CH4": "80 EUR/MWh",
    }
    text = service("Biogas").text(answers)
    assert '"750 Nm3/h"' in text and '"80 EUR/MWh"' in text and text.startswith("# Every")
    assert list(parse_case(text).gases) == ["CH4", "CO2"]
    with pytest.raises(InputError, match=r"feed\.flow"):
        service("biogas").case({"feed.flow": "5 bar"})


def test_new_lists_the_services_and_prints_one(capsys):
    assert run_command(["new"], print) == 0
    assert len(capsys.readouterr().out.splitlines()) == 11
    assert run_command(["new", "natural", "gas"], print) == 0
    assert parse_case(capsys.readouterr().out) == service("natural-gas").case()
    assert run_command(["new", "biogass"], print) == 2
    assert '"biogas"' in capsys.readouterr().err


@pytest.mark.parametrize("text", [FORMAT_1, *map(example_text, example_names())], ids=len)
def test_an_upgrade_keeps_every_value_and_comment(text):
    new = upgraded_text(text)
    assert parse_case(new) == replace(parse_case(text), format=2)
    assert new.count("#") == text.count("#")


def test_an_upgrade_writes_out_the_old_defaults(tmp_path, capsys):
    (path := tmp_path / "old.toml").write_text(FORMAT_1.replace("format = 1", ""), encoding="utf-8")
    assert run_command(["upgrade", str(path)], print) == 0
    out = capsys.readouterr().out
    assert "format = 2" in out and 'price_set = "paper"' in out and "keep_limits = false" in out


def test_the_note_names_only_what_an_old_case_leaves_to_its_defaults():
    def note(text):
        return format_note(parse_case(text), text)

    old = example_text("nitrogen")
    assert "real gas" in note(old) and "prices" in note(old)
    assert "real gas" not in note(f'gas = "ideal"\n{old}')
    assert note(upgraded_text(old)) == note(example_text("sweetening-published")) == ""


def test_a_format_2_file_opens_whole():
    text = Path(__file__).with_name("format-2.toml").read_text(encoding="utf-8")
    case = parse_case(text)
    assert (case.gas, case.economics.price_set, case.membrane.keep_limits) == (
        "real",
        "by size",
        True,
    )
    assert case.feed.composition["H2S"] == pytest.approx(1e-5, rel=1e-3)
    assert water_dew_point(case.flows_of("feed"), case.feed.pressure) == pytest.approx(310.928)
    assert case.feeds["south"].flow == 100
    assert case.membrane.permeance == pytest.approx({"nC6H14": 0, "CO2": 54.21}, rel=1e-3)
    assert case.retentate.max_fraction["iC4H10+nC6H14+neoC5H12"] == 0.015
    assert case.products["fuel"].value["CH4"] == pytest.approx(0.1)
    assert parse_case(case_to_toml(case)) == case
    assert case_to_toml(case, text) == text
