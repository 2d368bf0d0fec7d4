"""What is timed: each program beside its peer, and the ratio that it should reach."""

from __future__ import annotations

from typing import NamedTuple

FK = "sffft1 | sffft3 axis=2 | sfdipfilter {} | sffft3 axis=2 inv=y | sffft1 inv=y"
FK3 = (
    "sffft1 | sffft3 axis=2 | sffft3 axis=3 | sfdipfilter dim=3 {} "
    "| sffft3 axis=3 inv=y | sffft3 axis=2 inv=y | sffft1 inv=y"
)
FAN = "v1=-1500 v2=-1000 v3=1000 v4=1500 pass=n"
BANDS = "tf=1,3,5 f=4,12,90,120 f=4,12,60,90 f=4,12,30,50"
DIP = "order=2 rect1=15 rect2=5"
FILL = "order=2 dip=slope.rsf mask=mask.rsf"


class Case(NamedTuple):
    """`data` names the input. A peer's programs are looked for on PATH, and never among ours."""

    name: str
    ours: str
    data: str = "L"
    peer: str = ""
    target: float = 0
    truth: str = ""
    """The right answer, if the two are also to be compared by SNR."""


CASES = (
    Case(
        "debf1", "sfdebf1 flo=8 fhi=60 order=2", "L", "sfbandpass flo=8 fhi=60 nplo=2 nphi=2", 1.5
    ),
    Case("debf2", "sfdebf2 v=1250 f0=25", "L", FK.format(FAN), 5),
    Case("fkfan", "sffkfan v=1000,1500", "L", FK.format(FAN), 2.5),
    Case("fkfan3", "sffkfan3 v=1000,1500", "L", FK3.format(FAN), 3),
    Case("fxdecon", "sffxdecon n2w=40 lenf=4", "L", "sffxdecon n2w=40 lenf=4", 2),
    Case("tvfilt", f"sftvfilt {BANDS}", "L", f"sutvband {BANDS}", 4),
    Case("tvnmo", "sftvnmo tnmo=0,6 vnmo=1800,3600", "L", "sunmo tnmo=0,6 vnmo=1800,3600", 1.3),
    Case("pwdip", f"sfpwdip {DIP}", "S", f"sfdip {DIP}", 10),
    Case("pwfill", f"sfpwfill {FILL}", "gappy", f"sfplanemis2 {FILL}", 15, "S"),
    Case("debf1-varying", "sfdebf1 flo=flo.rsf fhi=fhi.rsf order=2"),
    Case("debf2-varying", "sfdebf2 v=v.rsf f0=25"),
    Case("debf2-muted", "sfdebf2 v=1250 f0=25", "muted"),
    Case("debf2-order2", "sfdebf2 v=1250 f0=25 order=2"),
    Case("debf3", "sfdebf3 v=1250 f0=25"),
    Case("debf3-forward", "sfdebf3 v=1250 f0=25 sweep=forward"),
    Case("fxy", "sffxdecon method=fxy"),
)
STREAMING = ("debf1", "debf2", "fkfan", "fxdecon", "tvfilt", "tvnmo", "debf3-forward")
CUBES = ("debf3", "fkfan3", "fxy")
SLOPES = (Case("pwdip-stack", "sfpwdip n4=0", "volume"), Case("pwdip-raw", "sfpwdip n4=0"))
