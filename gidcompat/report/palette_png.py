"""PNG files with a palette: about a third of the size, with the contour colours kept exact."""

import io

import numpy as np
from PIL import Image

_COLOURS, _EXACT = 256, 64  # palette entries: in all, and reserved for fills
_SHRINK = 0.8  # per attempt to fit the allowance
_LEAST_WIDTH = 200  # pixels
_RUN = 6  # pixels in a row that show a colour to be a fill, and not the blend at an edge


def compressed(image: Image.Image, allowed: int) -> bytes:
    """The picture in at most ``allowed`` bytes, at a lower resolution if need be."""
    while True:
        stream = io.BytesIO()
        _with_palette(image).save(stream, "png")
        if stream.tell() <= allowed or image.width < _LEAST_WIDTH:
            return stream.getvalue()
        image = image.resize((round(image.width * _SHRINK), round(image.height * _SHRINK)))


def _with_palette(image: Image.Image) -> Image.Image:
    """Left to itself the quantiser merges neighbouring bands, so fills get entries of their own."""
    pixels = np.asarray(image.convert("RGBA")).view(np.uint32)[..., 0]
    runs = pixels[::2, : image.width - image.width % _RUN].reshape(-1, _RUN)
    fills, counts = np.unique(runs[(runs == runs[:, :1]).all(axis=1), 0], return_counts=True)
    fills = np.sort(fills[np.argsort(-counts)[:_EXACT]])
    blends = image.convert("RGB").quantize(_COLOURS - _EXACT, Image.Quantize.FASTOCTREE)
    entries = np.asarray(blends) + np.uint8(len(fills))
    for entry, fill in enumerate(fills):
        entries[pixels == fill] = entry
    reduced = Image.fromarray(entries)
    exact = fills.view(np.uint8).reshape(-1, 4)[:, :3].ravel().tolist()
    reduced.putpalette([*exact, *(blends.getpalette() or ())][: 3 * _COLOURS])
    return reduced
