"""Reads lines "ORIGINAL TAB EXPORT", and fails unless Oxigraph reads each pair as the same dataset."""

import gzip
import sys

import pyoxigraph as ox


def read(path):
    name = path.removesuffix(".gz")
    extension = name.rsplit(".", 1)[1].replace("owl", "rdf")
    with (open if name == path else gzip.open)(path, "rb") as file:
        dataset = ox.Dataset(ox.parse(file.read(), ox.RdfFormat.from_extension(extension), base_iri=sys.argv[1]))
    dataset.canonicalize(ox.CanonicalizationAlgorithm.UNSTABLE)
    return set(dataset)


same, failed = 0, 0
for line in sys.stdin:
    original, export = line.rstrip("\n").split("\t")
    try:
        difference = read(original) ^ read(export)
    except SyntaxError as error:
        difference = {error}
    if difference:
        failed += 1
        print(original, *sorted(str(each)[:300] for each in difference)[:4], sep="\n    ")
    else:
        same += 1
print(same, "agree, and", failed, "do not")
sys.exit(failed > 0 or same == 0)
