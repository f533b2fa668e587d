"""`lgp-nlp schema`"""

import json
from argparse import ArgumentParser, Namespace

from lgp_nlp.cli import console, exit_codes

HELP = "print the JSON Schema of skeleton files, for editors"


def configure(parser: ArgumentParser) -> None:
    """There are no arguments."""


def run(arguments: Namespace) -> int:
    from lgp_nlp.reader.schema import json_schema

    console.say(*json.dumps(json_schema(), indent=2).splitlines())
    return exit_codes.SUCCESS
