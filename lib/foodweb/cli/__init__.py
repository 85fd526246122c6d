"""The ``foodweb`` command: run a chapter, build the book, list its claims, store its sweeps."""

import argparse
import os
import re
import sys
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import NoReturn

import foodweb
from foodweb._extras import advice
from foodweb.cli.book import build, store
from foodweb.cli.chapter import run
from foodweb.studies.catalogue import chapters, scoreboard
from foodweb.sweep import ClusterError, TaskError

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command. It returns 0 on success, 2 for bad input and 1 for any other failure."""
    words = sys.argv[1:] if argv is None else argv
    options = vars(_parser().parse_args(words or ["--help"]))
    command = options.pop("command")
    try:
        for package in ("papermill", "jupyter_book"):
            if not find_spec(package):
                raise ValueError(advice("This command", package, "book"))
        return int(command(**options) or 0)
    except KeyboardInterrupt:
        print("foodweb: interrupted. Finished tasks are stored.", file=sys.stderr)
        return 130
    except BrokenPipeError:  # as in `foodweb claims | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (ValueError, OSError, ClusterError, TaskError) as error:
        print(f"foodweb: {error}", *getattr(error, "__notes__", ()), sep="\n", file=sys.stderr)
        return 2 if isinstance(error, ValueError) else 1


def _claims(names: list[str]) -> None:
    table = scoreboard(names or None).drop(columns="chapter")
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(encoding="utf-8")  # claims hold Greek letters
    table.to_csv(sys.stdout, index=False, float_format="%.6g", lineterminator="\n")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        if message.startswith(("unrecognized", "argument -p")):
            message += "\nSet each parameter of a run as -p NAME VALUE, as in -p path lake.csv."
        super().error(message)


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="foodweb", description="Rerun and build the foodweb book.")
    parser.add_argument("--version", action="version", version=f"foodweb {foodweb.__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def add(name: str, command: object, text: str) -> argparse.ArgumentParser:
        subparser = commands.add_parser(name, help=text, description=text, allow_abbrev=False)
        subparser.set_defaults(command=command)
        return subparser

    command = add("run", run, "Execute a chapter with your own parameters.")
    # Before Python 3.14, argparse takes a value such as -1e-3 for an option.
    command._negative_number_matcher = re.compile(r"-\.?\d")
    command.add_argument(
        "chapter", metavar="CHAPTER", help=f"{', '.join(chapters())}, or the path of a notebook"
    )
    command.add_argument(
        "-p",
        dest="parameters",
        nargs=2,
        action="append",
        default=[],
        metavar=("NAME", "VALUE"),
        help="set a parameter; may be repeated",
    )
    command.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="FILE",
        help="a page to read in a browser, such as report.html, or a notebook "
        "(default: CHAPTER-output.ipynb)",
    )
    command.add_argument("--code", action="store_true", help="show the code on the page")

    command = add("build", build, "Build the book into DIR/_build/html.")
    command.add_argument(
        "folder",
        nargs="?",
        type=Path,
        metavar="DIR",
        help="gets a copy of the book's sources if it has none "
        "(default: this folder if it has them, or else foodweb-book)",
    )

    command = add("claims", _claims, "Print the published and reproduced claims as CSV.")
    command.add_argument("names", nargs="*", metavar="CHAPTER", help="default: all chapters")

    command = add("store", store, "In a checkout, renew a chapter's files in notebooks/results.")
    command.add_argument("chapter", metavar="CHAPTER")
    command.add_argument("--engines", type=int, help="local engines to start; 0 for none")
    command.add_argument("--cluster", help="a running cluster to use instead")
    return parser
