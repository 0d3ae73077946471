"""The manual's recipes against the libraries that they name, and the race of cells' moments."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import aotools
import centrosome.cpmorphology
import centrosome.zernike
import hcipy
import mahotas.features
import numpy as np
import poppy.zernike
import prysm.coordinates
import prysm.polynomials
import scipy.ndimage
from pages import table, write_section

import zernix as zx
from compare.measuring import Array, measure, milliseconds, ratio, require_agreement

PAGE = (Path(__file__).parents[2] / "docs/python-recipes.md").read_text(encoding="utf-8")
TERMS, CELLS, PITCH = 15, 1000, 40


def images_of_peers(side: int) -> dict[str, Array]:
    modes = zx.first_modes("noll", TERMS).tolist()
    polar = prysm.coordinates.cart_to_polar(*prysm.coordinates.make_xy_grid(side, diameter=2))
    return {
        "poppy": poppy.zernike.zernike_basis(TERMS, side, outside=0),
        "HCIPy": [
            it.shaped for it in hcipy.make_zernike_basis(TERMS, 1, hcipy.make_pupil_grid(side))
        ],
        "aotools": aotools.zernikeArray(TERMS, side),
        "prysm": [prysm.polynomials.zernike_nm(n, m, *polar) for n, m in modes],
    }


def check_grids() -> None:
    """It reads the options from the page's table."""
    basis = zx.Basis(zx.first_modes("noll", TERMS), "rms")
    for side in (64, 65):
        with np.errstate(all="ignore"):
            images = images_of_peers(side)
        for name, theirs in images.items():
            options = re.findall(
                rf"^\| [\w, ]*{name}[\w, ]* \| (?:`(.*)`|nothing more)", PAGE, re.M
            )[0]
            grid = eval(f"zx.PixelGrid(N, N, y_up=False, {options})", {"zx": zx, "N": side})
            errors = abs(basis.synthesize_each(np.eye(TERMS), grid) - np.array(theirs))
            rho = np.hypot(grid.x(range(side)), grid.y(range(side))[:, None])
            inside = (rho < 1 - 1e-9) & (rho > 0)  # HCIPy has NaN at the centre
            require_agreement(f"{name}'s modes", errors[:, inside].max(), 1e-9)


def labelled_cells() -> Array:
    """Lobed blobs of about 500 pixels, on a lattice."""
    random = np.random.default_rng(5)
    z = np.add.outer(1j * np.arange(PITCH), np.arange(PITCH)) - (PITCH - 1) / 2 * (1 + 1j)
    lobes = random.normal(scale=0.8, size=(CELLS, 4, 2)) @ [1, 1j]
    rims = (
        13 + np.tensordot(lobes, np.exp(1j * np.multiply.outer(range(1, 5), np.angle(z))), 1).real
    )
    tiles = (abs(z) < np.minimum(rims, 19)) * np.arange(1, CELLS + 1)[:, None, None]
    return tiles.reshape(25, -1, PITCH, PITCH).transpose(0, 2, 1, 3).reshape(25 * PITCH, -1)


def race_cells(moments: Callable[..., Array], modes: Array) -> None:
    labels, indices = labelled_cells(), np.arange(1, CELLS + 1)
    boxes = scipy.ndimage.find_objects(labels)
    masks = [labels[box] == label for label, box in enumerate(boxes, 1)]
    areas = np.array([mask.sum() for mask in masks])[:, None]
    corners = [(box[0].start, box[1].start) for box in boxes]

    def as_centrosome() -> Array:
        centres, radii = centrosome.cpmorphology.minimum_enclosing_circle(labels, indices)
        return moments(labels, centres, radii) / (np.pi * radii[:, None] ** 2)

    def as_mahotas() -> Array:
        centres = np.add([np.mean(np.nonzero(mask), axis=1) for mask in masks], corners)
        return moments(labels, centres, np.full(CELLS, 25)) * (modes[:, 0] + 1) / np.pi / areas

    races: dict[str, tuple[Callable[[], Array], Callable[[], Array]]] = {
        "centrosome": (as_centrosome, lambda: centrosome.zernike.zernike(modes, labels, indices)),
        "mahotas": (
            as_mahotas,
            lambda: [mahotas.features.zernike_moments(it, 25, 9) for it in masks],
        ),
    }
    rows = []
    for name, calls in races.items():
        (ours, our_time), (theirs, their_time) = map(measure, calls)
        errors = abs(ours - theirs).max(axis=1)
        whole = (
            np.rint((ours - theirs)[:, 0] * areas[:, 0] / ours[:, 0]) == 0
        )  # piston counts pixels
        require_agreement(f"{name}'s moments", errors[whole].max(), 1e-9)
        require_agreement(f"{name}'s moments, less some rim", errors.max(), 0.02)
        times = milliseconds(our_time), milliseconds(their_time), ratio(their_time / our_time)
        rows.append([name, *times, f"{errors[whole].max():.0e}", str((~whole).sum())])
    head = ["as", "zernix: ms", "it: ms", "× zernix", "difference", "cells where it drops pixels"]
    write_section("performance.md", "cell race", table(head, rows))


def report_recipes() -> None:
    names: dict[str, Any] = {}
    exec("".join(re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)), names)
    hexikes = poppy.zernike.hexike_basis(TERMS, 129, outside=0)
    require_agreement("poppy's hexikes", abs(names["hexikes"] - hexikes).max(), 1e-9)
    check_grids()
    race_cells(names["cell_moments"], names["orders"].modes)
