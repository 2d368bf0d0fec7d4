"""`scons test` and `scons lock`: figures against their stored images."""

from __future__ import annotations

import shutil
from pathlib import Path

from seisfilt.plot import compare
from seisfilt.proj.model import Figure, Replica


def drawn(replica: Replica, figure: Figure) -> Path:
    """The figure's PNG."""
    return replica.folder / "Fig" / f"{figure.name}.png"


def faults(replica: Replica, figure: Figure) -> list[str]:
    """How the figure fails its check; empty if it passes."""
    reference = replica.references / f"{figure.name}.png"
    if not reference.exists():
        return ["it has no reference; look at it, then run `scons lock`"]
    return compare.differences(drawn(replica, figure), reference)


def orphans(replica: Replica) -> list[Path]:
    """Stored images that no Result makes."""
    expected = {replica.references / f"{figure.name}.png" for figure in replica.figures}
    return sorted(set(replica.references.rglob("*.png")) - expected)


def test(replica: Replica) -> list[str]:
    """A line for each failure. A figure that changed also gets Fig/<name>.diff.png."""
    failures = [f"{path.name} is a reference that no Result makes" for path in orphans(replica)]
    for figure in replica.figures:
        found, reference = faults(replica, figure), replica.references / f"{figure.name}.png"
        difference = drawn(replica, figure).with_suffix(".diff.png")
        difference.unlink(missing_ok=True)
        if found and reference.exists():
            compare.difference_image(drawn(replica, figure), reference, difference)
            found.append(f"see Fig/{difference.name}")
        if found:
            failures.append(f"{figure.name}: {'; '.join(found)}")
    return failures


def lock(replica: Replica) -> list[str]:
    """Store every figure, drop the orphans that were locked here, and say what changed."""
    changes = []
    for figure in replica.figures:
        source, reference = drawn(replica, figure), replica.references / f"{figure.name}.png"
        if not reference.exists() or reference.read_bytes() != source.read_bytes():
            reference.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, reference)
            changes.append(f"stored {reference.name}")
    for path in orphans(replica):
        if compare.is_locked(path):
            path.unlink()
            changes.append(f"removed {path.name}, which no Result makes")
        else:
            changes.append(f"left {path.name}, which is not a locked figure; move it elsewhere")
    return changes
