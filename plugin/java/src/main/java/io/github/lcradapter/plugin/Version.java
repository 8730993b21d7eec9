package io.github.lcradapter.plugin;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.net.URLEncoder;

/** A point in the history of a source. Positions are comparable only within one epoch. */
public record Version(String source, String epoch, long position) {
  /** Lets a question by name be answered from whatever version the sidecar has. */
  public static final Version ANY = new Version("", "", 0);

  /**
   * Reads a version token, as the HTTP API and the other hosts give it out.
   *
   * @throws IllegalArgumentException if it is none
   */
  public static Version parse(String token) {
    String[] parts = token.split(":", -1);
    IllegalArgumentException cause = null;
    if (parts.length == 3 && !parts[0].isEmpty()) {
      try {
        return new Version(
            URLDecoder.decode(parts[0], UTF_8),
            URLDecoder.decode(parts[1], UTF_8),
            Long.parseUnsignedLong(parts[2]));
      } catch (IllegalArgumentException e) {
        cause = e;
      }
    }
    throw new IllegalArgumentException('"' + token + "\" is no version token", cause);
  }

  /** Returns what {@link #parse} reads, or the empty string for {@link #ANY}. */
  public String token() {
    return equals(ANY)
        ? ""
        : String.join(
            ":",
            URLEncoder.encode(source, UTF_8),
            URLEncoder.encode(epoch, UTF_8),
            Long.toUnsignedString(position));
  }

  /** Whether one sidecar began this history, so that no other has it. */
  boolean isLocal() {
    return source.startsWith("sidecar-");
  }

  /** Whether this is a later position in the same epoch. */
  boolean isAfter(Version other) {
    return Long.compareUnsigned(position, other.position) > 0
        && epoch.equals(other.epoch)
        && source.equals(other.source);
  }
}
