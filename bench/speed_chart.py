"""Draws the geometric means of speed.py as grouped bars."""

import math
from html import escape

COLOURS = ["#0b5394", "#e69138", "#8a8a8a"]
LEFT, TOP, PLOT_HEIGHT, BAR, GAP = 44, 56, 240, 28, 22


def text(x: float, y: float, words: str, anchor: str = "middle") -> str:
    return f'<text x="{x}" y="{y:.1f}" text-anchor="{anchor}">{escape(words)}</text>'


def box(x: float, y: float, width: float, height: float, colour: str) -> str:
    size = f'width="{width}" height="{height:.1f}"'
    return f'<rect x="{x}" y="{y:.1f}" {size} fill="{colour}"/>'


def draw_chart(gains: dict[str, dict[str, float]]) -> str:
    """`gains` is by group of workloads, then by compiler."""
    compilers = list(next(iter(gains.values())))
    highest = math.ceil(max(max(row.values()) for row in gains.values()))
    pitch = BAR * len(gains) + GAP
    width, height = (
        max(LEFT + pitch * len(compilers) + GAP, 400),
        TOP + PLOT_HEIGHT + 30,
    )

    def level(gain: float) -> float:
        return TOP + PLOT_HEIGHT * (1 - gain / highest)

    parts = [
        box(0, 0, width, height, "white"),
        text(LEFT, 18, "Speed with loopcert over speed without", "start"),
    ]
    for tick in range(highest + 1):
        shade = "#444" if tick == 1 else "#ddd"
        parts.append(box(LEFT, level(tick), width - LEFT - 8, 1, shade))
        parts.append(text(LEFT - 8, level(tick) + 4, f"{tick}×", "end"))
    for index, (group, row) in enumerate(gains.items()):
        parts.append(box(LEFT + 90 * index, 28, 10, 10, COLOURS[index]))
        parts.append(text(LEFT + 90 * index + 14, 37, group, "start"))
        for column, gain in enumerate(row.values()):
            x, y = LEFT + GAP + column * pitch + index * BAR, level(gain)
            parts.append(box(x, y, BAR - 2, level(0) - y, COLOURS[index]))
            parts.append(text(x + BAR / 2 - 1, y - 4, f"{gain:.2f}"))
    for column, compiler in enumerate(compilers):
        middle = LEFT + GAP + column * pitch + BAR * len(gains) / 2
        parts.append(text(middle, level(0) + 18, compiler.replace("-O", " -O")))
    head = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}"'
        ' font-family="sans-serif" font-size="11">'
    )
    return "\n".join([head, *parts, "</svg>", ""])
