package dev.kindred.engine.shard;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kindred.engine.analysis.AnalyzerFailures;
import dev.kindred.engine.documents.ParsedDocument;
import dev.kindred.engine.links.LinkTable;
import dev.kindred.engine.links.Linker;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.ShardWriteResult;
import dev.kindred.proto.internal.WriteBatch;
import dev.kindred.proto.internal.WriteBatchResult;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.FieldType;
import dev.kindred.proto.v1.IndexSettings;
import dev.kindred.proto.v1.Mapping;
import dev.kindred.routing.catalog.IndexMetadata;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntSupplier;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.tokenattributes.CharTermAttribute;
import org.apache.lucene.analysis.tokenattributes.PositionIncrementAttribute;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.TextField;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.Term;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a document holds can fail only that document, and nothing else can fail only a document. */
class BadDocumentsTest {
    private static final int ROUNDS = Integer.getInteger("kindred.rounds", 30);
    private static final long SEED = Long.getLong("kindred.seed", 1);

    @TempDir
    Path folder;

    @Test
    void randomWritesNeverStopAShardAndEndAlikeOnACrampedCopy() throws IOException {
        long refused = 0;
        try (ShardRuntime roomy = new ShardRuntime(64 << 20, 1);
                ShardRuntime cramped = new ShardRuntime(100_000, 3)) {
            for (long seed = SEED; seed < SEED + ROUNDS; seed++) {
                RandomIndex index = new RandomIndex(new Random(seed));
                WriteBatch batch =
                        Farms.batch(1, Stream.generate(index::write).limit(300).toList());
                try (Shard one = Shard.open(folder.resolve("one" + seed), index.metadata(), roomy);
                        Shard other = Shard.open(folder.resolve("other" + seed), index.metadata(), cramped)) {
                    WriteBatchResult result = one.apply(batch, seed, 1, new CRC32C());
                    assertThat(other.apply(batch, seed, 1, new CRC32C()))
                            .as("seed %d", seed)
                            .isEqualTo(result);
                    refused += result.getResultsList().stream()
                            .filter(ShardWriteResult::hasFailure)
                            .count();
                }
            }
        }
        assertThat(refused).isBetween(ROUNDS * 30L, ROUNDS * 270L);
    }

    @Test
    void whatOnlyThisCopysWriterRefusesFailsTheEntry() throws IOException {
        try (ShardRuntime runtime = new ShardRuntime(4 << 20)) {
            try (Shard shard = Shard.open(folder, indexOf(FieldType.FIELD_TYPE_LONG), runtime)) {
                shard.apply(Farms.batch(1, List.of(Farms.index("a", "{\"n\": 1}"))), 1, 1, new CRC32C());
                shard.commit(1, 1, Map.of());
            }
            // Lucene remembers the field as a number, which a copy without that segment would not.
            try (Shard shard = Shard.open(folder, indexOf(FieldType.FIELD_TYPE_KEYWORD), runtime)) {
                WriteBatch batch = Farms.batch(1, List.of(Farms.index("b", "{\"n\": 2}")));
                assertThatThrownBy(() -> shard.apply(batch, 2, 1, new CRC32C()))
                        .isInstanceOf(IOException.class)
                        .hasCauseInstanceOf(IllegalArgumentException.class);
                assertThatThrownBy(shard::refresh).hasMessageContaining("is closed");
            }
        }
    }

    @Test
    void anAnalyzerThatFailsInsideLuceneRefusesItsDocument() throws IOException {
        assertRefused(
                () -> {
                    throw new NegativeArraySizeException("-1");
                },
                false,
                "the analyzer of field [text] failed");
        assertRefused(() -> 0, false, "out of order");
        assertRefused(() -> 1 << 30, true, "positions");
    }

    private static void assertRefused(IntSupplier increments, boolean mayOverflow, String reason) throws IOException {
        TokenStream endless = new TokenStream() {
            private final CharTermAttribute term = addAttribute(CharTermAttribute.class);
            private final PositionIncrementAttribute increment = addAttribute(PositionIncrementAttribute.class);

            @Override
            public boolean incrementToken() {
                term.setEmpty().append("word");
                increment.setPositionIncrement(increments.getAsInt());
                return true;
            }
        };
        Document root = new Document();
        root.add(new TextField("text", AnalyzerFailures.refusingStream("text", () -> endless)));
        ParsedDocument document = new ParsedDocument(new Term("_id", "a"), List.of(root), "", "", mayOverflow);
        try (IndexWriter writer = new IndexWriter(new ByteBuffersDirectory(), new IndexWriterConfig());
                LinkTable table = new LinkTable();
                Linker linker = table.linker()) {
            BlockWriter blocks = new BlockWriter(writer, Farms.INDEX.schema().relations());
            assertThatThrownBy(() -> blocks.add("a", document, false, linker))
                    .hasMessageContaining(reason)
                    .isInstanceOfSatisfying(
                            KindredException.class, e -> assertThat(e.code()).isEqualTo(ErrorCode.INVALID_DOCUMENT));
        }
    }

    private static IndexMetadata indexOf(FieldType type) {
        return IndexMetadata.standalone(
                "numbers",
                IndexSettings.getDefaultInstance(),
                Mapping.newBuilder()
                        .putProperties(
                                "n", FieldMapping.newBuilder().setType(type).build())
                        .build());
    }
}
