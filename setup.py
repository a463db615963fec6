"""Lets pip build the package with CMake. It needs the libraries of `scripts/packages build`."""

import importlib.util
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent


def version() -> str:
    header = (ROOT / "base/version.hpp").read_text()
    return str(re.findall(r'define CACHECAST_VERSION "(.*)"', header)[0])


def cmake(*arguments: str | Path) -> None:
    # A traceback would push CMake's own message off the screen.
    if not shutil.which("cmake") or subprocess.run(["cmake", *arguments]).returncode != 0:
        sys.exit("CMake is missing or failed. `scripts/packages build` installs what it needs.")


def configure(folder: str) -> None:
    options = [
        "-DCACHECAST_TESTS=OFF",
        "-DCACHECAST_MPI=OFF",
        f"-DPython3_EXECUTABLE={sys.executable}",
        "-DCMAKE_REQUIRE_FIND_PACKAGE_Python3=ON",
        "-DCMAKE_REQUIRE_FIND_PACKAGE_pybind11=ON",
    ]
    if importlib.util.find_spec("pybind11"):
        import pybind11

        options.append(f"-Dpybind11_DIR={pybind11.get_cmake_dir()}")
    cmake("-S", ROOT, "-B", folder, *options)


class BuildWithCMake(build_ext):
    def build_extension(self, extension: Extension) -> None:
        folder = os.environ.get("CACHECAST_BUILD_FOLDER")
        if not folder:
            folder = str(self.build_temp)
            configure(folder)
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(len(os.sched_getaffinity(0)))
        cmake("--build", folder, "-j", jobs, "--target", "cachecast_python", "cachecast_cli")
        package = Path(self.build_lib, "cachecast").resolve()
        cmake("--install", folder, "--component", "wheel", "--strip", "--prefix", package)


setup(
    version=version(),
    ext_modules=[Extension("cachecast._core", sources=[])],
    cmdclass={"build_ext": BuildWithCMake},
    # The default, build/, is CMake's.
    options={"build": {"build_base": "build-wheel"}},
)
