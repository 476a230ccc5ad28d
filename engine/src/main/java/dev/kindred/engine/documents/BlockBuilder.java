package dev.kindred.engine.documents;

import static java.util.Objects.requireNonNull;

import dev.kindred.engine.analysis.AnalyzerFailures;
import dev.kindred.engine.analysis.Analyzers;
import dev.kindred.engine.analysis.TextAnalyzer;
import dev.kindred.engine.fields.FieldIndexer;
import dev.kindred.engine.fields.Fields;
import dev.kindred.engine.fields.MetaFields;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.schema.mapping.MappedField;
import dev.kindred.schema.mapping.MappedObject;
import dev.kindred.schema.mapping.MappingLimits;
import dev.kindred.schema.mapping.SourceSink;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongConsumer;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.tokenattributes.PositionIncrementAttribute;
import org.apache.lucene.analysis.tokenattributes.TermToBytesRefAttribute;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.StringField;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexableField;
import org.apache.lucene.util.BytesRef;
import org.jspecify.annotations.Nullable;

/** Gathers the values of one document into a block of Lucene documents. */
final class BlockBuilder implements SourceSink {
    /** With the most tokens that a document may have, the gaps must stay within Lucene's positions. */
    private static final long MAX_GAP_POSITIONS = 1L << 30;

    private static final int MAX_UNCOUNTED_CHARS = 500_000;
    /** Lucene's writer holds every distinct term on the heap, and cannot flush in the middle of a document. */
    private static final int MAX_DISTINCT_TERMS = 500_000;
    /** Terms in doc values are held on the heap until the document is added. */
    private static final int MAX_FIELDDATA_TERMS = MappingLimits.MAX_VALUES;
    /** The bytes in all the tokens that are counted. With {@code path_hierarchy} they grow quadratically. */
    private static final long MAX_TOKEN_BYTES = MappingLimits.MAX_INDEXED_CHARS;

    private static final int BYTES_PER_FIELD = 64;
    private static final int BYTES_PER_DOCUMENT = 256;
    /** The text itself, and its terms in Lucene's writer. */
    private static final int BYTES_PER_CHAR = 6;

    /** What Lucene's writer holds for a token besides its term. Tokens can far outnumber a text's characters. */
    private static final int BYTES_PER_TOKEN = 8;

    private static final int RESERVE_STEP_BYTES = 64 << 10;

    /** A document that is being filled, and those that enclose it. */
    private record Open(
            String path,
            Document document,
            @Nullable MappedObject object,
            @Nullable Open enclosing) {}

    private final Fields fields;
    private final IndexableField key;
    private final LongConsumer reserve;
    private final List<Document> block = new ArrayList<>(1);
    private final Document root = new Document();
    private Open open = new Open("", root, null, null);
    private final DistinctTerms distinctTerms = new DistinctTerms();
    private long unreservedBytes = BYTES_PER_DOCUMENT;
    private long tokens;
    private long tokenBytes;
    private long gapPositions;
    private long analyzedPositions;
    private int fielddataTerms;

    BlockBuilder(Fields fields, IndexableField key, LongConsumer reserve) {
        this.reserve = reserve;
        this.fields = fields;
        this.key = key;
    }

    Document root() {
        return root;
    }

    /** Whether positions may pass Lucene's limit. A token that a filter drops is not counted, yet takes one. */
    boolean mayOverflowPositions() {
        return gapPositions + analyzedPositions + MAX_UNCOUNTED_CHARS > IndexWriter.MAX_POSITION;
    }

    List<Document> finish() {
        reserve.accept(unreservedBytes);
        block.add(root);
        return block;
    }

    @Override
    public void text(MappedField field, String value) {
        weigh(BYTES_PER_FIELD + (long) BYTES_PER_CHAR * value.length());
        FieldIndexer writer = fields.writer(field.path());
        Document document = documentOf(field);
        TextAnalyzer analyzer = writer.analyzer();
        if (analyzer != null) {
            gapPositions += writer.positionGap();
            check(gapPositions, MAX_GAP_POSITIONS, "positions between the values of arrays");
            // A tame analyzer makes at most one token per character, so the length bounds the tokens without analyzing.
            if (analyzer.tame() && !field.hasDocValues() && tokens + value.length() <= MAX_UNCOUNTED_CHARS) {
                tokens += value.length();
            } else if (field.isIndexed() || field.hasDocValues()) {
                analyze(field, analyzer, value, document);
            }
        }
        writer.addText(document, value);
    }

    @Override
    public void number(MappedField field, long encoded) {
        weigh(BYTES_PER_FIELD);
        fields.writer(field.path()).addNumber(documentOf(field), encoded);
    }

    @Override
    public void bytes(MappedField field, byte[] encoded) {
        weigh(BYTES_PER_FIELD + encoded.length);
        fields.writer(field.path()).addBytes(documentOf(field), encoded);
    }

    @Override
    public void malformed(MappedField field) {
        weigh(BYTES_PER_FIELD);
        root.add(new StringField(MetaFields.IGNORED, field.path(), Field.Store.NO));
    }

    @Override
    public void startNested(MappedObject object) {
        weigh(BYTES_PER_DOCUMENT);
        open = new Open(object.path(), new Document(), object, open);
    }

    @Override
    public void endNested() {
        Document nested = open.document();
        FieldMapping options = requireNonNull(open.object()).definition();
        Open parent = requireNonNull(open.enclosing());
        if (options.getIncludeInParent()) {
            nested.forEach(parent.document()::add);
        }
        if (options.getIncludeInRoot() && !(options.getIncludeInParent() && reachesRoot(parent))) {
            nested.forEach(root::add);
        }
        nested.add(key);
        nested.add(new StringField(MetaFields.NESTED_PATH, open.path(), Field.Store.NO));
        block.add(nested);
        open = parent;
    }

    /** Whether what is added to a document also ends up in the root. */
    private static boolean reachesRoot(Open document) {
        MappedObject object = document.object();
        return object == null
                || object.definition().getIncludeInRoot()
                || (object.definition().getIncludeInParent() && reachesRoot(requireNonNull(document.enclosing())));
    }

    /** The innermost document, unless the value is a copy for one that encloses it. */
    private Document documentOf(MappedField field) {
        Open candidate = open;
        while (!candidate.path().equals(field.nestedPath())) {
            candidate = requireNonNull(candidate.enclosing());
        }
        return candidate.document();
    }

    /** Runs the analyzer ahead of Lucene, to meet any failure first and to collect doc values. */
    private void analyze(MappedField field, TextAnalyzer analyzer, String value, Document document) {
        FieldIndexer writer = fields.writer(field.path());
        try (TokenStream stream = AnalyzerFailures.refusingStream(
                field.path(), () -> analyzer.indexing().tokenStream(field.path(), value))) {
            TermToBytesRefAttribute attribute = stream.getAttribute(TermToBytesRefAttribute.class);
            PositionIncrementAttribute increment = stream.getAttribute(PositionIncrementAttribute.class);
            stream.reset();
            while (stream.incrementToken()) {
                BytesRef term = attribute.getBytesRef();
                writer.checkTerm(term);
                weigh(BYTES_PER_TOKEN + term.length + distinctTerms.add(field.path(), term));
                tokenBytes += term.length;
                analyzedPositions += increment.getPositionIncrement();
                check(++tokens, Analyzers.MAX_TOKENS, "tokens");
                check(tokenBytes, MAX_TOKEN_BYTES, "bytes of tokens");
                check(distinctTerms.count(), MAX_DISTINCT_TERMS, "distinct terms");
                if (field.hasDocValues()) {
                    check(++fielddataTerms, MAX_FIELDDATA_TERMS, "terms of fields with [fielddata]");
                    weigh(BYTES_PER_FIELD + term.length);
                    writer.addTermValue(document, term);
                }
            }
            stream.end();
            analyzedPositions += increment.getPositionIncrement();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void weigh(long bytes) {
        unreservedBytes += bytes;
        if (unreservedBytes > RESERVE_STEP_BYTES) {
            reserve.accept(unreservedBytes);
            unreservedBytes = 0;
        }
    }

    private static void check(long count, long limit, String what) {
        if (count > limit) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED, "the limit of [" + limit + "] " + what + " in a document is exceeded");
        }
    }
}
