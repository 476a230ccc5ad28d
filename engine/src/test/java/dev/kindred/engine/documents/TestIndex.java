package dev.kindred.engine.documents;

import com.google.protobuf.ByteString;
import dev.kindred.engine.fields.Fields;
import dev.kindred.proto.v1.Analysis;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.Mapping;
import dev.kindred.schema.mapping.IndexSchema;
import java.io.Closeable;
import java.io.IOException;
import java.util.Map;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.store.ByteBuffersDirectory;

/** A Lucene index in memory that is filled through the parser. */
final class TestIndex implements Closeable {
    final Fields fields;
    final IndexWriter writer;
    private final DocumentParser parser;

    TestIndex(Map<String, FieldMapping> properties, Analysis analysis) throws IOException {
        fields = Fields.of(
                IndexSchema.of(Mapping.newBuilder().putAllProperties(properties).build(), analysis));
        parser = new DocumentParser(fields);
        writer =
                new IndexWriter(new ByteBuffersDirectory(), new IndexWriterConfig(Fields.writerAnalyzer(() -> fields)));
    }

    ParsedDocument parse(String id, String json) {
        return parser.parse(new SourceDocument("", id, "", "", ByteString.copyFromUtf8(json)), bytes -> {});
    }

    void add(ParsedDocument document) throws IOException {
        document.stamp(1, 0, 1);
        writer.updateDocuments(document.key(), document.block());
    }

    @Override
    public void close() throws IOException {
        writer.rollback();
    }
}
