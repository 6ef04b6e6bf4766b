"""The vector arithmetic that the inner loops issue, as a share of the core's peak. For x86-64."""

import ctypes
import os
import re
import signal
import struct
import subprocess
import time
from functools import partial
from pathlib import Path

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

METHODS = ("rk4", "verlet", "splitting, order: 6")
REGISTERS = {"avx512": "zmm", "avx2": "ymm"}
ARITHMETIC = re.compile(r"v(add|sub|mul|div|sqrt|fn?m(add|sub)\d+)pd ")
ATTACH, SINGLE_STEP, REGISTERS_OF = 16, 9, 12  # requests of ptrace
ANY_THREAD = 0x40000000
TRACED = 60_000  # instructions, which is several steps


def settings(method: str, duration: float) -> dict[str, object]:
    return {
        "section": "null",
        "ensemble.members": 32,
        "integrator": f"{{method: {method}, step: 0.05, duration: {duration}}}",
    }


def trace(thread: int) -> list[int]:
    """The addresses of the next instructions that the thread runs."""
    ptrace = ctypes.CDLL(None, use_errno=True).ptrace
    registers, addresses = ctypes.create_string_buffer(512), []
    if ptrace(ATTACH, thread, None, None) != 0:
        raise SystemExit(f"cannot trace tumble: {os.strerror(ctypes.get_errno())}")
    for _ in range(TRACED):
        os.waitpid(thread, ANY_THREAD)
        ptrace(REGISTERS_OF, thread, None, registers)
        addresses.append(struct.unpack_from("Q", registers, 16 * 8)[0])
        ptrace(SINGLE_STEP, thread, None, None)
    os.kill(thread, signal.SIGKILL)
    while os.WIFSTOPPED(os.waitpid(thread, ANY_THREAD)[1]):
        pass
    return addresses


def one_period(addresses: list[int]) -> list[int]:
    """Empty if the trace took in the end of a launch, or a solve that went on for longer."""
    for period in range(1, len(addresses) // 2):
        if addresses[period] == addresses[0] and addresses[period:] == addresses[:-period]:
            return addresses[:period]
    return []


def kernel_listing(process: Path) -> dict[int, str]:
    """The instruction at each address of the step kernel that the process has loaded."""
    name = "tumble-kernel "  # and not the row kernel, whose name goes on
    mapped = next(line for line in (process / "maps").open() if name in line)
    file = next(fd for fd in (process / "fd").iterdir() if name in os.readlink(fd))
    listing = call(["objdump", "-d", "--no-show-raw-insn", file]).output
    base = int(mapped.split("-")[0], 16)
    return {base + int(at, 16): text for at, text in re.findall(r"\n *(\w+):\t(.*)", listing)}


def step_instructions(method: str, isa: str) -> list[str]:
    """Those of one step of one pack, found by single-stepping a run."""
    command = [TUMBLE, "run", str(example("section")), "-o", str(SCRATCH / "traced.h5"), "--force"]
    flags = ["--backend", "cpu", "--isa", isa, "--threads", "1"]
    with subprocess.Popen([*command, *flags, *setting_flags(settings(method, 1e7))]) as child:
        try:
            time.sleep(1)
            process = Path(f"/proc/{child.pid}")
            listing = kernel_listing(process)
            worker = max(int(task.name) for task in (process / "task").iterdir())
            return [listing[address] for address in one_period(trace(worker))]
        finally:
            child.kill()


def shares(isa: str) -> list[list[str]]:
    peak = SCRATCH / "peak"
    call(["gcc", "-O2", f'-DREGISTER="%%{REGISTERS[isa]}"', ROOT / "bench/peak.c", "-o", peak])
    lanes: dict[str, int] = {}

    def pack_step_seconds(method: str) -> float:
        result = run(example("section"), settings(method, 1000), "--isa", isa)
        lanes[method] = result.info["provenance"]["lanes"]
        return 1e-9 * result.step_ns * lanes[method]

    def peak_seconds() -> float:
        return 1 / max(map(float, call([peak]).output.split()))

    measures = {method: partial(pack_step_seconds, method) for method in METHODS}
    seconds = least({**measures, "peak": peak_seconds}, rounds=25)
    rows = []
    for method in METHODS:
        step = next(filter(None, (step_instructions(method, isa) for _ in range(10))), None)
        if not step:
            raise SystemExit(f"no trace of {method} repeats itself")
        arithmetic = sum(bool(ARITHMETIC.match(text)) and REGISTERS[isa] in text for text in step)
        rate = arithmetic / seconds[method]
        counts = [str(lanes[method]), f"{arithmetic} of {len(step)}"]
        rates = [f"{1e-9 * rate:.2f}", f"{1e-9 / seconds['peak']:.2f}"]
        rows.append([isa, f"`{method}`", *counts, *rates, f"{rate * seconds['peak']:.0%}"])
    return rows


def main() -> None:
    print_machine()
    flags = Path("/proc/cpuinfo").read_text()
    header = ["isa", "method", "lanes", "arithmetic in a step", "10⁹ a second", "peak", "share"]
    print_table(header, [row for isa in REGISTERS if f" {isa}" in flags for row in shares(isa)])


if __name__ == "__main__":
    main()
