"""The `seisfilt` command, which lists the programs."""

from __future__ import annotations

import sys
from collections.abc import Sequence

from seisfilt.cli import manual
from seisfilt.cli.program import FILTER, Program
from seisfilt.core.version import VERSION

OPENING = f"""# Programs

`seisfilt --reference` writes this page from the programs' own declarations. Each program prints
its section with `--help`. [Conventions](conventions.md) has units, signs, files and limits.

{manual.FIELD}

The examples run on these files:

```sh
sfsynth model=land n2=121 o2=-600 > shot.rsf
sfsynth model=stack n1=400 random=0.3 > stack.rsf
sfsynth model=land n1=250 n2=41 o2=-200 n3=21 o3=-100 > cube.rsf
sftosegy < shot.rsf > shot.sgy
```

Every filter also takes the parameters below, and `par=FILE` to read more from a file.
"""


def listing(programs: Sequence[Program], argv: Sequence[str]) -> int:
    """Print the list, the version or the reference page, and return the exit code."""
    if list(argv) == ["--reference"]:
        print(
            "\n\n".join(
                [OPENING.rstrip(), manual.as_table(FILTER), *map(manual.as_markdown, programs)]
            )
        )
    elif list(argv) == ["--version"]:
        print(f"seisfilt {VERSION}")
    elif list(argv) in ([], ["--help"], ["-h"]):
        for program in programs:
            print(f"{program.name:12} {program.about.splitlines()[0]}")
    else:
        print("seisfilt: give no arguments, --version or --reference; each program it lists is "
              "a command of its own", file=sys.stderr)  # fmt: skip
        return 1
    return 0
