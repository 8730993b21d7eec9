import io.github.lcradapter.plugin.*;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;

/** Asks a child, whose binary is the argument, what the last release knew and what it did not. */
public class NewHost {
  private static final Duration LONG = Duration.ofMinutes(1);
  private static final SidecarLog LOG = SidecarLog.of(System.err::println, System.err::println);

  public static void main(String[] arguments) throws Exception {
    Path binary = Path.of(arguments[0]);
    try (FedSidecar sidecar = FedSidecar.launch(new Launch(binary, List.of(), Map.of()), LOG);
        Feed feed = onceAvailable(() -> sidecar.feed("db"))) {
      feed.add(0, 0, 1);
      Call call = new Call(feed.commit(), LONG, LONG, () -> {});
      Labels all = new Labels(List.of(), true);
      Labels none = new Labels(List.of(), false);
      Walk closure = new Walk(all, none, true, Walk.UNBOUNDED, List.of());
      Walk expression = new Walk(Expression.hop(all, none), Walk.UNBOUNDED, List.of());
      print("closure", () -> sidecar.reaches(call, closure, 0, 1));
      print("expression", () -> sidecar.reaches(call, expression, 0, 1));
    }
    Launch launch = new Launch(binary, List.of("--data", "examples/access.ttl"), Map.of());
    try (Sidecar sidecar = Sidecar.launch(launch, LOG)) {
      Call call = new Call(Version.ANY, LONG, LONG, () -> {});
      Query groups = new Query("ex:memberOf+");
      print("tree", () -> sidecar.tree(call, groups, List.of("ex:bob"), false, v -> {}).count());
    }
  }

  private static void print(String name, Callable<?> question) throws Exception {
    try {
      System.out.println(name + ": " + onceAvailable(question));
    } catch (SidecarException e) {
      System.out.println(name + ": " + e.reason());
    }
  }

  private static <T> T onceAvailable(Callable<T> action) throws Exception {
    for (long start = System.nanoTime(); ; Thread.sleep(10)) {
      try {
        return action.call();
      } catch (SidecarException e) {
        boolean late = System.nanoTime() - start > LONG.toNanos();
        if (late || e.reason() != SidecarException.Reason.UNAVAILABLE) {
          throw e;
        }
      }
    }
  }
}
