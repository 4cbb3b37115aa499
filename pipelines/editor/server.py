"""Serves the page on the loopback address, to the one browser that has its token."""

import json
import os
import secrets
import traceback
from collections.abc import Callable
from importlib.resources import files

from werkzeug.exceptions import HTTPException
from werkzeug.serving import BaseWSGIServer, WSGIRequestHandler, make_server
from werkzeug.wrappers import Request, Response

from ...schema.errors import SoilbatchError
from ...schema.wording import first_line
from .editor import Editor, Json

HOST = "127.0.0.1"
_MOST_REQUEST_BYTES = 5_000_000
_FILES = {
    "": ("editor/editor.html", "text/html"),
    "editor.css": ("editor/editor.css", "text/css"),
    **{name: (f"editor/{name}", "text/javascript") for name in ("editor.js", "editor_grid.js", "editor_picker.js")},
    "elements.js": ("interactive/elements.js", "text/javascript"),
}
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src data:; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class _QuietHandler(WSGIRequestHandler):
    """Logs nothing, since the default log would print the token with every request."""

    def log(self, type: str, message: str, *args: object) -> None:
        pass


def _json(body: Json, status: int = 200) -> Response:
    return Response(json.dumps(body), status, mimetype="application/json")


class PageServer:
    """An HTTP server that listens on a free port as soon as it is made. `address` is the page's URL, with the token."""

    def __init__(self, editor: Editor) -> None:
        self._token = secrets.token_urlsafe(24)
        self._calls: dict[str, Callable[[Json], Json]] = {
            call.__name__: call
            for call in (editor.layouts, editor.read, editor.cells, editor.choices, editor.fields, editor.save)
        }
        application = Request.application(self._respond)
        self.server: BaseWSGIServer = make_server(HOST, 0, application, threaded=True, request_handler=_QuietHandler)
        self._host = f"{HOST}:{self.server.server_port}"
        self.address = f"http://{self._host}/{self._token}/"

    def _is_allowed(self, request: Request, token: str) -> bool:
        """True if the Host, Origin and token are ours. Other sites' pages can reach the port, even by DNS rebinding."""
        origin = f"http://{self._host}"
        is_own_page = request.headers.get("Host") == self._host and request.headers.get("Origin", origin) == origin
        return is_own_page and secrets.compare_digest(token.encode(errors="replace"), self._token.encode())

    def _call(self, name: str, request: Request) -> Response:
        request.max_content_length = _MOST_REQUEST_BYTES
        try:
            return _json(self._calls[name](request.get_json()))
        except SoilbatchError as error:
            return _json({"error": str(error)})
        except HTTPException as error:
            return _json({"error": error.description}, error.code or 400)
        except Exception as error:
            if os.environ.get("SOILBATCH_DEBUG"):
                traceback.print_exc()
            detail = first_line(f"{type(error).__name__}: {error}")
            return _json({"error": f"That could not be done ({detail}). Nothing was changed."}, 500)

    def _respond(self, request: Request) -> Response:
        token, _, name = request.path.removeprefix("/").partition("/")
        if not self._is_allowed(request, token):
            response = Response("Use the whole address that `soilbatch inspect --open` printed.\n", 403)
        elif request.method == "GET" and name in _FILES:
            file, mimetype = _FILES[name]
            response = Response(files("soilbatch.dashboards").joinpath(file).read_bytes(), mimetype=mimetype)
        elif request.method == "POST" and name in self._calls:
            response = self._call(name, request)
        else:
            response = Response("There is no such page.\n", 404)
        response.headers.update(_HEADERS)
        return response
