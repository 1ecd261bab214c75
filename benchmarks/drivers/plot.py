"""plot.py IMAGE: draws the JSON on standard input, a list of [name, our seconds, peer's, whether stopped]."""

import json
import sys

from matplotlib.figure import Figure  # type: ignore[import-not-found, unused-ignore]

rows = sorted(json.load(sys.stdin), key=lambda row: row[2])
figure = Figure(figsize=(8, 1.3 + 0.21 * len(rows)), layout="constrained")
axes = figure.subplots()
names, ours, theirs, _ = zip(*rows)
axes.hlines(names, ours, theirs, color="0.8", zorder=1)
axes.scatter(ours, names, color="#0072b2", label="this program")
for stopped, marker, label in ((False, "s", "best peer"), (True, ">", "every peer was stopped")):
    if chosen := [row for row in rows if row[3] == stopped]:
        axes.scatter(
            [row[2] for row in chosen],
            [row[0] for row in chosen],
            color="#d55e00",
            marker=marker,
            label=label,
        )
axes.set(xscale="log", xlabel="seconds (less is better)", ylim=(-1, len(rows)))
axes.xaxis.set_major_formatter("{x:g}")
axes.tick_params(axis="y", labelsize=8, length=0)
axes.grid(axis="x", color="0.92")
axes.set_axisbelow(True)
axes.spines[["top", "right", "left"]].set_visible(False)
figure.legend(loc="outside upper center", ncols=3, frameon=False)
figure.savefig(sys.argv[1], dpi=110)
