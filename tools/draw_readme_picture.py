"""Draws docs/sphere.png from the atlas: python -m tools.draw_readme_picture

It needs the test extra, and Chromium on the PATH.
"""

import io
import shutil

from PIL import Image
from playwright.sync_api import sync_playwright

from spherefa_core.figures.positions.globe import globe_figure
from spherefa_core.figures.ranks import rank_figure
from spherefa_core.paths import app_folder
from spherefa_core.storage.atlas import load_atlas

CONGRESS, SIDE = 115, 500


def main() -> None:
    atlas = load_atlas()
    movers = atlas.movers(CONGRESS)
    figures = (
        globe_figure(atlas.entry(CONGRESS, "sphere", 2).legislators, highlight=[movers["id"].iloc[0]]),
        rank_figure(movers, labelled=4).update_layout(showlegend=False),
    )
    parts = [
        figure.update_layout(width=SIDE, height=SIDE, font_color="#1F2933").to_html(
            full_html=False, include_plotlyjs=figure is figures[0], config={"displayModeBar": False}
        )
        for figure in figures
    ]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 2 * SIDE + 20, "height": SIDE}, device_scale_factor=1.5)
        page.set_content(f"<body style='margin: 0; display: flex; gap: 20px'>{''.join(parts)}</body>")
        page.get_by_text("from the left").first.wait_for()
        page.wait_for_function("document.querySelector('.js-plotly-plot .annotation')")
        picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    picture.quantize(kmeans=3).save(app_folder() / "docs" / "sphere.png", optimize=True)


if __name__ == "__main__":
    main()
