"""The option --weight."""

import argparse


def add_weight_argument(parser: argparse.ArgumentParser, purpose: str) -> None:
    parser.add_argument("--weight", metavar="POLY", help=f"{purpose}; @FILE reads it from a file")


def weight_text(options: argparse.Namespace) -> str:
    text: str = options.weight
    if not text.startswith("@"):
        return text
    from barvinok.formats.decoding import load

    return load(text[1:])
