"""How many of the 76 Carlier-Néron instances does `cpsat` prove optimal, in 60 s each?

Needs the set (`hfsbench fetch carlier-neron`) and OR-Tools. Takes about six minutes.
"""

import argparse

from measuring import at_least

import hfsbench as hb
from hfsbench.instances.sets.carlier_neron import SET


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=60, help="CPU seconds per instance")
    seconds = parser.parse_args().seconds
    proof_times = []
    for name in SET.names:
        tabled = SET.load(name)
        # Without the set's own bounds, a bound can only come from this run.
        shop = hb.Instance(name=name, times=tabled.times, machines=tabled.machines)
        solution = hb.solve(shop, "cpsat", seconds=seconds)
        lower, best = tabled.bounds.lower or 0, tabled.bounds.best_known or solution.makespan
        if solution.makespan < lower or solution.lower_bound > best:
            raise SystemExit(f"{solution} contradicts the known range, {lower} to {best}.")
        if solution.lower_bound == solution.makespan:
            proof_times.append(solution.time_s)
        else:
            print(f"open: {name}, {solution.lower_bound} to {solution.makespan}", flush=True)
    at_least(f"instances proved optimal, of {len(SET.names)}", len(proof_times), 68)
    print(f"the proofs took {sum(proof_times):.1f} s in all, the longest {max(proof_times):.1f} s")


if __name__ == "__main__":
    main()
