"""A canvas that borrows its pixels, since a buffer for each lab would cost 12 MB apiece."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg

WHITE = np.uint32(0xFFFFFFFF)
_shared_renderer = lru_cache(maxsize=4)(RendererAgg)


@dataclass(frozen=True)
class Layer:
    """The few pixels that an artist changes on white paper."""

    places: np.ndarray
    colours: np.ndarray


class SharedCanvas(FigureCanvasAgg):
    """Figures of one size share a buffer: hold the render lock from drawing to encoding."""

    def get_renderer(self) -> RendererAgg:
        return _shared_renderer(*self.get_width_height(physical=True), self.figure.dpi)

    def layer_of(self, artist: Artist) -> Layer:
        self.compose([])
        artist.draw(self.get_renderer())
        pixels = self._pixels()
        places = np.flatnonzero(pixels != WHITE)
        return Layer(places, pixels[places])

    def compose(self, layers: Iterable[Layer]) -> None:
        pixels = self._pixels()
        pixels.view(np.uint8).fill(255)
        for layer in layers:
            pixels[layer.places] = layer.colours

    def _pixels(self) -> np.ndarray:
        return np.asarray(self.get_renderer().buffer_rgba()).view(np.uint32).ravel()
