package dev.kindred.client.hits;

/**
 * Identifies one write of a document. Give it back with a write, to have that fail if the document has changed since.
 *
 * @param seqNo the write's place in its shard
 * @param primaryTerm the term of the shard's leader at the time
 */
public record Revision(long seqNo, long primaryTerm) {}
