package dev.kindred.engine.documents;

import com.google.protobuf.ByteString;
import dev.kindred.schema.mapping.SourceScan;

/**
 * A document to index. Whatever it does not have is empty.
 *
 * @param type in a typed index
 * @param parent the parent's id, for a type with {@code _parent}
 * @param source plain JSON, as a {@link SourceScan} gives it
 */
public record SourceDocument(String type, String id, String routing, String parent, ByteString source) {}
