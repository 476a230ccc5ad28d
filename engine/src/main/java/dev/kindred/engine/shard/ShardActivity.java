package dev.kindred.engine.shard;

import com.google.common.cache.CacheBuilder;
import dev.kindred.proto.internal.ShardWriteResult;
import dev.kindred.proto.internal.WriteBatchResult;
import dev.kindred.proto.v1.StorageStats;
import dev.kindred.proto.v1.WorkTally;
import dev.kindred.proto.v1.WriteOutcome;
import java.util.List;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.atomic.LongAdder;

/** Counts what one copy of a shard has done since it was opened, for statistics. Thread-safe. */
public final class ShardActivity {
    /** Users name the groups, so the least recently used are forgotten. */
    private static final int MAX_GROUPS = 100;

    private final ConcurrentMap<String, Tally> work = new ConcurrentHashMap<>();
    private final ConcurrentMap<String, Tally> groups = CacheBuilder.newBuilder()
            .concurrencyLevel(1)
            .maximumSize(MAX_GROUPS)
            .<String, Tally>build()
            .asMap();

    private static final class Tally {
        private final LongAdder count = new LongAdder();
        private final LongAdder nanos = new LongAdder();

        void add(long times, long spentNanos) {
            count.add(times);
            nanos.add(spentNanos);
        }

        WorkTally toMessage() {
            return WorkTally.newBuilder()
                    .setCount(count.sum())
                    .setNanos(nanos.sum())
                    .build();
        }
    }

    ShardActivity() {}

    public void queried(List<String> statsGroups, long startNanos) {
        long nanos = System.nanoTime() - startNanos;
        tally("query").add(1, nanos);
        statsGroups.forEach(
                group -> groups.computeIfAbsent(group, added -> new Tally()).add(1, nanos));
    }

    void applied(WriteBatchResult batch, long startNanos) {
        int indexed = 0;
        int deleted = 0;
        for (ShardWriteResult result : batch.getResultsList()) {
            WriteOutcome outcome = result.hasFailure() ? WriteOutcome.WRITE_FAILED : result.getOutcome();
            indexed += outcome == WriteOutcome.WRITE_CREATED || outcome == WriteOutcome.WRITE_UPDATED ? 1 : 0;
            deleted += outcome == WriteOutcome.WRITE_DELETED ? 1 : 0;
        }
        record("index", indexed, startNanos);
        tally("delete").add(deleted, 0);
    }

    /** @param kind one of those that {@link StorageStats} lists */
    void record(String kind, long times, long startNanos) {
        tally(kind).add(times, System.nanoTime() - startNanos);
    }

    StorageStats.Builder addTo(StorageStats.Builder stats) {
        work.forEach((kind, tally) -> stats.putWork(kind, tally.toMessage()));
        groups.forEach((group, tally) -> stats.putQueryGroups(group, tally.toMessage()));
        return stats;
    }

    private Tally tally(String kind) {
        return work.computeIfAbsent(kind, added -> new Tally());
    }
}
