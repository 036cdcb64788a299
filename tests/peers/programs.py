"""Find or build each peer, or skip the test that needs it."""

import shutil
import subprocess
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path

from tests.support import peer

HERE = Path(__file__).parent
CC = ["cc", "-std=c99", "-O2", "-ffp-contract=off", "-Wall", "-Wextra", "-pedantic"]
METHOD = "3.1 paper paper 1 0.5 2 0.5 1 0 100 4.5 4 1e-18 1000"


def build(output, *arguments):
    peer("cc", shutil.which("cc"))
    subprocess.run([*CC, "-o", output, *arguments, "-lm"], check=True)
    return [str(output)]


def library(name):
    peer(name, find_spec(name))


def c_variant(folder):
    return build(folder / "variant", HERE / "c/variant.c", HERE / "c/adapter.c")


def gsl(folder):
    peer("GSL", shutil.which("gsl-config"))
    flags = subprocess.check_output(["gsl-config", "--cflags", "--libs"], text=True).split()
    return build(folder / "gsl", HERE / "gsl/adapter.c", *flags)


def fmin(*options):
    peer("fmin", shutil.which("node") and (HERE / "node/node_modules/fmin").is_dir())
    return ["node", str(HERE / "node/adapter.mjs"), *options]


@contextmanager
def running(command):
    """The adapter as a solver. This plays nmref's part in [PROTO-problem] and [PROTO-reply]."""

    def solver(f, simplex, xtol, ftol, max_evaluations):
        print("problem 1", len(simplex) - 1, xtol, ftol, max_evaluations, file=adapter.stdin)
        print("method", METHOD, file=adapter.stdin)
        for vertex in simplex:
            print(*map(float, vertex), file=adapter.stdin)
        while (line := adapter.stdout.readline()).startswith("eval "):
            print(float(f([float(x) for x in line.split()[1:]])), file=adapter.stdin)
        if not line.startswith("done "):
            raise RuntimeError(line)
        return [float(x) for x in line.split()[1:]]

    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, **pipes, text=True, bufsize=1) as adapter:
        yield solver
