"""Reads lines "ORIGINAL TAB EXPORT", and fails unless Oxigraph reads each pair as the same dataset."""

import gzip
import sys

import pyoxigraph as ox

# Oxigraph's XML literals are not in exclusive canonical form, and it refuses an empty one.
KNOWN_TO_DIFFER = (
    "rdfms-empty-property-elements/test003.rdf",
    "rdfms-empty-property-elements/test009.rdf",
    "rdfms-xml-literal-namespaces/test001.rdf",
    "rdfms-xml-literal-namespaces/test002.rdf",
    "xml-canon/test001.rdf",
    "xml-canon/test002.rdf",
)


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
    exported = read(export)
    try:
        difference = read(original) ^ exported
    except SyntaxError as error:
        difference = {error}
    if bool(difference) != original.endswith(KNOWN_TO_DIFFER):
        failed += 1
        print(original, *sorted(str(each)[:300] for each in difference)[:4], sep="\n    ")
    elif not difference:
        same += 1
print(same, "agree, and", failed, "are not as expected")
sys.exit(failed > 0 or same == 0)
