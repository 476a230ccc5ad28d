package dev.kindred.rest.http;

import dev.kindred.rest.json.JsonValue;
import java.util.Locale;
import java.util.Map;

/**
 * The URL parameters that are accepted and have no effect. Each tunes work that Kindred does not do, or asks for less
 * than it always gives. A parameter that could change an answer must not be here: a route honours it or refuses it.
 */
public enum Hint {
    /** Stack traces go to the node's log. */
    ERROR_TRACE,
    /** The answer is at least as fresh as this node's state. */
    LOCAL,
    /** There are no frozen indices or remote clusters. */
    IGNORE_THROTTLED,
    CCS_MINIMIZE_ROUNDTRIPS,
    /** A mapping has types exactly when it was given them, whatever a client of 6.x or 7.x says. */
    INCLUDE_TYPE_NAME,
    /** No answer is cached. */
    REQUEST_CACHE,
    /** Every shard is asked at once, and the answers are merged once. */
    BATCHED_REDUCE_SIZE,
    PRE_FILTER_SHARD_SIZE,
    MAX_CONCURRENT_SHARD_REQUESTS,
    /** The searches of by-query work are not counted by group. */
    STATS,
    /** A shard reads, merges and writes in one step, so there is never a conflict to retry. */
    RETRY_ON_CONFLICT,
    /** It sizes the batches of ingest pipelines. */
    BATCH_SIZE,
    /** By-query work runs as one slice, with the same result. */
    SLICES,
    /** Every flush commits and waits. */
    FORCE,
    WAIT_IF_ONGOING,
    /** It is a note for the log. */
    CAUSE,
    /** The masters answer a health check only after the changes that came before it, whatever their priority. */
    WAIT_FOR_EVENTS,
    /** Every node is listed, whatever it decides. */
    INCLUDE_YES_DECISIONS,
    /** Ids are always shown whole, and both sizes of an index are always shown. */
    FULL_ID,
    PRI,
    /** Every segment is loaded. */
    INCLUDE_UNLOADED_SEGMENTS;

    private static final Map<String, Boolean> PRIORITIES =
            Map.of("immediate", true, "urgent", true, "high", true, "normal", true, "low", true, "languid", true);

    public String parameter() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** Refuses a value that OpenSearch would, so that a mistake is not hidden. */
    public void check(JsonValue value) {
        switch (this) {
            case BATCHED_REDUCE_SIZE -> requireAtLeast(2, value);
            case PRE_FILTER_SHARD_SIZE, MAX_CONCURRENT_SHARD_REQUESTS, BATCH_SIZE -> requireAtLeast(1, value);
            case RETRY_ON_CONFLICT -> requireAtLeast(0, value);
            case SLICES -> {
                if (!value.asString().equals("auto")) {
                    requireAtLeast(1, value);
                }
            }
            case WAIT_FOR_EVENTS -> value.asChoice(PRIORITIES);
            case STATS, CAUSE -> value.asStrings();
            default -> Parameters.asFlag(value);
        }
    }

    private static void requireAtLeast(int least, JsonValue value) {
        if (value.asInt() < least) {
            throw value.expected("at least " + least);
        }
    }
}
