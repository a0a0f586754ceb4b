import pytest

from core.case.ids import Stream
from core.project.file import load_project, save_project
from core.project.project import Project
from gui.canvas.stream_layer import Emphasis

SMALL = {
    "superstructure": {"enriching": 2, "stripping": 2},
    "search": {"effort": "quick", "workers": 1},
}


@pytest.fixture
def window(open_window, example):
    return open_window(Project(example("sweetening", SMALL)))


def priced(user):
    user.qtbot.waitUntil(lambda: not user.window.session.pricing, timeout=180_000)
    return user.window.session.result


def texts(user):
    return {unit: tag.text for unit, tag in user.scene.tags.tags.items()}


def test_tags_fill_in_and_a_click_shows_that_plant_with_no_search(user, tmp_path):
    window, session = user.window, user.window.session
    user.solve()
    user.qtbot.waitUntil(lambda: "T" in texts(user), timeout=60_000)
    assert texts(user)["T"].startswith("≈") and "layouts" in window.progress.activity.text()
    base = priced(user)
    assert set(texts(user)) == set(user.scene.shown.units) and texts(user)["S1"] == "no design"
    assert not any("≈" in text for text in texts(user).values())
    boxes = [*user.scene.tags.boxes.values(), *map(user.scene.footprint, user.scene.places)]
    assert not any(a.intersects(b) for n, a in enumerate(boxes) for b in boxes[:n])
    save_project(window.document.project, tmp_path / "priced.toml")
    assert load_project(tmp_path / "priced.toml")[0].latest.result.what_ifs == base.what_ifs

    tag = next(tag for tag in base.what_ifs if tag.element == "CE1")
    user.click(user.scene.tags.boxes["CE1"].center())
    assert not session.job and not session.stale and session.plant is tag.design
    assert "no compressor" in window.canvas.what_ifs.words.text()
    assert user.scene.units["CE1"].look.state == "forbidden"
    assert user.scene.units["CS1"].look.lit and window.progress.change.text().startswith("+")

    user.press("Ctrl+Z")
    assert session.result is base and not session.stale and not session.pricing
    assert window.canvas.what_ifs.isHidden() and "T" in texts(user)
    user.press("Ctrl+Y")
    assert session.plant is tag.design and not session.stale
    user.press("Ctrl+Z")

    user.press("Ctrl+Shift+A")  # more units come into view
    assert {"E2", "CE2"} <= {tag.element for tag in priced(user).what_ifs}

    user.press("Ctrl+2")
    panel = window.results.content().panel
    panel.open_page("Ladder").chart.selected.emit("0")
    assert session.plant is session.result.ladder[0] and not texts(user)
    compared = panel.open_page("Compare").view
    assert "no turbine" in compared.sentence.text()
    user.choose(compared.second, next(c[1] for c in compared._choices if "Without CE1" in c[1]))
    assert compared.sentence.text().startswith("The plant without CE1 costs")


def test_an_edit_or_esc_stops_the_pricing(user):
    session = user.window.session
    user.solve()
    pricing = session.pricing
    user.press("Esc")
    assert pricing.stop.is_set() and not session.pricing and not session.stale
    user.press("Ctrl+F5")
    pricing = session.pricing
    user.type("retentate.max_fraction.CO2", "3")
    assert pricing.stop.is_set() and not session.pricing and not texts(user)
    user.press("Ctrl+G")
    user.solve()
    assert not session.pricing and not session.result.what_ifs


def test_forbidding_a_unit_marks_its_stand_ins_and_one_undo_takes_all_back(user):
    window, before = user.window, user.case
    first = user.solve()
    user.press("Ctrl+Shift+A")
    user.click("CE1")
    user.press("F")
    assert "no compressor on S1's permeate" in window.notice.label.words
    assert user.scene.looks[Stream("S1.permeate", "CE2")][0] == Emphasis.PRUNED
    assert user.scene.units["CE2"].look.stranded
    second = user.solve().best
    assert not {"CE1", "CE2"} & set(second.design.kinds)
    user.press("Ctrl+Z")
    assert user.case == before and window.session.result.best is first.best
    user.press("Ctrl+Y")
    user.click(window.canvas.what_ifs.lift)
    assert user.case.superstructure.forbid == ("CE1",) and not user.case.superstructure.rule_out


def test_a_stream_that_was_just_drawn_stands_out_until_a_search_passes_it_over(user):
    user.solve()
    drawn = Stream("S1.retentate", "permeate")
    user.drag(user.port(drawn.source, True), user.port(drawn.target, False))
    user.window.document.select(())
    user.scene.point_at("")
    assert user.scene.looks[drawn][0] == Emphasis.JUST_DRAWN
    user.solve()
    assert user.scene.looks[drawn][0] == Emphasis.PASSED_OVER
