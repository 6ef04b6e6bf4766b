"""What growing a result saves, and the size of a large report."""

from common import (
    ROOT,
    SCRATCH,
    TUMBLE,
    call,
    example,
    print_machine,
    print_table,
    run,
    setting_flags,
)

DISPERSION = example("dispersion")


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
    print_table(["what", "measured"], [growth_row(), report_row()])


if __name__ == "__main__":
    main()
