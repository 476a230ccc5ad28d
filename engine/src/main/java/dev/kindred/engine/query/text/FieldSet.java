package dev.kindred.engine.query.text;

import dev.kindred.engine.fields.Fields;
import dev.kindred.engine.fields.GeoPointSearchField;
import dev.kindred.engine.fields.SearchField;
import dev.kindred.engine.query.options.Options;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.TextOptions;
import dev.kindred.proto.v1.WeightedField;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.lucene.search.BoostQuery;
import org.apache.lucene.search.DisjunctionMaxQuery;
import org.apache.lucene.search.MatchNoDocsQuery;
import org.apache.lucene.search.Query;
import org.jspecify.annotations.Nullable;

/**
 * The mapped fields that a list of names and patterns comes to.
 *
 * @param everything whether the list, or the index's default in its place, was empty or held {@code *}
 */
record FieldSet(List<Entry> entries, boolean everything) {
    private static final int MAX_FIELDS = 1_024;
    private static final float MAX_BOOST = 1e9f;

    record Entry(SearchField field, float boost) {
        Entry {
            Options.boostUpTo(MAX_BOOST, boost);
        }

        Query boosted(Query query) {
            return boost == 1 || query instanceof MatchNoDocsQuery ? query : new BoostQuery(query, boost);
        }
    }

    static FieldSet of(Fields fields, String pattern) {
        return of(fields, List.of(WeightedField.newBuilder().setField(pattern).build()));
    }

    /** A field that is named more than once gets the product of its boosts. */
    static FieldSet of(Fields fields, List<WeightedField> wanted) {
        if (wanted.isEmpty()) {
            return fields.defaultFields().isEmpty() ? of(fields, "*") : of(fields, fields.defaultFields());
        }
        checkSize(wanted.size());
        Map<String, Entry> entries = new LinkedHashMap<>();
        boolean everything = false;
        for (WeightedField item : wanted) {
            // Before 6.0, _all was a field that held the text of all the others.
            String pattern = item.getField().equals("_all") ? "*" : item.getField();
            float boost = item.hasBoost() ? Options.nonNegative(item.getBoost(), "boost") : 1;
            everything |= pattern.equals("*");
            for (SearchField field : matching(fields, pattern)) {
                entries.merge(
                        field.mapped().path(),
                        new Entry(field, boost),
                        (first, next) -> new Entry(field, first.boost() * boost));
            }
        }
        checkSize(entries.size());
        return new FieldSet(List.copyOf(entries.values()), everything);
    }

    /** A search of every field is lenient unless it says otherwise, since some field is bound to refuse the text. */
    TextOptions withLeniency(TextOptions options) {
        return everything && !options.hasLenient()
                ? options.toBuilder().setLenient(true).build()
                : options;
    }

    /** Replaces each field with the one whose name adds a suffix, where there is one. */
    FieldSet withSuffix(Fields fields, String suffix) {
        List<Entry> replaced = new ArrayList<>();
        for (Entry entry : entries) {
            SearchField other = suffix.isEmpty()
                    ? null
                    : fields.field(entry.field().mapped().path() + suffix);
            replaced.add(other == null ? entry : new Entry(other, entry.boost()));
        }
        return new FieldSet(replaced, everything);
    }

    /** The best of a query for each field; null if there are fields and none gives a query. */
    @Nullable
    Query each(float tieBreaker, Function<SearchField, @Nullable Query> build) {
        List<Query> queries = new ArrayList<>();
        for (Entry entry : entries) {
            Query query = build.apply(entry.field());
            if (query != null) {
                queries.add(entry.boosted(query));
            }
        }
        return entries.isEmpty() ? MatchNoDocsQuery.INSTANCE : best(queries, tieBreaker);
    }

    static @Nullable Query best(List<Query> queries, float tieBreaker) {
        if (queries.size() > 1) {
            return new DisjunctionMaxQuery(queries, tieBreaker);
        }
        return queries.isEmpty() ? null : queries.getFirst();
    }

    private static List<SearchField> matching(Fields fields, String pattern) {
        List<SearchField> found = fields.matching(pattern);
        return pattern.contains("*")
                ? found.stream().filter(FieldSet::isSearchable).toList()
                : found;
    }

    private static boolean isSearchable(SearchField field) {
        return (field.mapped().isIndexed() || field.hasDocValues()) && !(field instanceof GeoPointSearchField);
    }

    private static void checkSize(int fields) {
        if (fields > MAX_FIELDS) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED, "a query looks in " + fields + " fields, and the limit is " + MAX_FIELDS);
        }
    }
}
