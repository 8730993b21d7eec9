import java.nio.file.Files;
import java.nio.file.Path;
import org.eclipse.rdf4j.query.resultio.sparqljson.SPARQLResultsJSONWriter;
import org.eclipse.rdf4j.repository.sail.SailRepository;
import org.eclipse.rdf4j.sail.memory.MemoryStore;

/** Runs each query file in RDF4J, and writes its results beside it. */
public final class Client {
  private Client() {}

  public static void main(String[] files) throws Exception {
    var repository = new SailRepository(new MemoryStore());
    try (var connection = repository.getConnection()) {
      for (String file : files) {
        try (var results = Files.newOutputStream(Path.of(file + ".json"))) {
          connection
              .prepareTupleQuery(Files.readString(Path.of(file)))
              .evaluate(new SPARQLResultsJSONWriter(results));
        }
      }
    } finally {
      repository.shutDown();
    }
  }
}
