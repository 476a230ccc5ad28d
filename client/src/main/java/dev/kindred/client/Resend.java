package dev.kindred.client;

/** What to do with a request that a node may have carried out, though no answer says so. */
enum Resend {
    /** Twice comes to the same as once. */
    FREELY,
    /**
     * The request has a condition that its own success falsifies, so it cannot apply twice. But a conflict may then
     * be with itself, and must not be reported as "nothing was written".
     */
    DISTRUSTING_CONFLICTS,
    NEVER
}
