"""Forks and Ctrl-C, each in a process of its own."""

import os
import signal
import subprocess
import sys
import time

STUDY = """
import os, signal, sys, threading, tumble
study = {"model": "body", "body": {"inertia": [1, 1, 1]},
         "initial": {"angular_velocity": [0, 0, "member"]}, "ensemble": {"members": 3},
         "integrator": {"method": "verlet", "step": 0.001, "duration": 0.01}}
"""

FORKS = """
def work():
    result = tumble.run(study, backend="reference")
    result.plot(kind="histogram", x="wz")
    return abs(result["final"]["wz"][2] - 2) < 1e-12

def keep_working():
    while not done.is_set():
        work()

done = threading.Event()
thread = threading.Thread(target=keep_working)
thread.start()
endings = []
while len(endings) < 20 and not any(endings):
    if os.fork() == 0:
        signal.alarm(30)
        os._exit(not work())
    endings.append(os.wait()[1])
done.set()
thread.join()
sys.exit(any(endings))
"""

COMPILES = """
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    tumble.run(study, backend="cpu")
except KeyboardInterrupt:
    sys.exit(42)
"""


def test_a_child_works_though_another_thread_was_in_the_library_at_the_fork():
    subprocess.run([sys.executable, "-c", STUDY + FORKS], check=True, timeout=300)


def test_ctrl_c_ends_the_compiler(tmp_path):
    compiler = tmp_path / "cc"
    compiler.write_text(f"#!/bin/sh\ntouch '{tmp_path}/started'\nsleep 60\n")
    compiler.chmod(0o755)
    with subprocess.Popen(
        [sys.executable, "-c", STUDY + COMPILES], env={**os.environ, "TUMBLE_CC": str(compiler)}
    ) as child:
        while not (tmp_path / "started").exists():
            assert child.poll() is None
            time.sleep(0.01)
        child.send_signal(signal.SIGINT)
        assert child.wait(timeout=10) == 42
