"""Stating a job as an engineer has it: water, contracts, money, modules and further streams."""

from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QPushButton

from core.case.schema import LATEST_FORMAT
from core.casefile.edit import edit_case
from core.project.changes import Edit
from core.project.gas_edits import with_composition
from core.project.project import Project
from gui.forms.adder import EntryAdder
from gui.forms.composition import CompositionForm
from gui.forms.groups import reveal
from gui.forms.membrane import MaterialForm

BIOGAS = {"CH4": 0.6, "CO2": 0.399, "H2S": 0.001}


def press(user, text):
    buttons = user.window.findChildren(QPushButton)
    user.click(next(b for b in buttons if b.text() == text and b.isVisible()))


def enter(user, key, text):
    assert reveal(user.window.inputs, key)
    user.type(key, text)


def test_limits_keep_the_units_of_their_contract(user):
    user.unfold("Add a limit")
    adder = user.window.findChild(EntryAdder)
    adder.kind.setCurrentText("Lowest heating value")
    user.type(adder.value, "950 Btu/scf")
    user.window.units.systems["field"].trigger()
    user.window.units.systems["metric"].trigger()
    user.type("retentate.min_heating_value", "970")
    assert user.case.retentate.min_heating_value.text == "970 Btu/scf"


def test_a_wet_feed_takes_its_limits_from_a_grid_code(user, dialogs, example):
    def use(dialog):
        dialog.choice.setCurrentText("EN 16726 (European grid, 2015)")
        assert "EN 16726" in dialog.source.text() and "2015" in dialog.source.text()
        dialog.use.click()

    changes = {"format": 2, "membrane": {"material": "polyimide (Chu 2019)"}}
    user.window.document.open(Project(example("sweetening", changes)))
    user.window.editor.submit(("feed", "composition"), BIOGAS)
    user.type("feed.water", "saturated")
    assert not user.window.editor.errors
    assert (
        "H2O" in user.case.gases and "H2O" in user.window.findChild(MaterialForm).estimated.text()
    )
    user.unfold("Add a limit")
    dialogs.expect(use)
    press(user, "From a grid code or a tariff…")
    assert user.case.retentate.max_water_dew_point == -8
    control = user.field("retentate.max_fraction.H2S")
    assert (control.text(), control.unit) == ("5", "mg/Sm³")


def test_prices_in_another_currency_keep_their_amounts_when_the_rate_is_corrected(user):
    enter(user, "economics.currency", "EUR")
    enter(user, "economics.exchange_rate", "0.8")
    enter(user, "economics.membrane_price", "80")
    assert user.field("economics.membrane_price").unit == "€/m²"
    assert user.case.economics.membrane_price == pytest.approx(100)
    enter(user, "economics.exchange_rate", "1")
    assert user.case.economics.membrane_price == pytest.approx(80)
    enter(user, "economics.quotes.compressor.size", "100 kW")
    enter(user, "economics.quotes.compressor.price", "90000")
    assert user.case.economics.quotes.compressor.price == 90000 and not user.window.editor.errors


def test_further_feeds_and_products_are_added_edited_and_deleted(user, dialogs):
    dialogs.expect(["South"], ["fuel"])
    press(user, "Add a feed…")
    user.qtbot.waitUntil(lambda: user.window.focusWidget().objectName() == "feeds.south.pressure")
    user.type("feeds.south.flow", "500 Nm3/h")
    user.type("feeds.south.composition.CO2", "30")
    user.type("feeds.south.composition.CH4", "70")
    press(user, "Add a product…")
    enter(user, "products.fuel.pressure", "5")
    assert user.case.feeds["south"].composition == pytest.approx({"CO2": 0.3, "CH4": 0.7})
    assert user.case.feed.composition["CO2"] == 0.1 and user.case.products["fuel"].pressure == 5
    for _ in range(2):
        press(user, "Delete")
    assert not user.window.document.modified


def test_an_analysis_in_flows_sets_the_feeds_flow(user):
    QApplication.clipboard().setText("Gas\tkmol/h\nCO2\t20\nCH4\t60\n")
    user.click(user.window.findChild(CompositionForm).paste)
    assert user.case.feed.flow == 80 and user.case.feed.composition["CO2"] == 0.25


def test_a_ratio_and_a_recovery_go_with_their_gas(example):
    limits = {"retentate.max_ratio": {"H2/N2": 1.0}, "retentate.min_recovery": {"N2": 0.1}}
    draft = with_composition(edit_case(example("hydrogen"), limits), {"H2": 0.5, "Ar": 0.5})
    assert not draft.case.retentate.max_ratio and not draft.case.retentate.min_recovery


def test_an_upgrade_keeps_the_old_defaults_or_takes_the_new(user, dialogs):
    old = user.case
    dialogs.expect("Keep the Old Ones", "Take the New Defaults")
    user.window.files.upgrade()
    assert user.case == replace(old, format=LATEST_FORMAT) and "Gas model" in dialogs.texts[0]
    user.press("Ctrl+Z")
    user.window.files.upgrade()
    assert user.case.gas == "real" and user.case.feed == old.feed


def test_water_asks_for_its_permeance(user, dialogs):
    dialogs.expect(["1000"])
    user.type("feed.water", "saturated")
    assert user.case.membrane.permeance["H2O"] == 1000 and user.case.feed.water == "saturated"
    assert not user.window.editor.errors


def test_a_suggestion_that_is_picked_is_taken(user, dialogs):
    user.click(user.field("feed.water"))
    QTest.keyClicks(user.field("feed.water"), "sat")
    dialogs.expect(["1000"])
    for key in (Qt.Key.Key_Down, Qt.Key.Key_Return):
        QTest.keyClick(QApplication.activePopupWidget(), key)
    assert user.case.feed.water == "saturated"


def test_an_empty_field_shows_what_holds(user):
    assert reveal(user.window.inputs, "membrane.module.typical")
    user.choose("membrane.module.typical", "Bore-fed fibre")
    assert user.field("membrane.module.inner_diameter").placeholderText() == "200"
    assert user.field("membrane.module.feed_side").currentText() == "(Bore)"


def test_the_unit_of_a_permeance_chooses_its_law(user, example):
    user.window.document.apply("Open", Edit(example("hydrogen")))
    enter(user, "membrane.permeance.H2", "2e-4 mol/(m2 s Pa^0.5)")
    assert user.field("membrane.sieverts_permeance.H2").unit == "mol/(m² s Pa^0.5)"
    user.type("membrane.sieverts_permeance.H2", "3e-4")
    assert user.case.membrane.sieverts_permeance == {"H2": 3e-4}
    user.type("membrane.sieverts_permeance.H2", "150 GPU")
    assert user.case.membrane.permeance["H2"] == 150
    assert not user.case.membrane.sieverts_permeance
