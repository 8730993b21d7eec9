package io.github.lcradapter.fuseki;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.jena.assembler.JA;
import org.apache.jena.assembler.exceptions.AssemblerException;
import org.apache.jena.rdf.model.Resource;
import org.apache.jena.rdf.model.Statement;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.core.assembler.NamedDatasetAssembler;
import org.apache.jena.sparql.core.mem.DatasetGraphInMemory;
import org.apache.jena.tdb2.sys.TDBInternal;

/** Refuses the orders of datasets in a configuration that would give wrong answers. */
final class Wrappers {
  // The properties by which a wrapper names its dataset. The wrappers' jars may be absent.
  private static final String ACCESS = "http://jena.apache.org/access#dataset";
  private static final String TEXT = "http://jena.apache.org/text#dataset";
  private static final String GEOSPARQL = "http://jena.apache.org/geosparql#dataset";
  private static final String RDFS = JA.getURI() + "dataset";
  private static final List<String> ALL = List.of(ACCESS, TEXT, GEOSPARQL, RDFS);

  private Wrappers() {}

  /** Checks what an {@code lcr:Dataset} holds, which the sidecar must see every change of. */
  static void checkInside(Resource root, DatasetGraph store) {
    if (!(store instanceof DatasetGraphInMemory) && !TDBInternal.isBackedByTDB(store)) {
      throw new AssemblerException(
          root,
          "ja:dataset must be a tdb2:DatasetTDB2 or a ja:MemoryDataset: put the lcr:Dataset"
              + " directly around that, and access control, text search or RDFS around the"
              + " lcr:Dataset");
    }
    if (store instanceof DatasetGraphInMemory
        && NamedDatasetAssembler.sharedDatasetPool.containsValue(store)) {
      throw new AssemblerException(
          root, "ja:dataset cannot have a ja:name, through which writes would pass the sidecar by");
    }
  }

  /** Checks what is around an {@code lcr:Dataset}. */
  static void checkOutside(Resource root) {
    for (Statement control : around(root)) {
      if (is(control, ACCESS)
          && around(control.getSubject()).stream().anyMatch(s -> is(s, TEXT) || is(s, RDFS))) {
        throw new AssemblerException(
            root,
            "Fuseki ignores an access:AccessControlledDataset inside another dataset, and would"
                + " show every graph to every user: make it the outermost, the service's"
                + " fuseki:dataset");
      }
    }
  }

  /** Returns the statements that wrap a dataset, directly or not. */
  private static Set<Statement> around(Resource dataset) {
    Set<Statement> found = new HashSet<>();
    addAround(dataset, found);
    return found;
  }

  private static void addAround(Resource dataset, Set<Statement> found) {
    for (Statement use : dataset.getModel().listStatements(null, null, dataset).toList()) {
      if (ALL.contains(use.getPredicate().getURI()) && found.add(use)) {
        addAround(use.getSubject(), found);
      }
    }
  }

  private static boolean is(Statement statement, String property) {
    return statement.getPredicate().hasURI(property);
  }
}
