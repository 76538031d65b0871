"""The manual as a site. `make docs` builds it into build/site."""

from pathlib import Path

from pygments.lexers.python import PythonLexer
from sphinx.application import Sphinx

import entnet_core

project, release = "entnet", entnet_core.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx_gallery.gen_gallery"]
html_theme, html_title, html_show_copyright = "furo", "entnet", False
myst_heading_anchors = 3
default_role = "code"  # the docstrings mark names as Markdown does
autodoc_member_order, autodoc_typehints = "bysource", "signature"
autodoc_type_aliases = {"ArrayLike": "ArrayLike"}
autodoc_default_options = {"exclude-members": "model_config, model_post_init, count, index"}
napoleon_use_ivar = True  # an attribute that is also a member would otherwise be indexed twice
sphinx_gallery_conf = {
    "examples_dirs": "../examples/gallery",
    "gallery_dirs": "gallery",
    "filename_pattern": r"\.py",
    "within_subsection_order": "FileNameSortKey",
    "download_all_examples": False,
    "write_computation_times": False,
    "abort_on_example_error": True,
    "image_srcset": ["1.5x"],
}
# The pages show these pictures in the repository too, where there is no gallery.
_KEPT = {"snapshot": "cover", "lattice": "cracks", "published_samples": "random"}


def _keep_pictures(app: Sphinx) -> None:
    docs = Path(app.srcdir)
    for script, name in _KEPT.items():
        drawn = docs / "gallery" / "images" / f"sphx_glr_{script}_001_1_50x.png"
        (docs / "figures" / f"{name}.png").write_bytes(drawn.read_bytes())


def setup(app: Sphinx) -> None:
    app.add_lexer("snakemake", PythonLexer)
    app.connect("builder-inited", _keep_pictures, priority=900)
