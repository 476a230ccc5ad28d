package dev.kindred.engine.sort;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import java.util.Random;
import org.apache.lucene.document.LongPoint;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LeadingValuesTest {
    private static final int DOCUMENTS = 30_000;
    private static final int WANTED = 1_000;

    private static IndexSearcher searcher;

    @BeforeAll
    static void load() throws IOException {
        Random random = new Random(1);
        try (IndexWriter writer =
                new IndexWriter(new ByteBuffersDirectory(), new IndexWriterConfig().setMaxBufferedDocs(8_000))) {
            for (int doc = 0; doc < DOCUMENTS; doc++) {
                writer.addDocument(List.of(
                        new LongPoint("rising", doc),
                        new LongPoint("anywhere", random.nextLong()),
                        new LongPoint("tied", doc % 2),
                        new LongPoint("several", doc),
                        new LongPoint("several", -doc - 1)));
            }
            searcher = new IndexSearcher(DirectoryReader.open(writer));
        }
    }

    @ParameterizedTest
    @CsvSource({"rising, true", "rising, false", "anywhere, true", "anywhere, false"})
    void theRangeHoldsAtLeastTheDocumentsWantedAndNotManyMore(String field, boolean descending) throws IOException {
        Query range = leading(field, descending, descending ? Long.MIN_VALUE : Long.MAX_VALUE);

        assertThat(searcher.count(range)).isBetween(WANTED, 6 * WANTED);
    }

    @Test
    void theRangeIsAtTheEndThatSortsFirst() throws IOException {
        assertThat(searcher.explain(leading("rising", true, -1), DOCUMENTS - 1).isMatch())
                .isTrue();
        assertThat(searcher.explain(leading("rising", false, DOCUMENTS), 0).isMatch())
                .isTrue();
    }

    @Test
    void thereIsNoneIfOtherDocumentsCouldSortWithinItOrTooManyTie() throws IOException {
        assertThat(leading("rising", true, DOCUMENTS - 5)).isNull();
        assertThat(leading("several", true, Long.MIN_VALUE)).isNull();
        assertThat(leading("tied", true, Long.MIN_VALUE)).isNull();
        assertThat(leading("absent", true, Long.MIN_VALUE)).isNull();
    }

    private static Query leading(String field, boolean descending, long missing) throws IOException {
        return LeadingValues.of(searcher.getLeafContexts(), field, descending, missing, WANTED);
    }
}
