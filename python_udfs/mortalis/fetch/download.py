"""One download: with progress, with retries, and whole or not at all."""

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

Check = Callable[[Path], None]


class _PassingError(Exception):
    """A failure that a retry may mend."""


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
        except (requests.RequestException, _PassingError) as error:
            cause = error if isinstance(error, _PassingError) else "the connection failed"
        if pause is not None:
            time.sleep(pause)
    raise MortalisError(
        f"{address}: {cause}, in {len(PAUSES) + 1} tries. Check the network, and try again."
    )


def accepted(response: requests.Response) -> requests.Response:
    """The response, if its status is good."""
    if response.status_code == 429 or response.status_code >= 500:
        raise _PassingError(f"the server answered {response.status_code}")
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
