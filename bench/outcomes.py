"""What measures cost, what growing a result saves, and the size of a large report."""

from functools import partial

from common import (
    ROOT,
    SCRATCH,
    TUMBLE,
    call,
    example,
    least,
    print_machine,
    print_table,
    run,
    setting_flags,
)

DISPERSION = example("dispersion")
STEPPERS = {
    "`verlet`": "{method: verlet, step: 0.01, duration: 50}",
    "a tolerance of 1e-8": "{tolerance: 1e-8, duration: 50}",
}
MEASURES = {
    "none": "null",
    "`max: z`": "{m: {max: z}}",
    "`max: abs(pitch)`": "{m: {max: abs(pitch)}}",
    "`smooth_mean: vx`": "{m: {smooth_mean: vx}}",
}


def kernel_seconds(settings: dict[str, object]) -> float:
    result = run(DISPERSION, settings)
    assert not result.failed
    return float(result.info["provenance"]["seconds_in_kernels"])


def cost_row(name: str, integrator: str) -> list[str]:
    members = 2048 if "verlet" in name else 16384
    how = {"integrator": integrator, "output": "null", "stop": "null", "ensemble.members": members}
    took = least(
        {key: partial(kernel_seconds, {**how, "measures": text}) for key, text in MEASURES.items()}
    )
    return [name, *(f"{took[key] / took['none']:.2f}" for key in list(MEASURES)[1:])]


def growth_row() -> list[str]:
    path = SCRATCH / "grown.h5"

    def seconds(members: int, flag: str) -> float:
        size = setting_flags({"ensemble.members": members})
        return call([TUMBLE, "run", DISPERSION, "-o", path, flag, *size]).seconds

    whole = seconds(32768, "--force")
    seconds(24576, "--force")
    share = seconds(32768, "--extend") / whole
    return ["growing from 24,576 to 32,768 members", f"{share:.2f} of the time of a whole run"]


def report_row() -> list[str]:
    how = {"ensemble.members": 1000000, "integrator": "{tolerance: 1e-5, duration: 50}"}
    page = SCRATCH / "report.html"
    result = run(ROOT / "examples" / "dispersion.yaml", how, cores=2)
    call([TUMBLE, "report", result.path, "-o", page])
    return ["the report of a million members", f"{page.stat().st_size / 1e6:.1f} MB"]


def main() -> None:
    print_machine()
    print_table(["steps", *list(MEASURES)[1:]], [cost_row(*pair) for pair in STEPPERS.items()])
    print_table(["what", "measured"], [growth_row(), report_row()])


if __name__ == "__main__":
    main()
