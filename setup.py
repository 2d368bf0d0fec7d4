"""Finds the programs and the Cython kernels, so that adding one needs no list edited."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup

LIB = Path("lib")
CORE = LIB / "seisfilt" / "core"
CHECKED = os.environ.get("SEISFILT_CHECKED") == "1"

kernels = [
    Extension(
        ".".join(source.relative_to(LIB).with_suffix("").parts),
        [str(source)],
        include_dirs=[str(CORE)],
        depends=[str(header) for header in CORE.glob("*.h")],
        extra_compile_args=[
            "-O3",
            "-g0",
            "-fno-math-errno",
            "-fno-trapping-math",
            "-fno-wrapv",
            "-ffp-contract=fast",
            "-Wno-psabi",
        ],
    )
    for source in sorted(LIB.rglob("*.pyx"))
]
programs = sorted(source.stem[1:] for source in Path("programs").glob("M*.py"))

setup(
    packages=[*find_packages(str(LIB)), "seisfilt.programs"],
    package_dir={"seisfilt": "lib/seisfilt", "seisfilt.programs": "programs"},
    package_data={"": ["py.typed", "*.pyi", "*.css"]},
    include_package_data=False,
    options={"build_ext": {"parallel": os.cpu_count()}},
    ext_modules=cythonize(
        kernels,
        build_dir="build/checked" if CHECKED else "build/cython",
        include_path=[str(LIB)],
        compiler_directives={
            "language_level": 3,
            "boundscheck": CHECKED,
            "initializedcheck": CHECKED,
            "wraparound": False,
            "cdivision": True,
        },
    ),
    entry_points={
        "console_scripts": [
            "seisfilt = seisfilt.programs:main",
            *(f"sf{name} = seisfilt.programs:sf{name}" for name in programs),
        ]
    },
)
