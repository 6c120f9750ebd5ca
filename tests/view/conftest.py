import os
import shutil
import tarfile
from pathlib import Path

import pytest

import sweep
from tests.view.support import RING


@pytest.fixture(scope="session")
def ring(tmp_path_factory):
    study = tmp_path_factory.mktemp("view") / "ring.toml"
    study.write_text(RING, encoding="utf-8")
    sweep.run(study)
    return study.with_suffix(".zarr")


@pytest.fixture(scope="session")
def released(tmp_path_factory):
    """The cubes of release 1.0.0."""
    folder = tmp_path_factory.mktemp("released")
    with tarfile.open(Path(__file__).parents[1] / "releases/1.0.0/cubes.tar.xz") as archive:
        archive.extractall(folder, filter="data")
    return folder


@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if not program:
        words = "the viewer is not tested in a browser, since chromium is not on PATH"
        (pytest.fail if os.environ.get("SWEEP_NEED_BROWSER") else pytest.skip)(words)
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=program, args=["--disable-gpu"])
        yield chromium
        chromium.close()
