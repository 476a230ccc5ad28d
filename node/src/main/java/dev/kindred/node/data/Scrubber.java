package dev.kindred.node.data;

import dev.kindred.engine.shard.PinnedCommit;
import dev.kindred.engine.shard.Shard;
import dev.kindred.routing.catalog.ShardId;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.apache.lucene.util.IOFunction;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads the copies' files in the background to find damage before a search or a merge does. */
final class Scrubber implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Scrubber.class);
    private static final Duration SHORTEST_ROUND = Duration.ofSeconds(20);

    /** On average, over a round. */
    private static final long BYTES_PER_SECOND = 1 << 20;

    /** A request that keeps failing must not keep the disk busy. */
    private static final Duration SUSPICION_DELAY = Duration.ofSeconds(1);

    private final Copies copies;
    private final Set<ShardId> suspects = ConcurrentHashMap.newKeySet();
    private final List<ShardId> round = new ArrayList<>();
    private final ScheduledThreadPoolExecutor thread = new ScheduledThreadPoolExecutor(
            1, Thread.ofPlatform().name("scrubber").daemon().factory(), new ThreadPoolExecutor.DiscardPolicy());

    Scrubber(Copies copies) {
        this.copies = copies;
        thread.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
    }

    void start() {
        after(SHORTEST_ROUND, this::checkNext);
    }

    void suspect(ShardId id) {
        if (suspects.add(id)) {
            thread.execute(() -> after(
                    SUSPICION_DELAY.plus(check(id, Scrubber::verifyVisible).dividedBy(100)),
                    () -> suspects.remove(id)));
        }
    }

    /** Does not interrupt: that would close the files that Lucene is reading. */
    @Override
    public void close() {
        thread.shutdown();
    }

    private void checkNext() {
        if (round.isEmpty()) {
            copies.shards().forEach(copy -> round.add(copy.id()));
            // A node that restarts often still gets to every copy.
            Collections.shuffle(round);
        }
        Duration rest = round.isEmpty() ? Duration.ZERO : check(round.removeLast(), Scrubber::verifyCommitted);
        after(round.isEmpty() ? rest.plus(SHORTEST_ROUND) : rest, this::checkNext);
    }

    /** Returns how long to rest for having read the copy. */
    private Duration check(ShardId id, IOFunction<Shard, Long> verification) {
        try {
            long bytes = copies.require(id).use(verification);
            return Duration.ofMillis(bytes * 1_000 / BYTES_PER_SECOND);
        } catch (RuntimeException e) {
            LOG.debug("Shard {} did not pass its check", id, e);
            return Duration.ZERO;
        }
    }

    /** What searches read, committed or not. Returns the bytes read. */
    private static long verifyVisible(Shard shard) throws IOException {
        shard.checkIntegrity();
        return shard.stats().getStoreBytes();
    }

    /** What a restart would read. Searches may have parts of it in memory, and so never meet the damage. */
    private static long verifyCommitted(Shard shard) throws IOException {
        if (shard.lastCommit().logIndex() < 0) {
            return 0;
        }
        long bytes = 0;
        try (PinnedCommit commit = shard.pinCommit()) {
            for (String file : commit.files()) {
                LuceneFiles.verify(commit.directory(), file);
                bytes += commit.directory().fileLength(file);
            }
        }
        return bytes;
    }

    private void after(Duration delay, Runnable task) {
        var unused = thread.schedule(task, delay.toMillis(), TimeUnit.MILLISECONDS);
    }
}
