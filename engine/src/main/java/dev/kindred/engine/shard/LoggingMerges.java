package dev.kindred.engine.shard;

import java.io.IOException;
import org.apache.lucene.index.ConcurrentMergeScheduler;
import org.apache.lucene.index.MergePolicy;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Counts merges, and logs a failed one rather than let it end its thread uncaught. The writer has closed, so the next batch reports it. */
final class LoggingMerges extends ConcurrentMergeScheduler {
    private static final Logger LOG = LoggerFactory.getLogger(LoggingMerges.class);

    private final ShardActivity activity;

    LoggingMerges(ShardActivity activity) {
        this.activity = activity;
    }

    @Override
    protected void doMerge(MergeSource source, MergePolicy.OneMerge merge) throws IOException {
        long startNanos = System.nanoTime();
        super.doMerge(source, merge);
        activity.record("merge", 1, startNanos);
    }

    @Override
    protected void handleMergeException(Throwable failure) {
        LOG.warn("A merge has failed: {}", failure.toString());
    }
}
