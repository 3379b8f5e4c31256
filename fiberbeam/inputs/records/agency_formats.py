"""The strong-motion formats that are not read. They are known by their first bytes, so that none passes for a table."""

import re
from pathlib import Path

_HEAD_BYTES = 4000
# In order: GeoNet's and the USGS's first lines have the words of CSMIP's.
_SIGNS = {
    "the K-NET and KiK-net": rb"\AOrigin Time.*^Scale Factor",
    "the ESM and ITACA": rb"^(?:EVENT_NAME|SAMPLING_INTERVAL_S):.*^(?:NDATA|DATA_TYPE):",
    "the USGS's SMC": rb"\A\d (?:(?:UN)?CORRECTED ACCELEROGRAM|VELOCITY|DISPLACEMENT|RESPONSE SPECTRA|UNKNOWN)\s*$",
    "GeoNet's V1A or V2A": rb"\A(?:Un)?corrected accelerogram[^\n]*(?:GNS|Geological|GeoNet)",
    "the COSMOS": rb"\A[^#\n]*\(Format v\d+\.\d+ with +\d+ text lines",
    "the CSMIP V1 or V2": rb"\AUncorrected accelerogram data|\ACorrected accelerogram[^\n]*\bChan\b"
    rb"|^ *\d+ +(?:points of accel data equally spaced|Accelerogram points at)",
    "the Turkish AFAD": rb"\ASTRONG GROUND MOTION RECORDS OF T",
    "the JMA's": rb"\A *SITE CODE *=.*SAMPLING RATE *=",
    "the SLIST or TSPAIR": rb"\ATIMESERIES [^\n]* sps,",
    "the miniSEED": rb"\A[\d ]{6}[DRQM][ \0].{0,60}[\0-\x08]|\AMS\x03",
    # A binary header has its version, 6 or 7, in word 76. A text one has -12345 for each value that is not set.
    "the SAC": rb"\A.{304}(?:[\x06\x07]\0\0\0|\0\0\0[\x06\x07])|\A(?:[^\n]*\n){14}.*^ *-12345 +-12345 +-12345",
}


def refuse_agency_format(path: Path) -> None:
    if not path.is_file():  # A pipe can be read only once.
        return
    with path.open("rb") as file:
        head = file.read(_HEAD_BYTES).removeprefix(b"\xef\xbb\xbf")
    for name, sign in _SIGNS.items():
        if re.search(sign, head, re.IGNORECASE | re.MULTILINE | re.DOTALL):
            raise ValueError(
                f"it is in {name} format, which fiberbeam does not read; convert one component to a CSV file "
                "with headings such as 'time (s)' and 'east (gal)'"
            )
