"""`sweep view`: serve the viewer until Ctrl-C."""

import gc
import threading
import warnings
import webbrowser
from argparse import Namespace

from sweep._errors import InputError, RunError, SweepWarning
from sweep.cli.text import say
from sweep.cube import lease, manifest
from sweep.cube.reader import reading
from sweep.cube.store import store_at
from sweep.view.server import Server
from sweep.view.viewer import Viewer


def view(arguments: Namespace) -> None:
    if not 0 <= arguments.port <= 65535:
        raise InputError(f"--port must be from 1 to 65535, not {arguments.port}")
    store = store_at(arguments.cube)
    with reading(store):
        manifest.read(store)
        running = lease.holder(store)
    viewer = Viewer(store)
    with Server(viewer, arguments.port) as server:
        gc.freeze()  # unlike the other commands, this one goes on making garbage: each drawing is a cycle
        gc.set_threshold(2000)
        try:
            if viewer.snapshot.notice:
                warnings.warn(viewer.snapshot.notice, SweepWarning, stacklevel=1)
        except RunError:
            if not running:  # else it holds nothing yet, and the page waits for it
                raise
        say(f"Viewing {store.name} at {server.url} (Ctrl-C stops it)")
        if not arguments.no_browser:  # a browser that runs in the terminal does not return
            threading.Thread(target=webbrowser.open, args=[server.url], daemon=True).start()
        server.serve_forever()
