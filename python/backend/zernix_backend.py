"""scikit-build-core's back end, with one more requirement: jaxlib, for the headers of XLA's FFI.

XLA takes handlers from older headers than its own, but not from newer ones, so this asks for the
oldest jaxlib that zernix.jax supports on this Python. A marker in pyproject.toml cannot tell where
jaxlib has no wheel, as under musl. There zernix must still build, without its handlers.
"""

import os
import sys
from typing import Any

from packaging.tags import sys_tags
from scikit_build_core import build

build_editable = build.build_editable
build_sdist = build.build_sdist
build_wheel = build.build_wheel
get_requires_for_build_sdist = build.get_requires_for_build_sdist
prepare_metadata_for_build_editable = build.prepare_metadata_for_build_editable
prepare_metadata_for_build_wheel = build.prepare_metadata_for_build_wheel

# By the interpreter's ABI: a version, and the platforms of its wheels.
_FIRST = (
    "0.6.2",
    {"manylinux2014_x86_64", "manylinux2014_aarch64", "macosx_11_0_arm64", "win_amd64"},
)
_LATER = {"manylinux_2_27_x86_64", "manylinux_2_27_aarch64", "macosx_11_0_arm64", "win_amd64"}
_OLDEST = {
    **dict.fromkeys(("cp310", "cp311", "cp312", "cp313"), _FIRST),
    "cp314": ("0.7.2", _LATER),
    "cp315": ("0.11.1", _LATER),
}


def _jaxlib() -> list[str]:
    if os.environ.get("ZERNIX_XLA") == "OFF":
        return []
    for tag in sys_tags():
        version, platforms = _OLDEST.get(tag.abi, ("", ()))
        if tag.platform in platforms:
            return [f"jaxlib=={version}"]
    print("zernix: no jaxlib is known for this Python and platform", file=sys.stderr)
    return []


def get_requires_for_build_wheel(config_settings: Any = None) -> list[str]:
    return [*build.get_requires_for_build_wheel(config_settings), *_jaxlib()]


def get_requires_for_build_editable(config_settings: Any = None) -> list[str]:
    return [*build.get_requires_for_build_editable(config_settings), *_jaxlib()]
