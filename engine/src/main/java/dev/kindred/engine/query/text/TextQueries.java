package dev.kindred.engine.query.text;

import dev.kindred.engine.fields.Fields;
import dev.kindred.engine.fields.SearchField;
import dev.kindred.engine.query.options.Options;
import dev.kindred.engine.query.terms.PatternQueries;
import dev.kindred.engine.query.terms.ValueQueries;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.MatchPhraseQuery;
import dev.kindred.proto.v1.MatchQuery;
import dev.kindred.proto.v1.MultiMatchQuery;
import dev.kindred.proto.v1.MultiMatchType;
import dev.kindred.proto.v1.QueryStringQuery;
import dev.kindred.proto.v1.SimpleQueryStringQuery;
import dev.kindred.proto.v1.TextOptions;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.values.Values;
import java.util.function.Function;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.MatchAllDocsQuery;
import org.apache.lucene.search.MatchNoDocsQuery;
import org.apache.lucene.search.Query;
import org.jspecify.annotations.Nullable;

/** Compiles the full-text queries of one search. Not thread-safe. */
public final class TextQueries {
    private final TextContext context;

    public TextQueries(Fields fields, IndexSearcher searcher, ValueQueries values, PatternQueries patterns) {
        this.context = new TextContext(fields, searcher, values, patterns);
    }

    public Query match(MatchQuery match) {
        return inField(
                "match", match.getField(), match.getQuery(), match.getOptions(), text -> text.words(match.getQuery()));
    }

    public Query matchBoolPrefix(MatchQuery match) {
        return inField(
                "match_bool_prefix",
                match.getField(),
                match.getQuery(),
                match.getOptions(),
                text -> text.wordsThenPrefix(match.getQuery()));
    }

    public Query matchPhrase(MatchPhraseQuery match) {
        return inField(
                "match_phrase",
                match.getField(),
                match.getQuery(),
                match.getOptions(),
                text -> text.phrase(match.getQuery(), match.getSlop()));
    }

    public Query matchPhrasePrefix(MatchPhraseQuery match) {
        return inField(
                "match_phrase_prefix",
                match.getField(),
                match.getQuery(),
                match.getOptions(),
                text -> text.phrasePrefix(match.getQuery(), match.getSlop()));
    }

    public Query multiMatch(MultiMatchQuery match) {
        Options.require(!Values.isNull(match.getQuery()), "multi_match", "query");
        MultiMatchType type = match.getType();
        boolean takesFuzziness = type == MultiMatchType.MULTI_MATCH_TYPE_BEST_FIELDS
                || type == MultiMatchType.MULTI_MATCH_TYPE_MOST_FIELDS
                || type == MultiMatchType.MULTI_MATCH_TYPE_BOOL_PREFIX;
        if (!takesFuzziness && !match.getOptions().getFuzzy().getFuzziness().isEmpty()) {
            throw KindredException.illegalArgument(
                    "[fuzziness] is not allowed for the types cross_fields, phrase and phrase_prefix");
        }
        if (type == MultiMatchType.MULTI_MATCH_TYPE_BOOL_PREFIX && match.getSlop() != 0) {
            throw KindredException.illegalArgument("[slop] is not allowed for the type bool_prefix");
        }
        FieldSet fields = FieldSet.of(context.fields(), match.getFieldsList());
        MultiFieldText text = new MultiFieldText(
                context, fields.withLeniency(match.getOptions()), match.hasTieBreaker() ? match.getTieBreaker() : null);
        return orZeroTerms(text.match(type, fields, match.getQuery(), match.getSlop()), match.getOptions());
    }

    public Query queryString(QueryStringQuery query) {
        return new QueryStringParser(context, query).compile();
    }

    public Query simpleQueryString(SimpleQueryStringQuery query) {
        return new SimpleQueryStringParser(context, query).compile();
    }

    private Query inField(
            String queryName,
            String name,
            Value text,
            TextOptions options,
            Function<FieldText, @Nullable Query> build) {
        Options.require(!name.isEmpty(), queryName, "field");
        Options.require(!Values.isNull(text), queryName, "query");
        SearchField field = context.fields().field(name);
        if (field == null) {
            return context.values().term(name, text);
        }
        return orZeroTerms(build.apply(new FieldText(context, field, options)), options);
    }

    private static Query orZeroTerms(@Nullable Query query, TextOptions options) {
        if (query != null) {
            return query;
        }
        return options.getZeroTermsMatchAll() ? MatchAllDocsQuery.INSTANCE : MatchNoDocsQuery.INSTANCE;
    }
}
