"""A reader for shops in TOML, with named stages and jobs. print-shop.toml is one."""

import tomllib
from pathlib import Path

import hfsbench as hb


def read(path: Path, options: hb.ReadOptions) -> list[hb.Instance]:
    try:
        shop = tomllib.loads(path.read_text(options.encoding or "utf-8-sig"))
    except ValueError as error:
        raise hb.InputError(f"it is not TOML: {error}.") from None
    # Anything else might be set-up times or due dates, which must not be dropped in silence.
    if shop.keys() != {"machines", "times"}:
        raise hb.InputError(f"expected [machines] and [times], found {list(shop)}.")
    return [
        hb.Instance(
            times=list(shop["times"].values()),
            machines=options.machines or list(shop["machines"].values()),
            job_names=list(shop["times"]),
            stage_names=list(shop["machines"]),
        )
    ]


@hb.hookimpl
def hfsbench_readers() -> list[hb.Reader]:
    return [hb.Reader("toml", read, suffixes=(".toml",), description="Named stages and jobs")]
