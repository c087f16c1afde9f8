"""Builds and runs one benchmark program, and records its time and peak memory."""

import os
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
RAOT = os.environ.get("RAOT", str(HERE.parent / "target/release/raot"))
RSCRIPT = ["Rscript", "--vanilla"]
CXX_FLAGS = "-std=c++17 -O3 -march=native -ffp-contract=off -fno-math-errno -DARMA_NO_DEBUG -DARMA_DONT_USE_WRAPPER"
ONE_THREAD = {"RAOT_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}

Command = list[str | Path]


@dataclass
class Run:
    seconds: float
    megabytes: float
    output: str
    # What the program timed itself: lines of a name, a tab and seconds on standard error.
    parts: dict[str, float]


def run_once(command: Command, folder: Path, extra: dict[str, str]) -> Run:
    # OpenBLAS picks its own kernels and block sizes, whatever the machine's settings say.
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("OPENBLAS_")}
    environment = {**inherited, "LC_ALL": "C.UTF-8", "TZ": "UTC", **extra}
    with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as err:
        started = time.perf_counter()
        process = subprocess.Popen(command, cwd=folder, env=environment, stdin=subprocess.DEVNULL, stdout=out, stderr=err)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(status)
        out.seek(0)
        err.seek(0)
        if process.returncode != 0:
            raise SystemExit(f"{' '.join(map(str, command))} failed:\n{err.read()}")
        parts = dict(line.split("\t") for line in err.read().splitlines() if "\t" in line)
        return Run(seconds, usage.ru_maxrss / 1024, out.read(), {name: float(text) for name, text in parts.items()})


def best_of(runs: int, command: Command, folder: Path = HERE, extra: dict[str, str] | None = None) -> Run:
    every = [run_once(command, folder, extra or {}) for _ in range(runs)]
    best = min(every, key=lambda run: run.seconds)
    best.parts = {name: min(run.parts[name] for run in every) for name in best.parts}
    return best


def build(source: Path, scratch: Path) -> tuple[Path, float]:
    """The executable, and the seconds to build it once the library is cached."""
    binary = scratch / source.stem
    return binary, best_of(2, [RAOT, "build", source, "-o", binary], source.parent).seconds


def build_cpp(source: Path, scratch: Path, flags: str = "-lopenblas") -> tuple[Path, float]:
    binary = scratch / f"{source.stem}-cpp"
    return binary, best_of(1, ["g++", *CXX_FLAGS.split(), source, *flags.split(), "-o", binary]).seconds


def require_same(name: str, expected: str, *runs: Run | None) -> None:
    if any(run is not None and run.output != expected for run in runs):
        raise SystemExit(f"{name}: wrong answer")
