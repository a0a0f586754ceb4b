"""The names that are offered for a new entry of a table. Any other may be typed."""

from itertools import permutations

from core.case.sections.conditions import Existing
from core.case.sections.limit_values import Ratios
from core.case.values import ByGas
from core.project.paths import Path
from core.report.wording import decision_name
from gui.forms.editor import Editor

_MAIN_GASES = 3


def names_for(editor: Editor, path: Path) -> dict[str, str]:
    """Each as it is shown, and as the table holds it."""
    table, fed = editor.declared(*path).type, editor.document.case.feed_flows
    if isinstance(table, Existing):
        units = editor.document.superstructure.units
        keys = (f"{unit}.{size}" for unit, kind in units.items() for size in kind.sizes)
        return {decision_name(key): key for key in keys}
    names = []
    if isinstance(table, Ratios):
        main = sorted(fed, key=fed.__getitem__, reverse=True)[:_MAIN_GASES]
        names = ["/".join(pair) for pair in permutations(main, 2)]
    elif isinstance(table, ByGas):
        names = editor.gases()
    return {name: name for name in names}
