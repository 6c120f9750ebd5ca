"""Carry the page and its requests, for this machine alone."""

import errno
import json
import re
import sys
import traceback
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path
from socketserver import TCPServer
from typing import Any
from urllib.parse import quote

from sweep._errors import InputError, RunError
from sweep.view.viewer import File, Viewer

_HOST = re.compile(r"(127\.0\.0\.1|localhost)(:\d{1,5})?", re.IGNORECASE)
"""Any port, so that a tunnel may change it. Any other name may be a stranger's that was made to point here."""
_LONGEST_REQUEST = 1 << 20
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; "
    "connect-src 'self'; img-src data:; frame-ancestors 'none'; base-uri 'none'; form-action 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}


def plotly_script() -> Path:
    """The copy of plotly.js that comes with the Python package, which itself is never imported."""
    found = find_spec("plotly")
    script = Path(found.origin).with_name("package_data") / "plotly.min.js" if found and found.origin else None
    if not script or not script.is_file():
        raise InputError("the viewer needs the extra rotorsweep[view]; to add what it lacks: pip install plotly")
    return script


class Server(ThreadingHTTPServer):
    """Port 0 is any free one."""

    allow_reuse_address = sys.platform != "win32"  # there it would share a port that is in use

    def __init__(self, viewer: Viewer, port: int) -> None:
        own = {f"/{file.name}": file for file in (files("sweep.view") / "static").iterdir() if file.is_file()}
        self.viewer, self.files = viewer, own | {"/": own["/index.html"], "/plotly.min.js": plotly_script()}
        try:
            super().__init__(("127.0.0.1", port), _Handler)
        except OSError as error:
            cause = "is in use" if error.errno == errno.EADDRINUSE else f"cannot be used ({error.strerror})"
            raise InputError(f"port {port} {cause}; choose another with --port, or leave that out") from None
        self.url = f"http://127.0.0.1:{self.server_address[1]}/"

    def server_bind(self) -> None:
        TCPServer.server_bind(self)  # HTTPServer's own would ask the network for this machine's name

    def handle_error(self, *where: Any) -> None:
        if not isinstance(sys.exception(), OSError):  # a page that was closed
            super().handle_error(*where)


def _parsed(body: bytes) -> dict[str, Any]:
    try:
        return dict(json.loads(body))
    except (ValueError, TypeError, RecursionError):
        raise InputError("a request is a JSON object") from None


class _Handler(BaseHTTPRequestHandler):
    server: Server
    timeout = 60

    def do_GET(self) -> None:
        file = self.server.files.get(self.path.partition("?")[0])
        if not self._is_own():
            return
        if file is None:
            return self._refuse(HTTPStatus.NOT_FOUND, "there is no such page")
        self._send(HTTPStatus.OK, file.read_bytes(), f"{_TYPES[Path(file.name).suffix]}; charset=utf-8")

    def do_POST(self) -> None:
        route, length = self.path.removeprefix("/"), self.headers.get("Content-Length", "")
        if not self._is_own():
            return
        if route not in self.server.viewer.routes:
            return self._refuse(HTTPStatus.NOT_FOUND, "there is no such request")
        is_json = self.headers.get_content_type() == "application/json"
        if not (is_json and re.fullmatch(r"[0-9]{1,9}", length) and int(length) <= _LONGEST_REQUEST):
            return self._refuse(HTTPStatus.BAD_REQUEST, "a request is JSON, of at most 1 MiB")
        try:
            found = self.server.viewer.answer(route, _parsed(self.rfile.read(int(length))))
            content = found.content if isinstance(found, File) else json.dumps(found, allow_nan=False).encode()
        except (InputError, RunError) as error:
            status = HTTPStatus.BAD_REQUEST if isinstance(error, InputError) else HTTPStatus.CONFLICT
            return self._refuse(status, re.sub("^chart[:,] ", "", str(error)))
        except Exception as error:
            traceback.print_exc()
            return self._refuse(
                HTTPStatus.INTERNAL_SERVER_ERROR, f"this cannot be shown ({type(error).__name__}: {error})"
            )
        if isinstance(found, File):
            about = {"File-Name": quote(found.name, errors="replace"), "File-Note": quote(found.note)}
            return self._send(HTTPStatus.OK, content, "application/octet-stream", about)
        self._send(HTTPStatus.OK, content, "application/json")

    def _is_own(self) -> bool:
        """Refuse all but our own page, and a link that leads to it."""
        host, header = ", ".join(self.headers.get_all("Host", ())), self.headers.get
        followed = self.command == "GET" and header("Sec-Fetch-Dest") == "document"
        same_site = followed or header("Sec-Fetch-Site", "none") in ("none", "same-origin")
        if _HOST.fullmatch(host) and same_site and header("Origin", f"http://{host}") == f"http://{host}":
            return True
        self._refuse(HTTPStatus.FORBIDDEN, "the viewer answers only its own page, at 127.0.0.1 or localhost")
        return False

    def _refuse(self, status: HTTPStatus, words: str) -> None:
        self._send(status, words.encode(errors="replace"), "text/plain; charset=utf-8")

    def _send(self, status: HTTPStatus, content: bytes, kind: str, more: dict[str, str] | None = None) -> None:
        self.send_response(status)
        for name, value in {
            "Content-Type": kind,
            "Content-Length": str(len(content)),
            **_HEADERS,
            **(more or {}),
        }.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(content)

    def log_message(self, *_: Any) -> None:
        pass
