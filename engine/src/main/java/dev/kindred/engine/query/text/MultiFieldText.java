package dev.kindred.engine.query.text;

import dev.kindred.engine.fields.SearchField;
import dev.kindred.engine.query.options.Options;
import dev.kindred.proto.v1.MultiMatchType;
import dev.kindred.proto.v1.TextOptions;
import dev.kindred.proto.v1.Value;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.search.MatchNoDocsQuery;
import org.apache.lucene.search.Query;
import org.jspecify.annotations.Nullable;

/** Looks for one text in several fields, in any of the ways of {@code multi_match}. */
final class MultiFieldText {
    private final TextContext context;
    private final TextOptions options;
    private final @Nullable Float tieBreaker;

    /** @param tieBreaker null for the default of each type */
    MultiFieldText(TextContext context, TextOptions options, @Nullable Float tieBreaker) {
        this.context = context;
        this.options = options;
        this.tieBreaker = tieBreaker == null ? null : Options.fraction(tieBreaker, "tie_breaker");
    }

    /** Null if no field's analyzer leaves a term. */
    @Nullable
    Query match(MultiMatchType type, FieldSet fields, Value text, int slop) {
        float tie = tieBreakerOf(type);
        return switch (Options.known(type, "type")) {
            case MULTI_MATCH_TYPE_BEST_FIELDS, MULTI_MATCH_TYPE_MOST_FIELDS, UNRECOGNIZED ->
                fields.each(tie, field -> in(field).words(text));
            case MULTI_MATCH_TYPE_PHRASE -> fields.each(tie, field -> in(field).phrase(text, slop));
            case MULTI_MATCH_TYPE_PHRASE_PREFIX ->
                fields.each(tie, field -> in(field).phrasePrefix(text, slop));
            case MULTI_MATCH_TYPE_BOOL_PREFIX ->
                fields.each(tie, field -> in(field).wordsThenPrefix(text));
            case MULTI_MATCH_TYPE_CROSS_FIELDS ->
                fields.entries().isEmpty() ? MatchNoDocsQuery.INSTANCE : across(fields, text, tie);
        };
    }

    float tieBreakerOf(MultiMatchType type) {
        if (tieBreaker != null) {
            return tieBreaker;
        }
        return type == MultiMatchType.MULTI_MATCH_TYPE_MOST_FIELDS
                        || type == MultiMatchType.MULTI_MATCH_TYPE_BOOL_PREFIX
                ? 1
                : 0;
    }

    FieldText in(SearchField field) {
        return new FieldText(context, field, options);
    }

    private @Nullable Query across(FieldSet fields, Value text, float tie) {
        Map<Analyzer, List<FieldSet.Entry>> groups = new LinkedHashMap<>();
        for (FieldSet.Entry entry : fields.entries()) {
            groups.computeIfAbsent(in(entry.field()).getAnalyzer(), analyzer -> new ArrayList<>())
                    .add(entry);
        }
        List<Query> queries = new ArrayList<>();
        for (List<FieldSet.Entry> group : groups.values()) {
            Query query = group.size() == 1
                    ? new FieldSet(group, false).each(tie, field -> in(field).words(text))
                    : new CrossFieldText(context, group, options, tie).words(text);
            if (query != null) {
                queries.add(query);
            }
        }
        return FieldSet.best(queries, tie);
    }
}
