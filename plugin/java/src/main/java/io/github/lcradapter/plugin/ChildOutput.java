package io.github.lcradapter.plugin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CountDownLatch;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** Drains a child's two pipes, for a child blocks when one is full. */
final class ChildOutput {
  private static final int LONGEST_LINE = 8 << 10;
  private static final int LAST_LINES = 5;
  private static final long END_MILLIS = 500;
  private static final Pattern ROUTINE = Pattern.compile("(time=\\S+ )?level=(INFO|DEBUG)\\b");

  private final SidecarLog log;
  private final CountDownLatch spoke = new CountDownLatch(1);
  private final Deque<String> complaints = new ArrayDeque<>();
  private final Thread stdout;
  private final Thread stderr;
  private volatile String firstLine;

  ChildOutput(Process process, SidecarLog log) {
    this.log = log;
    stdout =
        Daemons.start(
            "stdout",
            () -> {
              drain(process.getInputStream(), this::takeOutput);
              spoke.countDown();
            });
    stderr = Daemons.start("stderr", () -> drain(process.getErrorStream(), this::forward));
  }

  /** Returns null if standard output ends without a line. */
  String awaitFirstLine(Duration limit) throws IOException, InterruptedException {
    if (!spoke.await(limit.toMillis(), MILLISECONDS)) {
      throw new IOException("it sent no handshake within " + limit.toMillis() + " ms");
    }
    return firstLine;
  }

  /** Gives up soon, since a process that the child left behind can hold a pipe open. */
  void awaitEnd() throws InterruptedException {
    stdout.join(END_MILLIS);
    stderr.join(END_MILLIS);
    spoke.countDown();
  }

  /**
   * Returns what the child said after its last routine line, which is where it tells why it ends.
   */
  synchronized String lastWords() {
    return String.join(" / ", complaints);
  }

  private void takeOutput(String line) {
    if (firstLine == null) {
      firstLine = line;
      spoke.countDown();
    } else {
      forward(line);
    }
  }

  private void forward(String line) {
    boolean routine = ROUTINE.matcher(line).lookingAt();
    remember(line, routine);
    if (routine) {
      log.info(line);
    } else {
      log.warn(line);
    }
  }

  private synchronized void remember(String line, boolean routine) {
    if (routine) {
      complaints.clear();
    } else if (complaints.add(line) && complaints.size() > LAST_LINES) {
      complaints.remove();
    }
  }

  /** Cuts an endless line into pieces, where readLine would fill the host's heap. */
  private static void drain(InputStream pipe, Consumer<String> lines) {
    StringBuilder line = new StringBuilder();
    try (Reader reader = new BufferedReader(new InputStreamReader(pipe, UTF_8))) {
      for (int c = reader.read(); c >= 0; c = reader.read()) {
        if (c == '\n' || c == '\r' || line.append((char) c).length() >= LONGEST_LINE) {
          flush(line, lines);
        }
      }
    } catch (IOException closed) {
      // The child is gone, and its exit is what gets reported.
    }
    flush(line, lines);
  }

  private static void flush(StringBuilder line, Consumer<String> lines) {
    if (!line.isEmpty()) {
      lines.accept(line.toString());
      line.setLength(0);
    }
  }
}
