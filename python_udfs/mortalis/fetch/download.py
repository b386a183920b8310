"""One download: with progress, with retries, and whole or not at all."""

import email.utils
import sys
import time
from collections.abc import Callable
from pathlib import Path

import requests
from rich.console import Console
from rich.progress import BarColumn, DownloadColumn, Progress, TransferSpeedColumn

from mortalis import __version__
from mortalis.errors import MortalisError
from mortalis.files import replacing

TIMEOUT = (10, 60)  # seconds to connect, and between bytes
PAUSES = (1.0, 2.0, 4.0)  # seconds before each retry
LONGEST_WAIT = 300  # seconds; a server that asks for more is not waited for

Check = Callable[[Path], None]


class _PassingError(Exception):
    """A failure that a retry may mend, once the seconds that the server asks for have passed."""

    def __init__(self, message: str, wait: float) -> None:
        super().__init__(message)
        self.wait = wait


def session() -> requests.Session:
    """A session that names the program. Its cookies live in memory only."""
    opened = requests.Session()
    opened.headers["User-Agent"] = f"Mozilla/5.0 (compatible; mortalis/{__version__})"
    return opened


def retried(address: str, attempt: Callable[[], requests.Response]) -> requests.Response:
    """The response of the first `attempt` that meets no network fault or busy server."""
    for pause in (*PAUSES, None):
        try:
            return attempt()
        except requests.RequestException as error:
            if isinstance(error, requests.exceptions.SSLError) and _is_about_certificate(error):
                raise MortalisError(
                    f"{address}: its certificate could not be verified. If your network inspects "
                    "HTTPS, set REQUESTS_CA_BUNDLE to the file of its certificates. Otherwise "
                    "check this computer's date, or download the file from the publisher's site."
                ) from None
            cause, wait = "the connection failed", 0.0
        except _PassingError as error:
            cause, wait = str(error), error.wait
        if wait > LONGEST_WAIT:
            minutes = f"{wait / 60:,.0f} minutes"
            raise MortalisError(f"{address}: {cause}, and asks to wait {minutes}. Try again then.")
        if pause is not None:
            if wait > pause:
                print(f"The server asks to wait {wait:.0f} seconds.", file=sys.stderr)
            time.sleep(max(pause, wait))
    raise MortalisError(
        f"{address}: {cause}, in {len(PAUSES) + 1} tries. Check the network, and try again."
    )


def _is_about_certificate(error: Exception) -> bool:
    """Unlike a handshake that broke off, that fails again on a retry."""
    return "certificate" in str(error).lower() or "hostname" in str(error).lower()


def _asked_wait(response: requests.Response) -> float:
    """The seconds of Retry-After, which is a number of them or a date."""
    asked = response.headers.get("Retry-After", "").strip()
    if asked.isascii() and asked.isdigit():
        return float(asked[:12])
    date = email.utils.parsedate_tz(asked)
    try:
        return max(email.utils.mktime_tz(date) - time.time(), 0) if date else 0
    except (OverflowError, ValueError):
        return 0


def accepted(response: requests.Response) -> requests.Response:
    """The response, if its status is good."""
    if response.status_code == 429 or response.status_code >= 500:
        raise _PassingError(f"the server answered {response.status_code}", _asked_wait(response))
    if not response.ok:
        raise MortalisError(
            f"{response.url}: the server answered {response.status_code} {response.reason}. "
            "Check the name, or download the file from the publisher's site."
        )
    return response


def download(client: requests.Session, address: str, path: Path, check: Check) -> None:
    """Saves `address` as `path`, once it has come whole and passed `check`."""
    console = Console(stderr=True)
    columns = "{task.description}", BarColumn(), DownloadColumn(), TransferSpeedColumn()

    def attempt() -> requests.Response:
        with (
            client.get(address, stream=True, timeout=TIMEOUT) as response,
            replacing(path) as partial,
            Progress(*columns, console=console, disable=not console.is_terminal) as bar,
        ):
            size = accepted(response).headers.get("Content-Length", "")
            task = bar.add_task(path.name, total=int(size) if size.isdigit() else None)
            with partial.open("wb") as file:
                for block in response.iter_content(1 << 16):
                    bar.advance(task, file.write(block))
            check(partial)
        return response

    retried(address, attempt)
