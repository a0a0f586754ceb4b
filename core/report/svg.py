"""A drawing as SVG, in the print colours, with its text as text."""

from html import escape

from core.report.drawing import BASELINE, Box, Circle, Drawing, Line, Shape, Text
from core.report.style import PRINT_COLOURS
from core.report.text import FONT, typeset


def to_svg(drawing: Drawing, window: Box | None = None) -> str:
    """The whole drawing, or what a window shows of it."""
    box = window or drawing.box
    shapes = drawing.shapes
    if window:
        shapes = [s for s in shapes if s.box.right >= box.left and s.box.left <= box.right]
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{box.width:.1f}" '
        f'height="{box.height:.1f}" font-family="\'{FONT}\', sans-serif" stroke-linejoin="round" '
        f'viewBox="{box.left:.1f} {box.top:.1f} {box.width:.1f} {box.height:.1f}">\n'
        + "\n".join(map(_element, shapes))
        + "\n</svg>\n"
    )


def _element(shape: Shape) -> str:
    if isinstance(shape, Text):
        return _text(shape)
    paint = f'fill="{_colour(shape.fill)}" stroke="{_colour(shape.colour)}"'
    paint += f' stroke-width="{shape.width:g}"'
    if isinstance(shape, Circle):
        return f'<circle cx="{shape.x:.2f}" cy="{shape.y:.2f}" r="{shape.radius:g}" {paint}/>'
    return _line(shape, paint)


def _line(line: Line, paint: str) -> str:
    if line.dashes:
        paint += f' stroke-dasharray="{" ".join(f"{d * line.width:.2f}" for d in line.dashes)}"'
    if line.opacity < 1:
        paint += f' fill-opacity="{line.opacity:g}" stroke-opacity="{line.opacity:g}"'
    points = " ".join(f"{x:.2f},{y:.2f}" for x, y in line.points)
    return f'<{"polygon" if line.fill else "polyline"} points="{points}" {paint}/>'


def _text(text: Text) -> str:
    turn = f' transform="rotate(-90 {text.x:.2f} {text.y:.2f})"' if text.upright else ""
    return (
        f'<text x="{text.x:.2f}" y="{text.y + BASELINE * text.size:.2f}" font-size="{text.size:g}" '
        f'text-anchor="{"middle" if text.upright else text.anchor}" fill="{_colour(text.colour)}" '
        f'font-weight="{600 if text.bold else 400}"{turn}>{escape(typeset(text.text))}</text>'
    )


def _colour(name: str) -> str:
    return escape(PRINT_COLOURS.get(name, name)) or "none"
