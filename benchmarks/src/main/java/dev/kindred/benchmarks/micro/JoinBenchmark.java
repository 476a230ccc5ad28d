package dev.kindred.benchmarks.micro;

import dev.kindred.benchmarks.corpus.Post;
import dev.kindred.benchmarks.corpus.Site;
import dev.kindred.engine.budget.Cancellation;
import dev.kindred.engine.budget.MemoryBudget;
import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.engine.joins.Joins;
import dev.kindred.engine.links.Link;
import dev.kindred.engine.links.LinkTable;
import dev.kindred.engine.links.Linker;
import dev.kindred.engine.links.Links;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.concurrent.TimeUnit;
import org.apache.lucene.analysis.core.WhitespaceAnalyzer;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.SortedDocValuesField;
import org.apache.lucene.document.StringField;
import org.apache.lucene.document.TextField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.DocValues;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.OrdinalMap;
import org.apache.lucene.index.SortedDocValues;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.TermQuery;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.search.join.JoinUtil;
import org.apache.lucene.search.join.ScoreMode;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.packed.PackedInts;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** The ten questions with the best answers: by links, by Lucene's join on global ordinals, and the answers alone. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Fork(1)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 5, time = 1)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and calls setUp.
public class JoinBenchmark {
    private static final Link ANSWERS = new Link("question", "answer");
    private static final String JOIN_KEY = "question_id";
    private static final int HITS = 10;

    @Param("100000")
    public int questions;

    /** In about 0.02%, 1% and 20% of the answers. */
    @Param({"w10000", "w200", "w10"})
    public String word;

    private IndexSearcher searcher;
    private Links links;
    private OrdinalMap ordinals;
    private final MemoryBudget budget = MemoryBudget.ofHeap();

    @Setup
    public void setUp() throws IOException {
        LinkTable table = new LinkTable();
        try (IndexWriter writer =
                new IndexWriter(new ByteBuffersDirectory(), new IndexWriterConfig(new WhitespaceAnalyzer()))) {
            open(writer, table);
            try (Linker linker = table.linker()) {
                new Site(questions).forEach(post -> add(post, writer, linker));
            }
            open(writer, table);
        }
        SortedDocValues[] ids = new SortedDocValues[searcher.getLeafContexts().size()];
        for (LeafReaderContext leaf : searcher.getLeafContexts()) {
            ids[leaf.ord] = DocValues.getSorted(leaf.reader(), JOIN_KEY);
        }
        ordinals = OrdinalMap.build(null, ids, PackedInts.DEFAULT);
    }

    @Benchmark
    public TopDocs childQueryAlone() throws IOException {
        return searcher.search(answers(), HITS);
    }

    @Benchmark
    public TopDocs links() throws IOException {
        try (SearchAccount account = budget.open(Cancellation.NEVER)) {
            return searcher.search(
                    new Joins(links, account).hasChild(ANSWERS, answers(), ScoreMode.Max, 1, Integer.MAX_VALUE), HITS);
        }
    }

    @Benchmark
    public TopDocs globalOrdinals() throws IOException {
        Query parents = new TermQuery(new Term("relation", "question"));
        return searcher.search(
                JoinUtil.createJoinQuery(JOIN_KEY, answers(), parents, searcher, ScoreMode.Max, ordinals), HITS);
    }

    private Query answers() {
        return new TermQuery(new Term("answer", word));
    }

    private void open(IndexWriter writer, LinkTable table) throws IOException {
        long mark = table.mark();
        DirectoryReader reader = DirectoryReader.open(writer);
        links = table.advance(reader, mark);
        searcher = new IndexSearcher(reader);
        searcher.setQueryCache(null);
    }

    private static void add(Post post, IndexWriter writer, Linker linker) {
        Document document = new Document();
        document.add(new StringField("relation", post.relation(), Field.Store.NO));
        document.add(new TextField(post.relation(), post.text(), Field.Store.NO));
        try {
            if (post.relation().equals("question")) {
                linker.asParent("question", post.id(), document::add);
            } else if (post.relation().equals("answer")) {
                linker.asChild(ANSWERS, post.parent(), document::add);
            }
            if (!post.relation().equals("comment")) {
                document.add(new SortedDocValuesField(JOIN_KEY, new BytesRef(post.question())));
            }
            writer.addDocument(document);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
