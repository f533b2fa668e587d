"""Make a moving picture for the docs: solve an example, simulate it, and film the viewer in headless Chromium.

    python docs/make_animation.py [EXAMPLE] [-o FILE.gif]

It needs the extra `test`, and Chromium.
"""

import argparse
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from PIL import Image

import lgp_nlp
from lgp_nlp.view.page import render_run

DOCS = Path(__file__).resolve().parent
sys.path.append(str(DOCS.parent / "tests" / "view"))

from chromium_driver import Browser, find_chromium  # noqa: E402

SIZE, RATE = (720, 400), 10  # pixels, and frames a second


def save_gif(frames: list[Image.Image], file: Path) -> None:
    """With one palette and no dithering, what stands still costs nothing after the first frame."""
    palette = Image.fromarray(np.vstack(frames[::RATE])).quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=2)
    first, *others = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(file, save_all=True, append_images=others, duration=1000 // RATE, loop=0, optimize=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("example", nargs="?", default="goal_only")
    parser.add_argument("-o", "--output", type=Path, help="by default in docs/images, named after the example")
    arguments = parser.parse_args()
    arguments.output = arguments.output or DOCS / "images" / f"{arguments.example.replace('_', '-')}.gif"
    plan = lgp_nlp.solve(arguments.example)
    simulation = lgp_nlp.simulate(plan)
    print(simulation)
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        page = Path(folder, "run.html")
        page.write_text(render_run(plan, simulation))
        browser, frames = Browser(find_chromium() or sys.exit("no Chromium found"), Path(folder, "profile"), *SIZE), []
        try:
            browser.open(page.as_uri())
            browser.evaluate("document.querySelector('.dg.main').hidden = true")  # meshcat's own menu
            for time in np.arange(0, simulation.trials[0].times[-1], 1 / RATE):
                browser.scrub(time)
                frames.append(browser.screenshot())
        finally:
            browser.close()
    save_gif(frames, arguments.output)
    print(f"wrote {arguments.output}: {len(frames)} frames, {arguments.output.stat().st_size / 1e6:.2f} MB")


if __name__ == "__main__":
    main()
