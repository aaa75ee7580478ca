"""A stand-in for an Overpass server, on this machine."""

import gzip
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs

from tests.geography import degrees, streets


def town_xml(remark="", segments=None):
    """A street grid, written as Overpass writes it."""
    segments = streets(0, 0, 1000, 1000) if segments is None else segments
    ids = {xy: n for n, xy in enumerate(sorted({xy for ends in segments for xy in ends}), start=1)}
    places = zip(ids.values(), degrees(*ids), strict=True)
    nodes = (f'<node id="{n}" lat="{lat:.7f}" lon="{lon:.7f}"/>' for n, (lon, lat) in places)
    tag = '<tag k="highway" v="tertiary"/>'
    ways = (
        f'<way id="{n}"><nd ref="{ids[a]}"/><nd ref="{ids[b]}"/>{tag}</way>'
        for n, (a, b) in enumerate(segments, start=1)
    )
    head = '<?xml version="1.0" encoding="UTF-8"?>\n<osm version="0.6" generator="Overpass API">'
    about = '<note>Synthetic.</note><meta osm_base="2024-01-01T00:00:00Z"/>'
    end = f"<remark> runtime error: {remark} </remark>" if remark else ""
    return "\n".join([head, about, *nodes, *ways, end, "</osm>"]).encode()


def reply(status=200, body=b"", **headers):
    def send(handler):
        handler.send_response(status)
        for name, value in ({"Content_Length": len(body)} | headers).items():
            if value is not None:
                handler.send_header(name.replace("_", "-"), str(value))
        handler.end_headers()
        handler.wfile.write(body)

    return send


def roads(**options):
    return reply(200, gzip.compress(town_xml(**options)), Content_Encoding="gzip")


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        form = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
        self.server.asked.append((dict(self.headers), parse_qs(form)))
        is_stock = self.headers["User-Agent"].lower().startswith("python")
        replies = self.server.replies
        with suppress(ConnectionError):
            (reply(406) if is_stock else replies.pop(0) if replies else roads())(self)

    do_GET = do_POST

    def log_message(self, *_):
        pass


@contextmanager
def overpass():
    """It gives its `replies` in turn and then roads, and notes what it was `asked`."""
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.replies, server.asked = [], []
        server.address = f"http://127.0.0.1:{server.server_port}/api/interpreter"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()
