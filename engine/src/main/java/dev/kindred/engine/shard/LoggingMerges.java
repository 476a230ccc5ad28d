package dev.kindred.engine.shard;

import org.apache.lucene.index.ConcurrentMergeScheduler;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Logs a failed merge rather than let it end its thread uncaught. The writer has closed, so the next batch reports it. */
final class LoggingMerges extends ConcurrentMergeScheduler {
    private static final Logger LOG = LoggerFactory.getLogger(LoggingMerges.class);

    @Override
    protected void handleMergeException(Throwable failure) {
        LOG.warn("A merge has failed: {}", failure.toString());
    }
}
