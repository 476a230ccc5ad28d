package dev.kindred.engine.shard;

import dev.kindred.engine.documents.DocumentParser;
import dev.kindred.engine.fields.Fields;
import dev.kindred.routing.catalog.IndexMetadata;
import dev.kindred.schema.mapping.Relations;

/** One version of an index, compiled for a shard. */
record Definition(IndexMetadata metadata, Fields fields, DocumentParser parser) {
    static Definition of(IndexMetadata metadata) {
        Fields fields = Fields.of(metadata.schema(), metadata.defaultFields());
        return new Definition(metadata, fields, new DocumentParser(fields));
    }

    Relations relations() {
        return metadata.schema().relations();
    }
}
