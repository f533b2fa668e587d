"""What `solve`, `simulate` and `view` share: the viewer's options, the page's file and the live server."""

import os
import signal
import sys
import threading
from argparse import ArgumentParser
from collections.abc import Callable, Mapping
from contextlib import suppress

from lgp_nlp.cli import console, interrupts
from lgp_nlp.cli.arguments import path
from lgp_nlp.cli.destination import Destination
from lgp_nlp.errors import InputError
from lgp_nlp.files import ensure_writable

_SECONDS_BETWEEN_POLLS = 0.2


def add_viewer_options(parser: ArgumentParser, html_help: str) -> None:
    parser.add_argument("--html", type=path, metavar="VIEW.html", help=f"{html_help}; - is standard output")
    parser.add_argument(
        "--no-meshes", dest="meshes", action="store_false", help="draw the Panda with primitives, for a smaller page"
    )
    parser.add_argument(
        "--no-browser", dest="browser", action="store_false", help="print the viewer's address without opening it"
    )


def page_destination(html: str, others: Mapping[str, str | None], option: str = "--html") -> Destination:
    """Where `option` points. Raises InputError if it cannot be written, or is one of the files in `others`."""
    destination = Destination(html)
    for role, other in others.items():
        if other and _same_place(destination, Destination(other)):
            raise InputError(html, 0, f"cannot write: this is {role} too; give {option} another name")
    if not destination.is_stdout:
        ensure_writable(html)
    return destination


def _same_place(a: Destination, b: Destination) -> bool:
    if a.is_stdout or b.is_stdout:
        return a.is_stdout and b.is_stdout
    return os.path.realpath(a.path) == os.path.realpath(b.path) and a.path != os.devnull


def write_page(page: str, destination: Destination, tell: Callable[[str], None]) -> None:
    with interrupts.held():
        destination.write(page.encode())
        if not destination.is_stdout:
            tell(f"wrote the page to {destination.path}")


def serve(page: Callable[[], str], browser: bool, tell: Callable[[str], None]) -> None:
    """Show a page until Ctrl-C or SIGTERM, which are the normal way to finish."""
    from lgp_nlp.view.server import PageServer

    with PageServer(page) as server, suppress(KeyboardInterrupt), interrupts.raised():
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        tell(f"viewing at {server.url} until Ctrl-C")
        if browser and _has_desktop():
            threading.Thread(target=_open_browser, args=[server.url], daemon=True).start()
        server.serve_forever(_SECONDS_BETWEEN_POLLS)


def _has_desktop() -> bool:
    """Without one, Python would start a text browser, which cannot show the page and takes over the terminal."""
    return sys.platform in ("darwin", "win32") or any(map(os.getenv, ("BROWSER", "DISPLAY", "WAYLAND_DISPLAY")))


def _open_browser(url: str) -> None:
    import webbrowser

    if not webbrowser.open(url):
        console.remark("lgp-nlp: no browser could be started; open the address yourself")
