"""`nmref check`: judge a log."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Literal

from nmref.checking import check
from nmref.cli.method import add_method_options, method_options
from nmref.cli.output import FAILED, SUCCEEDED, WRONG_CALL, print_json
from nmref.formats.junit import Check, junit_xml

_OUTCOMES: dict[str, tuple[int, Literal["passed", "failure", "error"]]] = {  # [CLI-exit]
    "conforms": (SUCCEEDED, "passed"),
    "deviates": (FAILED, "failure"),
    "undecided": (WRONG_CALL, "error"),
}


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("log", metavar="LOG", help="CSV rows x1,...,xn,f, JSON Lines or a trace; - for stdin")
    add(
        "--precision",
        type=_count_or_word,
        metavar="P",
        help="what the implementation computed in: binary64 (default), float32, exact, or bits",
    )
    add("--bits", type=int, metavar="B", help="the same as --precision B")
    add(
        "--digits",
        type=_count_or_word,
        metavar="D",
        help="the significant digits that were printed, or exact (default: inferred)",
    )
    add("--strict", action="store_true", help="demand nmref's ties and bits")
    add(
        "--waive",
        action="append",
        default=[],
        metavar="ID",
        help="accept breaches of this clause; repeat it, or separate ids with commas",
    )
    add("--json", action="store_true", help="print the report as JSON")
    add("--junit", metavar="FILE", help="also write the report to this file, as JUnit XML")
    add_method_options(parser, without=("xtol", "ftol", "max_evaluations", "max_iterations"))


def run(arguments: Namespace) -> int:
    log, junit = arguments.log, arguments.junit
    if junit and Path(junit).resolve() == Path(log).resolve():
        raise ValueError("--junit would overwrite the log; give it another file")
    try:
        report = check(
            log,
            precision=arguments.precision,
            bits=arguments.bits,
            digits=arguments.digits,
            strict=arguments.strict,
            waive=[id.strip(" []") for ids in arguments.waive for id in ids.split(",")],
            **method_options(arguments),
        )
    except ValueError as error:  # so that CI does not show an earlier run's report
        _write_junit(junit, Check(log, "error", str(error)))
        raise
    text = str(report)
    if arguments.json:
        print_json(report.as_json())
    else:
        print(text)
    status, outcome = _OUTCOMES[report.verdict]
    _write_junit(junit, Check(log, outcome, text.partition("\n")[0], text))
    return status


def _write_junit(path: str | None, result: Check) -> None:
    if path:
        Path(path).write_text(junit_xml("nmref-check", result.name, [result]), "ascii")


def _count_or_word(text: str) -> int | str:
    return int(text) if text.isdecimal() else text
