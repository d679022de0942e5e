"""Draws the speed of each way of calling.

tools/bench --json ways.json ways
python3 tools/benchmark/picture.py ways.json > docs/images/ways.svg
"""

import json
import math
import sys
from html import escape
from pathlib import Path

LEFT, TOP, DECADE, ROW = 220, 56, 170, 26
OWN, PEER, GRID = "#186cc4", "#9aa4af", "#e4e8ec"


def picture(cpu: str, speeds: dict[str, float]) -> str:
    decades = math.ceil(math.log10(max(speeds.values())))
    width, bottom = LEFT + DECADE * decades + 50, TOP + ROW * len(speeds)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{bottom + 30}"'
        ' font-family="sans-serif" font-size="12" fill="#24292f">',
        '<rect width="100%" height="100%" fill="#fff"/>',
        '<text x="12" y="24" font-size="16" font-weight="bold">Speed by way of calling</text>',
        f'<text x="12" y="42" fill="#57606a">times muparser\'s, with {escape(cpu)}; C is grey</text>',
    ]
    for decade in range(decades + 1):
        x = LEFT + DECADE * decade
        parts.append(f'<path d="M{x} {TOP}V{bottom}" stroke="{GRID}"/>')
        parts.append(f'<text x="{x}" y="{bottom + 18}" text-anchor="middle">{10**decade}</text>')
    for row, (way, speed) in enumerate(speeds.items()):
        y, length = TOP + ROW * row, max(DECADE * math.log10(speed), 1)
        colour = PEER if way.startswith("C ") else OWN
        parts.append(f'<text x="{LEFT - 8}" y="{y + 17}" text-anchor="end">{escape(way)}</text>')
        parts.append(f'<rect x="{LEFT}" y="{y + 4}" width="{length:.0f}" height="18" fill="{colour}"/>')
        parts.append(f'<text x="{LEFT + length + 6:.0f}" y="{y + 17}">{float(f"{speed:.2g}"):g}×</text>')
    return "\n".join([*parts, "</svg>"])


if __name__ == "__main__":
    run = json.loads(Path(sys.argv[1]).read_text())
    print(picture(run["cpu"], {row["measure"]: row["ratio"] for row in run["rows"]}))
