package dev.kindred.engine.query.terms;

import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.engine.fields.Fields;
import dev.kindred.engine.fields.SearchField;
import dev.kindred.engine.query.options.Options;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.names.Wildcards;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.IdsQuery;
import dev.kindred.proto.v1.RangeQuery;
import dev.kindred.proto.v1.TermsQuery;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.values.Values;
import java.util.List;
import org.apache.lucene.search.MatchAllDocsQuery;
import org.apache.lucene.search.MatchNoDocsQuery;
import org.apache.lucene.search.Query;

/** Compiles the queries for exact values and ranges of them. Each field knows how its own values are indexed. */
public final class ValueQueries {
    /** The most values that a request may list in one query. A look-up may find many more. */
    private static final int MAX_LISTED_VALUES = 65_536;

    /** No document holds it: it has one value for the whole shard. */
    static final String INDEX_FIELD = "_index";

    private final Fields fields;
    private final PatternQueries patterns;
    private final SearchAccount account;
    private final String indexName;
    private final long nowMillis;

    public ValueQueries(
            Fields fields, PatternQueries patterns, SearchAccount account, String indexName, long nowMillis) {
        this.fields = fields;
        this.patterns = patterns;
        this.account = account;
        this.indexName = indexName;
        this.nowMillis = nowMillis;
    }

    public Query term(dev.kindred.proto.v1.TermQuery term) {
        Options.require(!term.getField().isEmpty(), "term", "field");
        Options.require(!Values.isNull(term.getValue()), "term", "value");
        SearchField field = fields.field(term.getField());
        return field != null && term.getCaseInsensitive()
                ? patterns.ignoringCase(field, Values.toText(term.getValue()))
                : term(term.getField(), term.getValue());
    }

    /** @param name any name: that of a field, {@code _index}, or one that is not mapped */
    public Query term(String name, Value value) {
        SearchField field = fields.field(name);
        if (field != null) {
            return term(field, value);
        }
        return name.equals(INDEX_FIELD) ? ofIndex(List.of(value)) : MatchNoDocsQuery.INSTANCE;
    }

    public Query term(SearchField field, Value value) {
        return field.termQuery(value, nowMillis);
    }

    public Query terms(TermsQuery terms) {
        Options.require(!terms.getField().isEmpty(), "terms", "field");
        checkListed(terms.getValuesCount(), "terms");
        if (terms.getValuesList().stream().anyMatch(Values::isNull)) {
            throw KindredException.illegalArgument("[terms] does not take null; use [exists] under [must_not]");
        }
        if (terms.getValuesCount() > 0 && terms.getSourceCase() != TermsQuery.SourceCase.SOURCE_NOT_SET) {
            throw KindredException.illegalArgument("[terms] takes either values or a look-up, but not both");
        }
        return switch (terms.getSourceCase()) {
            case SOURCE_NOT_SET -> anyOf(terms.getField(), terms.getValuesList(), false);
            case PACKED ->
                PackedTermsQuery.of(
                        terms.getPacked(),
                        batch ->
                                anyOf(terms.getField(), batch, terms.getPacked().getEpochMillis()),
                        account);
            case LOOKUP -> throw KindredException.unsupported("a [terms] look-up in a stored filter");
        };
    }

    public Query ids(IdsQuery ids) {
        checkListed(ids.getIdsCount(), "ids");
        checkListed(ids.getTypesCount(), "ids");
        return fields.idsQuery(ids.getTypesList(), ids.getIdsList());
    }

    /** @param name a field, an object or a pattern */
    public Query exists(String name) {
        Options.require(!name.isEmpty(), "exists", "field");
        return name.equals(INDEX_FIELD) ? MatchAllDocsQuery.INSTANCE : fields.existsQuery(name);
    }

    public Query range(RangeQuery range) {
        Options.require(!range.getField().isEmpty(), "range", "field");
        SearchField field = fields.field(range.getField());
        return field == null ? MatchNoDocsQuery.INSTANCE : field.scoredAsSet(field.rangeQuery(range, nowMillis));
    }

    private Query anyOf(String name, List<Value> values, boolean epochMillis) {
        if (name.equals(INDEX_FIELD)) {
            return ofIndex(values);
        }
        SearchField field = fields.field(name);
        return field == null || values.isEmpty()
                ? MatchNoDocsQuery.INSTANCE
                : field.scoredAsSet(
                        epochMillis ? field.epochMillisQuery(values, nowMillis) : field.termsQuery(values, nowMillis));
    }

    private Query ofIndex(List<Value> names) {
        boolean here = names.stream().anyMatch(name -> Wildcards.matches(Values.toText(name), indexName));
        return here ? MatchAllDocsQuery.INSTANCE : MatchNoDocsQuery.INSTANCE;
    }

    private static void checkListed(int count, String queryName) {
        if (count > MAX_LISTED_VALUES) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED,
                    "[" + queryName + "] lists " + count + " values, and the limit is " + MAX_LISTED_VALUES
                            + "; a [terms] look-up with a [query] can take millions from another index");
        }
    }
}
