package dev.kindred.coordinator.documents;

import dev.kindred.proto.internal.DocumentKey;

/** What names a document within an index. The type is empty unless the index is typed. */
record Key(String type, String id) {
    DocumentKey toMessage() {
        return DocumentKey.newBuilder().setType(type).setId(id).build();
    }
}
