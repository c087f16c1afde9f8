"""Draws speed-ups over GNU R as an SVG bar chart with a logarithmic axis."""

import math

LEFT, WIDTH, ROW, DECADES = 130, 560, 24, 3
COLOURS = {"raot": "#1f6fb2", "C++": "#b5b5b5"}


def position(ratio: float) -> float:
    return WIDTH * max(0.0, math.log10(ratio)) / DECADES


def draw(speedups: dict[str, dict[str, float]]) -> str:
    height = 60 + ROW * len(speedups)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{LEFT + WIDTH + 60}" height="{height}" font-family="sans-serif" font-size="11">',
        '<rect width="100%" height="100%" fill="white"/>',
        f'<text x="{LEFT}" y="16" font-size="13">Times as fast as GNU R: <tspan fill="{COLOURS["raot"]}">raot</tspan>'
        ' and <tspan fill="#777">hand-written C++</tspan></text>',
    ]
    for decade in range(DECADES + 1):
        x = LEFT + position(10**decade)
        parts.append(f'<path d="M{x:.0f} 28V{height - 24}" stroke="#ddd"/><text x="{x:.0f}" y="{height - 10}" text-anchor="middle">{10**decade}</text>')
    for row, (name, ratios) in enumerate(speedups.items()):
        top = 32 + ROW * row
        parts.append(f'<text x="{LEFT - 6}" y="{top + 13}" text-anchor="end">{name}</text>')
        for bar, (contestant, ratio) in enumerate(ratios.items()):
            y, length = top + 10 * bar, position(ratio)
            parts.append(f'<rect x="{LEFT}" y="{y}" width="{length:.0f}" height="9" fill="{COLOURS[contestant]}"/>')
            parts.append(f'<text x="{LEFT + length + 4:.0f}" y="{y + 8}" font-size="9">{ratio:.{int(ratio < 10)}f}</text>')
    return "\n".join([*parts, "</svg>\n"])
