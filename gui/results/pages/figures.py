"""The tabs that are drawings: the flow diagram, the energy balance and the cost."""

from core.report.content import costs, energy
from core.report.drawing import Drawing, Text
from core.report.flowsheet.diagram import flow_diagram
from gui.results.drawing import DrawingView
from gui.results.pages.page import Page, Shown, split
from gui.results.pages.tabular import TableStack

_BAR_CHART_WIDTH = 470.0


class FlowsheetPage(Page):
    def __init__(self) -> None:
        super().__init__()
        self.diagram = self.linked(DrawingView())
        self.column.addWidget(self.diagram)

    def fill(self, shown: Shown) -> None:
        self.diagram.show_drawing(flow_diagram(shown.plant, shown.display))


class _TwoFiguresAndTables(Page):
    def __init__(self) -> None:
        super().__init__()
        self.first, self.second = self.linked(DrawingView()), self.linked(DrawingView())
        self.tables = TableStack(self)
        figures = split((self.first, 1), (self.second, 1), upright=True)
        self.column.addWidget(split((figures, 11), (self.tables, 9)))


class EnergyPage(_TwoFiguresAndTables):
    def fill(self, shown: Shown) -> None:
        plant, display = shown.plant, shown.display
        self.first.show_drawing(energy.shaft_diagram(plant, display))
        self.second.show_drawing(energy.energy_sankey(plant, display, width=520))
        self.second.setVisible(bool(plant.machines))
        tables = [energy.shaft_table(plant, display)] if plant.machines else []
        self.tables.show_tables(
            [*tables, energy.efficiency_table(shown.result.case, plant, display)]
        )


class CostPage(_TwoFiguresAndTables):
    def fill(self, shown: Shown) -> None:
        case, plant = shown.result.case, shown.plant
        self.first.show_drawing(_titled(costs.category_chart(plant, _BAR_CHART_WIDTH)))
        self.second.show_drawing(_titled(costs.unit_chart(case, plant, _BAR_CHART_WIDTH)))
        roll_up = costs.roll_up_table(case, plant, shown.display)
        self.tables.show_tables([roll_up, costs.unit_table(case, plant)])


def _titled(drawing: Drawing) -> Drawing:
    box = drawing.box
    title = Text(box.left + box.width / 2, box.top - 6, drawing.title, "middle", bold=True)
    return Drawing(drawing.title, [title, *drawing.shapes])
