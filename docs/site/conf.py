"""Settings for the site that `make docs` builds with Sphinx.

The site's source is the whole repository, so that a link means the same here as it does on GitHub. A link to a file
that is not a page makes Sphinx copy that file into the site.
"""

import sys
from pathlib import Path

import barvinok

sys.path.insert(0, str(Path(__file__).parent))

project = "barvinok"
version = release = barvinok.__version__

root_doc = "README"
include_patterns = ["README.md", "CONTRIBUTING.md", "docs/*.md", "docs/*.rst", "data/**README.md"]
exclude_patterns = [".*", "build", "dist"]

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "manual"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4
smartquotes_action = "D"  # typeset dashes, but leave the quotation marks of Python's strings alone

# The sidebar. A page that is missing here fails the build.
manual_contents = {
    "Getting started": ["docs/installing", "docs/basics", "docs/tutorial"],
    "Guides": [
        "docs/usage",
        "docs/ehrhart",
        "docs/weights",
        "docs/parameters",
        "docs/sets",
        "docs/points",
        "docs/symmetries",
        "docs/pictures",
        "docs/long-runs",
        "docs/migrating",
    ],
    "Constant terms and series": [
        "docs/constant-terms",
        "docs/rational-functions",
        "docs/products",
        "docs/dedekind-sums",
        "docs/divided-differences",
        "docs/walks",
        "docs/scalar-products",
    ],
    "Reference": [
        "docs/api",
        "docs/formats",
        "docs/recognising",
        "docs/glossary",
        "docs/bibliography",
        "docs/benchmarks",
        "data/README",
        "data/results/README",
    ],
    "Internals": [
        "docs/algorithm",
        "docs/methods",
        "docs/many-variables",
        "docs/roots-of-unity",
        "docs/long-run-internals",
        "docs/architecture",
        "CONTRIBUTING",
    ],
}

# Docstrings put code in single backticks, and say in words what type an argument has.
default_role = "literal"
autodoc_member_order = "bysource"
autodoc_typehints = "none"
napoleon_use_ivar = True
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"barvinok {version}"
html_math_renderer = "mathml"
html_static_path = ["style.css"]
html_css_files = ["style.css"]
html_copy_source = False
html_show_copyright = False
