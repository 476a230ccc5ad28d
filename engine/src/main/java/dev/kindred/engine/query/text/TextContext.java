package dev.kindred.engine.query.text;

import dev.kindred.engine.fields.Fields;
import dev.kindred.engine.query.terms.PatternQueries;
import dev.kindred.engine.query.terms.ValueQueries;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.TextOptions;
import java.util.function.Supplier;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.MatchNoDocsQuery;
import org.apache.lucene.search.Query;
import org.jspecify.annotations.Nullable;

/** What the full-text queries of one search share. Not thread-safe. */
final class TextContext {
    /** A text counts once for each field that it is looked for in. */
    private static final int MAX_ANALYZED_CHARS = 1_000_000;

    /** Stands for the objects that even an empty text costs. */
    private static final int OVERHEAD_CHARS = 8;

    private final Fields fields;
    private final IndexSearcher searcher;
    private final ValueQueries values;
    private final PatternQueries patterns;
    private long analyzedChars;

    TextContext(Fields fields, IndexSearcher searcher, ValueQueries values, PatternQueries patterns) {
        this.fields = fields;
        this.searcher = searcher;
        this.values = values;
        this.patterns = patterns;
    }

    Fields fields() {
        return fields;
    }

    IndexSearcher searcher() {
        return searcher;
    }

    ValueQueries values() {
        return values;
    }

    PatternQueries patterns() {
        return patterns;
    }

    /** Counts a text that is about to become terms, all of which are held until the search ends. */
    String admit(String text) {
        analyzedChars += text.length() + OVERHEAD_CHARS;
        if (analyzedChars > MAX_ANALYZED_CHARS) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED,
                    "the text of a search, times the fields that it is looked for in, may come to at most "
                            + MAX_ANALYZED_CHARS + " characters");
        }
        return text;
    }

    /** Builds a query; if the options are lenient, a field that cannot take it matches nothing instead of failing. */
    static @Nullable Query leniently(TextOptions options, Supplier<@Nullable Query> build) {
        try {
            return build.get();
        } catch (KindredException e) {
            if (options.getLenient()
                    && (e.code() == ErrorCode.INVALID_QUERY || e.code() == ErrorCode.ILLEGAL_ARGUMENT)) {
                return MatchNoDocsQuery.INSTANCE;
            }
            throw e;
        }
    }
}
