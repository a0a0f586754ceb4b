"""Reaching every unit and stream, and moving units, without a mouse."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent

from core.case.ids import FEED, Stream, is_stream
from core.superstructure.graph import lead_stage
from gui.canvas.geometry import Cell
from gui.canvas.gestures import settled
from gui.canvas.scene import Scene

_ARROWS: dict[int, Cell] = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, -1),
    Qt.Key.Key_Down: (0, 1),
}


def navigate(scene: Scene, event: QKeyEvent) -> bool:
    """Whether the key was one of these."""
    document = scene.document
    shift = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
    last = document.selection[-1] if document.selection else ""
    unit = Stream.parse(last).source_unit if is_stream(last) else last
    step = _ARROWS.get(event.key())
    if step and event.modifiers() & Qt.KeyboardModifier.ControlModifier:
        _move_selection(scene, step)
    elif step:
        nearest = _next_unit(scene, unit, step) if unit in scene.places else _first(scene)
        kept = [element for element in document.selection if shift and element != nearest]
        document.select([*kept, nearest])
    elif event.key() == Qt.Key.Key_S:
        ring = [unit, *_streams_from(scene, unit)]
        if last in ring:
            document.select([ring[(ring.index(last) + (-1 if shift else 1)) % len(ring)]])
    else:
        return False
    return True


def _move_selection(scene: Scene, step: Cell) -> None:
    document = scene.document
    places = {node: scene.places[node] for node in document.selection if node in scene.places}
    moved = {node: (x + 2 * step[0], y + 2 * step[1]) for node, (x, y) in places.items()}
    document.commit("Move", positions=document.project.positions | settled(scene, moved))


def _streams_from(scene: Scene, unit: str) -> list[str]:
    return [str(stream) for stream in scene.shown.streams if stream.source_unit == unit]


def _first(scene: Scene) -> str:
    return stage if (stage := lead_stage(scene.document.case)) in scene.places else FEED


def _next_unit(scene: Scene, unit: str, step: Cell) -> str:
    x, y = scene.places[unit]
    costs = {}
    for other, (other_x, other_y) in scene.places.items():
        dx, dy = other_x - x, other_y - y
        if (ahead := dx * step[0] + dy * step[1]) > 0:
            costs[other] = ahead + 2 * abs(dx * step[1] + dy * step[0])
    return min(costs, key=costs.__getitem__, default=unit)
