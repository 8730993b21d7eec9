package io.github.lcradapter.plugin;

import java.time.Duration;

/**
 * How new an answer must be, and how long to wait for it. Interrupting the thread also abandons the
 * question: the call fails, and the thread stays interrupted.
 *
 * @param atLeast the answer comes from this version or a later one of the same epoch. A question by
 *     name also takes {@link Version#ANY}, and an answer from a later epoch.
 * @param patience how long the sidecar may wait until it has that version
 * @param timeout the longest wait for each part of the answer, plus {@code patience} for the first
 * @param check runs on the calling thread at least every 50 ms of a slow call. If it throws, the
 *     question is abandoned and the exception reaches the caller unchanged.
 */
public record Call(Version atLeast, Duration patience, Duration timeout, Runnable check) {
  Call with(Version atLeast, Duration patience) {
    return new Call(atLeast, patience, timeout, check);
  }
}
