package dev.kindred.engine.shard;

import java.util.Map;

/**
 * Where in the log a commit stands.
 *
 * @param logIndex the last entry that it holds, or -1 if nothing has been committed
 * @param extra what the caller stored with it
 */
public record CommitPoint(long logIndex, long term, Map<String, String> extra) {}
