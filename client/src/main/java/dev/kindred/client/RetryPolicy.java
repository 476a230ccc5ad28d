package dev.kindred.client;

/** Whether to retry a request whose answer was lost, and which may therefore have been carried out. */
enum RetryPolicy {
    /** The request is idempotent. */
    FREELY,
    /**
     * The request is conditional, so it cannot apply twice. But a retry may conflict with the first attempt's own
     * write, so a conflict must not be reported as "nothing was written".
     */
    DISTRUSTING_CONFLICTS,
    NEVER
}
