"""Draw the manual's charts from the ready studies: `python -m tools.draw_images`."""

import shutil
import tempfile
from pathlib import Path

import sweep
from sweep.charts import draw_charts

ROOT = Path(__file__).parents[1]
IMAGES = {
    "drum": ("drum", "grybos"),
    "campbell": ("beam", "campbell"),
    "section": ("bar", "section"),
    "sensitivity": ("reliable-disc", "sensitivity"),
    "stack": ("rings", "stack"),
}
"""Each image's study and chart."""

if __name__ == "__main__":
    for image, (study, chart) in IMAGES.items():
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            draw_charts(sweep.run(ROOT / "configs" / f"{study}.toml", folder / "cube.zarr"), folder, formats=["png"])
            shutil.copy(folder / f"{chart}.png", ROOT / "docs/images" / f"{image}.png")
