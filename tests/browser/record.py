"""Record the README's animation from real JupyterLab: `python -m tests.browser.record`."""

import io
import time
from pathlib import Path

import numpy as np
from PIL import Image

from mcmc_workbook.lab.drawing import with_palette
from tests.browser.driver import Server, chromium

ANIMATION = Path(__file__).parents[2] / "docs" / "images" / "labs.gif"
FRAME_MS, REST_MS = 70, 1400
MOMENTS = 40  # the stops of the trajectory's time slider


def shot(lab):
    """Without the question and its answer, which a reader of the README has yet to meet."""
    top, scene = lab.root.bounding_box(), lab.root.locator(".mcmc-scene").bounding_box()
    clip = top | {"height": scene["y"] + scene["height"] - top["y"]}
    return Image.open(io.BytesIO(lab.page.screenshot(clip=clip))).convert("RGB")


def dragged(lab):
    """From too short a step, through the best, to too long a one."""
    for value in (0.11, 2.4, 24):
        while float(lab.shown_value()) < value:
            lab.press("ArrowRight")
            yield shot(lab), FRAME_MS if float(lab.shown_value()) < value else REST_MS


def launched(lab):
    for preset in ("along the trough", "at a slant"):
        lab.click(preset)
        time.sleep(0.5)
        lab.press("Home")
        for moment in range(1, MOMENTS + 1):
            lab.press("ArrowRight")
            yield shot(lab), REST_MS if moment == MOMENTS else FRAME_MS


def save_animation(frames, path):
    shots, durations = zip(*frames, strict=True)
    size = shots[0].width, max(each.height for each in shots)
    pictures = [Image.new("RGB", size, "white") for _ in shots]
    for picture, each in zip(pictures, shots, strict=True):
        picture.paste(each, (0, (size[1] - each.height) // 2))
    # One palette for all, or the colours would flicker.
    palette = with_palette(Image.fromarray(np.vstack([pictures[0], pictures[-1]])))
    first, *rest = (each.quantize(palette=palette, dither=Image.Dither.NONE) for each in pictures)
    first.save(path, save_all=True, append_images=rest, duration=durations, loop=0)


def main():
    frames = []
    with Server() as server, chromium() as browser:
        for name, scene in (("04_mh_proposal_scale", dragged), ("11_hamiltonian", launched)):
            with server.open(browser, f"{name}.ipynb", reduced_motion="reduce") as notebook:
                notebook.run_all()
                lab = notebook.lab(notebook.lab_cells()[0])
                lab.reveal()
                frames += scene(lab)
    save_animation(frames, ANIMATION)


if __name__ == "__main__":
    main()
