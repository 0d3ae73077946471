"""The Conan 2 recipe: conan create cmake/conan"""

import re
from pathlib import Path
from typing import Any

from conan import ConanFile
from conan.tools.build import check_min_cppstd
from conan.tools.files import copy, load


class Zernix(ConanFile):
    name = "zernix"
    description = "Fast and accurate Zernike polynomials for C++20"
    license = "MIT"
    topics = ("zernike", "optics", "polynomials", "header-only")
    package_type = "header-library"
    settings = ("os", "arch", "compiler", "build_type")
    no_copy_source = True
    options: Any = {"system_dependencies": [True, False]}
    default_options = {"system_dependencies": False}
    options_description = {"system_dependencies": "Use the system's Eigen and xsimd, not Conan's"}

    def set_version(self) -> None:
        header = load(self, Path(self.recipe_folder, "../../include/zernix/version.hpp"))
        self.version = ".".join(re.findall(r"#define ZERNIX_VERSION_\w+ (\d+)", header))

    def export_sources(self) -> None:
        root = Path(self.recipe_folder).parents[1]
        for folder, pattern in (
            ("include", "*"),
            ("cmake", "dispatch/*"),
            ("cmake", "zernix-components.cmake"),
            ("cmake/conan", "zernix-conan.cmake"),
        ):
            target = Path(self.export_sources_folder, folder.split("/")[0])
            copy(self, pattern, root / folder, target)
        copy(self, "LICENSE", root, Path(self.export_sources_folder, "licenses"), excludes="build")

    def requirements(self) -> None:
        if not self.options.system_dependencies:
            self.requires("eigen/[>=3.4 <6]")
            self.requires("xsimd/[>=8.1 <15]")

    def validate(self) -> None:
        check_min_cppstd(self, 20)

    def package_id(self) -> None:
        self.info.settings.clear()

    def package(self) -> None:
        copy(self, "*", self.source_folder, self.package_folder)

    def package_info(self) -> None:
        self.cpp_info.bindirs = []
        self.cpp_info.libdirs = []
        self.cpp_info.set_property("cmake_target_name", "zernix::zernix")
        self.cpp_info.set_property("cmake_build_modules", ["cmake/zernix-conan.cmake"])
