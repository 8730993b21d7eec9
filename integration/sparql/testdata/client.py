"""Runs each query file in Oxigraph, and writes its results beside it."""

import sys
from pathlib import Path

from pyoxigraph import QueryResultsFormat, Store

for file in sys.argv[1:]:
    results = Store().query(Path(file).read_text(encoding="utf-8"))
    results.serialize(file + ".json", QueryResultsFormat.JSON)
