package dev.kindred.schema.mapping;

import com.google.protobuf.ByteString;

/**
 * What a coordinator must know of a document before it can send it to a shard.
 *
 * @param source what to store: plain JSON, without the byte-order mark or comments that the original may have had
 * @param relation empty if the document has none
 * @param parentId empty if it has no parent
 */
public record SourceScan(ByteString source, String relation, String parentId) {}
