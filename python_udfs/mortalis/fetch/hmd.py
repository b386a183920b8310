"""Deaths and exposures from the Human Mortality Database, with the user's own login."""

import getpass
import os
import re
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

import requests

from mortalis.errors import MortalisError
from mortalis.fetch.download import TIMEOUT, accepted, download, retried, session

TERMS = (
    "HMD's terms: its estimates are under CC BY 4.0. Credit the Human Mortality Database and give\n"
    "the date of the download. https://www.mortality.org/Data/UserAgreement"
)

_ADDRESS = "https://www.mortality.org"
_TOKEN = "__RequestVerificationToken"


def fetch(names: Sequence[str], folder: Path, refresh: bool) -> Iterator[tuple[Path, bool]]:
    """Each file of the named populations, and whether it was downloaded."""
    if not names or not all(re.fullmatch(r"[A-Za-z_]{3,12}", name) for name in names):
        raise MortalisError("Name populations by HMD's codes: mortalis fetch hmd NOR FRATNP")
    address = os.environ.get("MORTALIS_HMD_URL", _ADDRESS).rstrip("/")
    is_signed_in = False
    with session() as client:
        for code in map(str.upper, names):
            for file in ("Deaths_1x1.txt", "Exposures_1x1.txt"):
                path = folder / code / file
                if is_needed := refresh or not path.exists():
                    if not is_signed_in:
                        _sign_in(client, f"{address}/Account/Login")
                        is_signed_in = True
                    source = f"{address}/File/GetDocument/hmd.v6/{code}/STATS/{file}"
                    download(client, source, path, _check)
                yield path, is_needed


def _sign_in(client: requests.Session, address: str) -> None:
    email, password = _credentials()
    page = retried(address, lambda: accepted(client.get(address, timeout=TIMEOUT))).text
    field = re.search(rf"<input[^>]*{_TOKEN}[^>]*>", page)
    token = re.search(r"""value=["']([^"']+)""", field[0]) if field else None
    if not token:
        raise MortalisError(f"{address} is not the login page that we know. Download by hand.")
    form = {"Email": email, "Password": password, _TOKEN: token[1], "ReturnUrl": ""}
    # A redirect is not followed, so that the password goes to this address and no other.
    retried(
        address,
        lambda: accepted(client.post(address, form, timeout=TIMEOUT, allow_redirects=False)),
    )


def _credentials() -> tuple[str, str]:
    email, password = os.environ.get("HMD_USERNAME"), os.environ.get("HMD_PASSWORD")
    if not (email and password) and not sys.stdin.isatty():
        raise MortalisError(
            "HMD needs your login. Set HMD_USERNAME and HMD_PASSWORD, or run this in a terminal."
        )
    return email or input("HMD email: "), password or getpass.getpass("HMD password: ")


def _check(path: Path) -> None:
    text = path.read_text(encoding="latin-1")
    if _TOKEN in text:
        raise MortalisError("HMD refused the login. Check the email and the password.")
    if not re.search(r"Year\s+Age\s+Female", text[:1000]):
        raise MortalisError("HMD sent no table. Check the population's code, such as FRATNP.")
