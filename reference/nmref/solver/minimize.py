"""`nmref.minimize`."""

from collections.abc import Callable
from contextlib import ExitStack
from os import PathLike
from typing import Unpack

import numpy as np

from nmref.algorithms.algorithm_1_1 import algorithm_1_1
from nmref.algorithms.algorithm_2_1 import ChooseH, Process
from nmref.algorithms.algorithm_3_1 import algorithm_3_1
from nmref.algorithms.events import Event, Finished, Started
from nmref.algorithms.frame_search import frame_search
from nmref.algorithms.gate import Objective, Observer
from nmref.algorithms.options import Options, check_dimension, make_parameters
from nmref.algorithms.ordering import sort
from nmref.algorithms.run import Run
from nmref.algorithms.status import Halt, Status
from nmref.arithmetic import Arithmetic, Matrix
from nmref.formats.trace import trace_writer
from nmref.geometry.record import Record
from nmref.solver.result import Progress, Result
from nmref.solver.start import choose_arithmetic, initial_vertices


def minimize(
    f: Objective,
    x0: object = None,
    *,
    simplex: object = None,
    step: object = None,
    bits: int | None = None,
    exact: bool = False,
    arithmetic: Arithmetic | None = None,
    callback: Callable[[Progress], object] | None = None,
    on_event: Observer | None = None,
    trace: str | PathLike[str] | None = None,
    process: Process | None = None,
    choose_h: ChooseH | None = None,
    **options: Unpack[Options],
) -> Result:
    """Minimise f, by default with Algorithm 3.1, in binary64, with the paper's parameters.

    Args:
        f: takes a one-dimensional NumPy array of its own, and returns a real number.
        x0: the start, around which the FMINSEARCH simplex is built.
        simplex: n + 1 vertices, instead of x0.
        step: the simplex's step from x0 along each axis: one number, or n.
        bits: run in mpmath at this precision.
        exact: run in rational arithmetic.
        arithmetic: run in any other `Arithmetic`.
        callback: gets a `Progress` after each iteration. It ends the run by returning True or
            raising StopIteration.
        on_event: gets each event as it happens.
        trace: a file to which the events are written.
        process, choose_h: Steps 3 and 2 of Algorithm 2.1; by default a plain frame search.
        **options: algorithm="3.1", rules="paper", alpha=1, beta=0.5, gamma=2, sigma=0.5, h=1,
            N or N0=100, nu=4.5, kappa=4, tau=1e-18, K0=1000, reshape="paper", xtol=1e-8,
            ftol=1e-12, max_evaluations=100_000, max_iterations=None.

    Any number may be given as a Fraction or as text, which is rounded once, to the arithmetic.
    """
    _check_callable(f=f)
    functions = {"callback": callback, "on_event": on_event}
    template = {"process": process, "choose_h": choose_h}
    _check_callable(**{k: v for k, v in (functions | template).items() if v is not None})
    arithmetic = choose_arithmetic(bits, exact, arithmetic)
    p = make_parameters(arithmetic, **options)
    if p.algorithm != "2.1" and (process or choose_h):
        raise ValueError('process and choose_h belong to algorithm="2.1"')
    vertices = initial_vertices(x0, simplex, step, arithmetic)
    check_dimension(p, len(vertices) - 1, arithmetic)

    with ExitStack() as stack:
        observers = [] if trace is None else [stack.enter_context(trace_writer(trace))]
        if on_event is not None:
            observers.append(arithmetic.shield(on_event))
        run = Run(
            f,
            p,
            arithmetic,
            _broadcast(observers) if observers else None,
            None if callback is None else _asking(arithmetic.shield(callback)),
        )
        with arithmetic.scope():
            return _execute(run, vertices, process, choose_h)


def _execute(
    run: Run, vertices: Matrix, process: Process | None, choose_h: ChooseH | None
) -> Result:
    run.emit(Started(run.arithmetic, run.p, vertices))
    try:
        match run.p.algorithm:
            case "1.1":
                algorithm_1_1(vertices, run)
            case "2.1":
                frame_search(vertices, run, process, choose_h)
            case "3.1":
                algorithm_3_1(vertices, run)
        status, message = run.verdict()
    except Halt as halt:
        status, message = halt.status, halt.message
    gate = run.gate
    run.emit(Finished(status, message, gate.best, gate.evaluations))
    return Result(
        x=gate.best.x.copy(),
        fun=gate.best.f,
        status=status,
        message=message,
        nfev=gate.evaluations,
        nit=run.j - 1,
        nan_evaluations=gate.nan_evaluations,
        frames_outside_bound=run.frames_outside_bound,
        simplex=run.simplex and sort(run.simplex),
    )


def _check_callable(**functions: object) -> None:
    for name, function in functions.items():
        if not callable(function):
            raise TypeError(f"{name} must be callable, got {type(function).__name__}")


def _broadcast(observers: list[Observer]) -> Observer:
    def observer(event: Event) -> None:
        _freeze(event)
        for each in observers:
            each(event)

    return observer


def _freeze(record: Record) -> None:
    """Events share their arrays with the run, so no observer may write to them."""
    for name in record.__slots__:
        value = getattr(record, name)
        if isinstance(value, np.ndarray):
            value.setflags(write=False)
        elif isinstance(value, Record):
            _freeze(value)


def _asking(callback: Callable[[Progress], object]) -> Callable[[Run], None]:
    """[RUN-callback] Ask the callback after each iteration whether the run goes on."""

    def after_iteration(run: Run) -> None:
        best = run.gate.best
        try:
            answer = callback(Progress(best.x.copy(), best.f, run.gate.evaluations, run.j - 1))
        except StopIteration:
            answer = True
        if answer is True or answer is np.True_:
            raise Halt(Status.CALLBACK, "the callback stopped the run")

    return after_iteration
