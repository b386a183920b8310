"""`python -m scripts.try_superset SUPERSET WAREHOUSE PICTURE` tries the dashboard in Superset.

SUPERSET is its executable, in an environment of its own with `apache-superset`, `duckdb`,
`duckdb-engine`, `rich`, `cachetools` and `flask-caching==2.3.1`. It is started on loopback with an
empty home, given the dashboard, and opened in Chromium. Each chart's query must succeed.
"""

import os
import secrets
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Response, sync_playwright

from mortalis.export.superset import CHARTS, write_dashboard

_MOST_SECONDS = 120


def main(superset: str, warehouse: str, picture: str) -> None:
    """Imports the dashboard, opens it, and saves a picture of it."""
    with tempfile.TemporaryDirectory() as scratch, socket.socket() as probe:
        home, password = Path(scratch), secrets.token_hex(8)
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
        probe.close()
        (home / "config.py").write_text(f"SECRET_KEY = {secrets.token_hex(24)!r}\n")
        environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
        environment |= {"SUPERSET_HOME": scratch, "SUPERSET_CONFIG_PATH": str(home / "config.py")}
        write_dashboard(Path(warehouse), home / "dashboard.zip")
        user = "--username admin --firstname A --lastname A --email admin@example.org"
        for command in (
            "db upgrade",
            f"fab create-admin {user} --password {password}",
            "init",
            "import-dashboards -p dashboard.zip -u admin",
        ):
            done = subprocess.run(
                [superset, *command.split()], cwd=home, env=environment, capture_output=True
            )
            if done.returncode:
                sys.exit(done.stderr.decode()[-3000:])
        serve = [superset, "run", "-h", "127.0.0.1", "-p", str(port), "--with-threads"]
        with subprocess.Popen(serve, env=environment, stderr=subprocess.DEVNULL) as server:
            try:
                _wait_for(port)
                statuses = _open(f"http://127.0.0.1:{port}", password, picture)
            finally:
                server.terminate()
    print(f"{statuses.count(200)} of {len(statuses)} queries succeeded; see {picture}")
    sys.exit(set(statuses) != {200} or len(statuses) < len(CHARTS))


def _wait_for(port: int) -> None:
    for _ in range(_MOST_SECONDS):
        with socket.socket() as client:
            if not client.connect_ex(("127.0.0.1", port)):
                return
        time.sleep(1)


def _open(address: str, password: str, picture: str) -> list[int]:
    statuses = []

    def note(response: Response) -> None:
        if "/chart/data" in response.url:
            statuses.append(response.status)

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1500, "height": 1650})
        page.set_default_timeout(_MOST_SECONDS * 1000)
        page.route(lambda url: not url.startswith(address), lambda route: route.abort())
        page.goto(f"{address}/login/")
        page.fill("#username", "admin")
        page.fill("#password", password)
        page.press("#password", "Enter")
        page.wait_for_url("**/welcome/**")
        page.on("response", note)
        page.goto(f"{address}/superset/dashboard/1/")
        page.locator(".chart-container").nth(len(CHARTS) - 1).wait_for()
        page.wait_for_load_state("networkidle")
        page.wait_for_timeout(8000)  # the charts' animation
        page.screenshot(path=picture)
    return statuses


if __name__ == "__main__":
    main(*sys.argv[1:])
