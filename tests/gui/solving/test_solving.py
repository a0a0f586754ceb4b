import psutil
import pytest
from PySide6.QtCore import QPointF

from core.case.ids import Stream
from core.case.kinds.machines import COMPRESSOR
from core.case.kinds.membrane import MEMBRANE
from core.project.file import load_project, save_project
from core.project.project import Project
from gui.canvas.stream_layer import Emphasis
from gui.results.flowsheet import FlowsheetView

SMALL = {
    "superstructure": {"enriching": 1, "stripping": 2},
    "search": {"effort": "quick", "workers": 1},
}


@pytest.fixture
def window(open_window, example):
    return open_window(Project(example("sweetening", SMALL)))


def units(plant):
    return {unit.id for unit in plant.units}


@pytest.mark.quick
def test_pruning_the_best_designs_compressor_gives_another_verified_design(user, dialogs, tmp_path):
    window = user.window
    first = user.solve().best
    assert first.verification.passed
    assert {name for name, item in user.scene.units.items() if item.look.lit} == units(first)
    lit = {s for s, look in user.scene.looks.items() if look[0] == Emphasis.DESIGN}
    assert lit == set(first.design.shares)
    assert window.progress.plot.isVisible() and window.session.history
    dialogs.expect(["<b>Base</b>"])
    user.press("Ctrl+K")

    compressor = next(m.id for m in first.machines if m.kind == "compressor")
    user.click(compressor)
    user.press("F")
    assert window.session.stale and "out of date" in window.tabs.tabText(1)
    second = user.solve().best
    assert second.verification.passed and compressor not in units(second)
    assert second.gpc_usd_per_nm3 > first.gpc_usd_per_nm3
    assert not window.session.stale and window.progress.change.text().startswith("+")

    user.press("Ctrl+3")
    scenarios = window.scenarios.content()
    assert [c.title for c in scenarios.costs.table.columns[2:4]] == ["<b>Base</b>", "Latest solve"]
    by_name, by_duty = (row for row in scenarios.inputs.table.rows if row.style != "heading")
    assert compressor in by_name.cells and by_duty.cells[-1].startswith("no compressor from")
    assert scenarios.why.sentence.text().startswith("Latest solve costs")
    assert len(scenarios.findChildren(FlowsheetView)) == 2
    save_project(window.document.project, tmp_path / "kept.toml")
    assert load_project(tmp_path / "kept.toml")[0].scenarios[0].result.best == first
    user.click(scenarios.restore)
    assert not user.case.superstructure.forbid
    assert window.session.result.best == first and not window.session.stale


def test_keep_only_this_design_then_live_what_ifs(user):
    window, session = user.window, user.window.session
    first = user.solve().best
    user.press("Ctrl+2")
    panel = window.results.content().panel
    assert panel.plant == first
    panel.selected.emit("S1")
    assert user.scene.units["S1"].look.selected
    user.press("Ctrl+1")
    user.click("T")
    user.press("Ctrl+2")
    assert panel.selection == "T"

    user.press("Ctrl+D", "F7")
    assert set(window.document.superstructure.usable.streams) == set(first.design.shares)
    user.type("retentate.max_fraction.CO2", "2.5")
    user.type("retentate.max_fraction.CO2", "3")
    eased = user.wait().best
    assert units(eased) == units(first) and not session.stale and panel.plant == eased
    assert eased.specifications[0].limit == 0.03
    assert eased.verification.passed and eased.gpc_usd_per_nm3 < first.gpc_usd_per_nm3

    user.press("F7")
    window.commands.pin.trigger()
    user.press("Shift+F5")
    assert user.wait().best.gpc_usd_per_nm3 == pytest.approx(eased.gpc_usd_per_nm3, rel=1e-5)
    assert "Rated" in window.progress.verdict.text()


def test_what_the_user_draws_is_optimised(user, example):
    changes = SMALL | {"superstructure": {"enriching": 0, "stripping": 1}}
    user.window.document.open(Project(example("sweetening", changes)))
    palette = user.window.canvas.palette_buttons
    user.drag(palette[COMPRESSOR], QPointF(-200, 110))
    user.drag(palette[MEMBRANE], QPointF(-88, 110))
    drawn = ["S1.permeate -> K1", "K1 -> M1", "M1.retentate -> S1", "M1.permeate -> permeate"]
    for stream in map(Stream.parse, drawn):
        user.drag(user.port(stream.source, True), user.port(stream.target, False))
    assert list(user.case.superstructure.streams) == drawn
    best = user.solve().best
    assert best.verification.passed and {"K1", "M1"} <= units(best)


def test_run_stop_run_and_close_mid_solve_leaves_no_process(user, example, qtbot):
    window, session = user.window, user.window.session
    window.document.open(
        Project(example("sweetening", {"search": {"effort": "thorough", "workers": 1}}))
    )
    others = set(psutil.Process().children())
    user.press("F5")
    qtbot.waitUntil(lambda: bool(session.result), timeout=120_000)
    assert session.job and session.result.best.verification.passed
    user.press("Esc")
    stopped = user.wait()
    assert stopped.status == "cancelled" and stopped.best.verification.passed
    user.press("F5")
    qtbot.waitUntil(lambda: bool(session.history), timeout=120_000)
    workers = set(psutil.Process().children()) - others
    assert workers and session.job
    assert window.close()
    assert not any(worker.is_running() for worker in workers)


def test_no_design_is_explained_and_an_unpinned_case_cannot_be_rated(user):
    user.press("Shift+F5")
    assert user.wait() is None and "Pin" in user.window.progress.details.text()
    user.window.session.set_rating(False)
    user.type("retentate.min_recovery.CH4", "99.9")
    user.window.editor.submit(("superstructure", "max_stages"), 1)
    result = user.solve()
    assert result.status == "no_design" and not user.window.commands.keep.isEnabled()
    assert not any(item.look.lit for item in user.scene.units.values())
    assert "recovery" in user.window.progress.details.text()
