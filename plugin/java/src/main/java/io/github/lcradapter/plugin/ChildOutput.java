package io.github.lcradapter.plugin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CountDownLatch;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** Reads a child's standard output and error into the log. A full pipe would block the child. */
final class ChildOutput {
  private static final int MAX_LINE_CHARS = 8 << 10;
  private static final int MAX_ERROR_LINES = 5;
  private static final long END_MILLIS = 500;
  private static final Pattern INFO_OR_DEBUG =
      Pattern.compile("(time=\\S+ )?level=(INFO|DEBUG)\\b");

  private final SidecarLog log;
  private final CountDownLatch firstLineRead = new CountDownLatch(1);
  private final Queue<String> errorLines = new ArrayBlockingQueue<>(MAX_ERROR_LINES);
  private final Thread stdout;
  private final Thread stderr;
  private volatile String firstLine;

  ChildOutput(Process process, SidecarLog log) {
    this.log = log;
    stdout =
        Daemons.start(
            "stdout",
            () -> {
              drain(process.getInputStream(), this::onStdoutLine);
              firstLineRead.countDown();
            });
    stderr = Daemons.start("stderr", () -> drain(process.getErrorStream(), this::forward));
  }

  /** Returns null if standard output ends without a line. */
  String awaitFirstLine(Duration limit) throws IOException, InterruptedException {
    if (!firstLineRead.await(limit.toMillis(), MILLISECONDS)) {
      throw new IOException("it sent no handshake within " + limit.toMillis() + " ms");
    }
    return firstLine;
  }

  /** Waits only briefly, since a process that the child left behind can hold a pipe open. */
  void awaitEnd() throws InterruptedException {
    stdout.join(END_MILLIS);
    stderr.join(END_MILLIS);
    firstLineRead.countDown();
  }

  /** Returns the lines after the last INFO or DEBUG line, which say why the child exited. */
  String lastErrors() {
    return String.join(" / ", errorLines);
  }

  private void onStdoutLine(String line) {
    if (firstLine == null) {
      firstLine = line;
      firstLineRead.countDown();
    } else {
      forward(line);
    }
  }

  private void forward(String line) {
    if (INFO_OR_DEBUG.matcher(line).lookingAt()) {
      errorLines.clear();
      log.info(line);
    } else {
      while (!errorLines.offer(line)) {
        errorLines.poll();
      }
      log.warn(line);
    }
  }

  /** Splits very long lines, with which readLine could fill the host's heap. */
  private static void drain(InputStream pipe, Consumer<String> lines) {
    StringBuilder line = new StringBuilder();
    try (Reader reader = new BufferedReader(new InputStreamReader(pipe, UTF_8))) {
      for (int c = reader.read(); c >= 0; c = reader.read()) {
        boolean lineEnd = c == '\n' || c == '\r';
        if (!lineEnd) {
          line.append((char) c);
        }
        if (lineEnd || line.length() >= MAX_LINE_CHARS) {
          flush(line, lines);
        }
      }
    } catch (IOException closed) {
      // The child has exited, and the supervisor reports that.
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
