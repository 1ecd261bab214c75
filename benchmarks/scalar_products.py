"""Times the whole command that prints the differential equation of the k-regular graphs. No peer takes part.

The published times are quoted from their sources, and were measured on other machines. The exit status is 1 if this
program fails, or if an equation does not have the expected order and degree.
"""

import json
import sys
from typing import NamedTuple

from benchmarks import options as shared
from benchmarks import tables

PAPER = "Chyzak, Mishna and Salvy, Effective D-finite symmetric functions, section 4"
PACKAGE = "the manual of MultivariateCreativeTelescoping.jl"


class Instance(NamedTuple):
    k: int
    order: int
    degree: int
    published: str = ""


INSTANCES = {
    f"regular-{instance.k}": instance
    for instance in (
        Instance(4, 2, 14, f"about 1 s ({PAPER})"),
        Instance(5, 6, 125),
        Instance(6, 6, 145, f"about 3 s ({PACKAGE})"),
        Instance(7, 20, 1683, f"7 minutes ({PACKAGE})"),
        Instance(8, 19, 1793),
    )
}


def _order_and_degree(output: str) -> list[int]:
    multipliers = json.loads(output)["ode"]
    return [len(multipliers) - 1, max(map(len, multipliers)) - 1]


def _run() -> bool:
    names = f"instances or patterns, of: {' '.join(INSTANCES)}"
    options = shared.parser("benchmarks.scalar_products", __doc__, names, cap=120).parse_args()
    if options.baseline:
        raise ValueError("this benchmark takes no baseline")
    chosen, runner, is_right = shared.chosen(options.names, INSTANCES), shared.runner(options), True
    print(tables.heading(["k", "Order", "Degree", "Seconds", "Published"]))
    for name in chosen:
        k, order, degree, published = INSTANCES[name]
        job = runner.ours.job(["scalar", "--graphs", str(k), "--json"], {}, _order_and_degree)
        run, answer = runner.best(job, runner.cap)
        is_right = is_right and run.status != "failed" and answer in ([], [order, degree])
        print(tables.row([str(k), *map(str, answer or ("", "")), tables.seconds(run), published]), flush=True)
    return is_right


if __name__ == "__main__":
    sys.exit(shared.exit_status(_run))
