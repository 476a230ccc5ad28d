package dev.kindred.engine.query.text;

import dev.kindred.engine.fields.SearchField;
import dev.kindred.engine.query.options.Options;
import dev.kindred.engine.query.terms.PatternQueries;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.FuzzyOptions;
import dev.kindred.proto.v1.TextOptions;
import dev.kindred.schema.values.Values;
import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.BoostQuery;
import org.apache.lucene.search.MatchNoDocsQuery;
import org.apache.lucene.search.Query;
import org.jspecify.annotations.Nullable;

/** What the two query-string syntaxes share: their limits, and words that are patterns. */
final class QuerySyntax {
    private static final int MAX_CHARS = 32_000;
    private static final float MAX_BOOST = 1e9f;

    /** Lucene's parsers recurse into parentheses, and its queries into clauses. */
    private static final int MAX_DEPTH = 64;

    private final TextContext context;
    private final TextOptions options;

    QuerySyntax(TextContext context, TextOptions options) {
        this.context = context;
        this.options = options;
    }

    /** The options for the words of a query, without those that apply to the whole or only where the text asks. */
    static TextOptions forWords(TextOptions options) {
        return options.toBuilder().clearMinimumShouldMatch().clearFuzzy().build();
    }

    static String checked(String text) {
        Options.notLongerThan(MAX_CHARS, text, "the query string");
        int depth = 0;
        boolean quoted = false;
        for (int i = 0; i < text.length(); i++) {
            switch (text.charAt(i)) {
                case '\\' -> i++;
                case '"' -> quoted = !quoted;
                case '(' -> checkDepth(++depth);
                case ')' -> depth = quoted ? depth : Math.max(0, depth - 1);
                default -> {}
            }
        }
        return text;
    }

    /** Applies what concerns the query as a whole. */
    Query finish(@Nullable Query parsed) {
        if (parsed == null) {
            return MatchNoDocsQuery.INSTANCE;
        }
        checkTree(parsed, 0, 1);
        return withMinimum(parsed);
    }

    private Query withMinimum(Query query) {
        return query instanceof BoostQuery boosted
                ? new BoostQuery(withMinimum(boosted.getQuery()), boosted.getBoost())
                : MinimumShouldMatch.apply(query, options.getMinimumShouldMatch());
    }

    @Nullable
    Query prefix(SearchField field, String prefix, boolean analyze, String rewrite) {
        return TextContext.leniently(
                options,
                () -> analyze && field.type().isAnalyzed()
                        ? new FieldText(context, field, forWords(options)).wordsThenPrefix(Values.of(prefix))
                        : context.patterns().prefix(field, normalize(field, prefix), false, rewrite));
    }

    @Nullable
    Query fuzzy(SearchField field, String word, int edits) {
        FuzzyOptions fuzzy = options.getFuzzy().toBuilder()
                .setFuzziness(Integer.toString(edits))
                .build();
        int expansions = options.hasMaxExpansions() ? options.getMaxExpansions() : PatternQueries.DEFAULT_EXPANSIONS;
        return TextContext.leniently(
                options, () -> context.patterns().fuzzy(field, normalize(field, word), fuzzy, expansions));
    }

    String normalize(SearchField field, String text) {
        return PatternQueries.normalize(analyzerOf(field), field, context.admit(text));
    }

    Analyzer analyzerOf(SearchField field) {
        return options.getAnalyzer().isEmpty()
                ? field.searchAnalyzer()
                : context.fields().analyzer(options.getAnalyzer());
    }

    private static void checkTree(Query query, int depth, float boost) {
        checkDepth(depth);
        if (query instanceof BoostQuery boosted) {
            checkTree(boosted.getQuery(), depth, Options.boostUpTo(MAX_BOOST, boost * boosted.getBoost()));
        } else if (query instanceof BooleanQuery bool) {
            bool.forEach(clause -> checkTree(clause.query(), depth + 1, boost));
        }
    }

    private static void checkDepth(int depth) {
        if (depth > MAX_DEPTH) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED, "the query string nests more than " + MAX_DEPTH + " levels deep");
        }
    }
}
