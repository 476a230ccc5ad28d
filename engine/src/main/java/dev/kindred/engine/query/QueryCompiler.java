package dev.kindred.engine.query;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.kindred.engine.fields.MetaFields;
import dev.kindred.engine.joins.Joins;
import dev.kindred.engine.query.options.Options;
import dev.kindred.engine.query.terms.PatternQueries;
import dev.kindred.engine.query.terms.ValueQueries;
import dev.kindred.engine.query.text.TextQueries;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.schema.mapping.IndexSchema;
import dev.kindred.schema.mapping.MappedField;
import java.util.Set;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.BoostQuery;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.MatchAllDocsQuery;
import org.apache.lucene.search.MatchNoDocsQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.TermQuery;
import org.jspecify.annotations.Nullable;

/**
 * Compiles the queries of one search on one shard, and refuses those that are not valid. It is cheap to make and not
 * thread-safe. What it returns works only on the context's searcher, and while its account is open.
 */
public final class QueryCompiler {
    private final QueryContext context;
    private final NestedDocuments nested;
    private final ValueQueries values;
    private final PatternQueries patterns;
    private final TextQueries text;
    private final CompoundQueries compounds = new CompoundQueries(this);
    private final FunctionScores functions = new FunctionScores(this);
    private final JoinQueries joins;
    private @Nullable Query joinFilter;
    private int queries;

    public QueryCompiler(QueryContext context) {
        this.context = context;
        this.nested = new NestedDocuments(context.fields().schema());
        this.patterns = new PatternQueries(context.fields(), context.account(), context.indexName());
        this.values = new ValueQueries(
                context.fields(), patterns, context.account(), context.indexName(), context.nowMillis());
        this.text = new TextQueries(context.fields(), context.searcher(), values, patterns);
        this.joins = new JoinQueries(this, new Joins(context.links(), context.account()));
    }

    public QueryContext context() {
        return context;
    }

    public NestedDocuments nested() {
        return nested;
    }

    /** Compiles the main query of a search. It never matches a nested object. */
    public CompiledQuery compile(dev.kindred.proto.v1.Query query) {
        Position top = Position.top("", joinFilter(), context.round());
        Query compiled = compileFrom(query, top);
        return top.findings().with(nested.cannotMatchObjects(query) ? compiled : nested.onlyRoots(compiled));
    }

    /**
     * Compiles a query that only tests whole documents: that of an aggregation, a sort or an alias. No rounds are run for
     * it, so a {@code top_children} in it takes every child. It may match nested objects, if it is asked about them.
     */
    public Query filter(dev.kindred.proto.v1.Query query) {
        return filter(query, "");
    }

    /** Like {@link #filter(dev.kindred.proto.v1.Query)}, for testing the nested objects at a path. */
    public Query filter(dev.kindred.proto.v1.Query query, String nestedPath) {
        return compileFrom(query, Position.top(nestedPath, joinFilter(), TopChildrenRound.ALL));
    }

    /** What the far side of every join must match, if the search came through an alias that says so. */
    public @Nullable Query joinFilter() {
        dev.kindred.proto.v1.Query given = context.joinFilter();
        if (joinFilter == null && given != null) {
            joinFilter = compileFrom(given, Position.top("", null, TopChildrenRound.ALL));
        }
        return joinFilter;
    }

    private Query compileFrom(dev.kindred.proto.v1.Query query, Position top) {
        try {
            return compile(query, top);
        } catch (IndexSearcher.TooManyClauses e) {
            throw QueryLimits.tooManyClauses();
        } catch (IllegalArgumentException e) {
            // How Lucene refuses what it cannot build, such as a text with thousands of synonyms in it.
            throw new KindredException(ErrorCode.INVALID_QUERY, "cannot build the query: " + e.getMessage(), e);
        }
    }

    Query compile(dev.kindred.proto.v1.Query query, Position outer) {
        QueryLimits.check(++queries, QueryLimits.MAX_QUERIES, "the number of queries in one search");
        float boost = query.hasBoost() ? Options.nonNegative(query.getBoost(), "boost") : 1;
        Position position = outer.deeper(boost);
        Query compiled = withinNamedType(query, compileKind(query, position));
        if (boost != 1) {
            compiled = new BoostQuery(compiled, boost);
        }
        if (!query.getName().isEmpty()) {
            position.findings().addName(query.getName(), compiled);
        }
        return compiled;
    }

    /** A query on a field with its type in front, as in {@code album.title}, matches only documents of that type. */
    private Query withinNamedType(dev.kindred.proto.v1.Query query, Query compiled) {
        IndexSchema schema = context.fields().schema();
        FieldDescriptor kind = schema.isTyped()
                ? query.getDescriptorForType()
                        .findFieldByNumber(query.getKindCase().getNumber())
                : null;
        FieldDescriptor field = kind == null ? null : kind.getMessageType().findFieldByName("field");
        if (kind == null || field == null) {
            return compiled;
        }
        String name = ((Message) query.getField(kind)).getField(field).toString();
        String type = schema.typeInFront(name);
        MappedField mapped = schema.field(name);
        // Nested objects have no type of their own.
        return type.isEmpty() || mapped == null || !mapped.nestedPath().isEmpty()
                ? compiled
                : CompoundQueries.filtered(compiled, new TermQuery(new Term(MetaFields.TYPE, type)));
    }

    private Query compileKind(dev.kindred.proto.v1.Query query, Position at) {
        return switch (query.getKindCase()) {
            case KIND_NOT_SET -> unset(query);
            case MATCH_ALL -> MatchAllDocsQuery.INSTANCE;
            case MATCH_NONE -> MatchNoDocsQuery.INSTANCE;
            case MATCH -> text.match(query.getMatch());
            case MATCH_PHRASE -> text.matchPhrase(query.getMatchPhrase());
            case MATCH_PHRASE_PREFIX -> text.matchPhrasePrefix(query.getMatchPhrasePrefix());
            case MATCH_BOOL_PREFIX -> text.matchBoolPrefix(query.getMatchBoolPrefix());
            case MULTI_MATCH -> text.multiMatch(query.getMultiMatch());
            case QUERY_STRING -> text.queryString(query.getQueryString());
            case SIMPLE_QUERY_STRING -> text.simpleQueryString(query.getSimpleQueryString());
            case TERM -> values.term(query.getTerm());
            case TERMS -> values.terms(query.getTerms());
            case IDS -> values.ids(query.getIds());
            case EXISTS -> values.exists(query.getExists().getField());
            case RANGE -> values.range(query.getRange());
            case PREFIX -> patterns.prefix(query.getPrefix());
            case WILDCARD -> patterns.wildcard(query.getWildcard());
            case REGEXP -> patterns.regexp(query.getRegexp());
            case FUZZY -> patterns.fuzzy(query.getFuzzy());
            case GEO_DISTANCE -> GeoQueries.distance(query.getGeoDistance(), context.fields());
            case GEO_BOUNDING_BOX -> GeoQueries.box(query.getGeoBoundingBox(), context.fields());
            case GEO_POLYGON -> GeoQueries.polygon(query.getGeoPolygon(), context);
            case BOOL -> compounds.bool(query.getBool(), at);
            case CONSTANT_SCORE -> compounds.constantScore(query.getConstantScore(), at);
            case DIS_MAX -> compounds.disMax(query.getDisMax(), at);
            case BOOSTING -> compounds.boosting(query.getBoosting(), at);
            case FUNCTION_SCORE -> functions.compile(query.getFunctionScore(), at);
            case NESTED -> joins.nested(query.getNested(), at);
            case HAS_CHILD -> joins.hasChild(query.getHasChild(), at);
            case HAS_PARENT -> joins.hasParent(query.getHasParent(), at);
            case PARENT_ID -> joins.parentId(query.getParentId());
            case TOP_CHILDREN -> joins.topChildren(query.getTopChildren(), at);
        };
    }

    /** A kind from a later version also reads as unset, and must not be taken to match everything. */
    private static Query unset(dev.kindred.proto.v1.Query query) {
        Set<Integer> unknown = query.getUnknownFields().asMap().keySet();
        if (!unknown.isEmpty()) {
            throw KindredException.unsupported("the kind of query with the field number " + unknown);
        }
        return MatchAllDocsQuery.INSTANCE;
    }

    /** Compiles a query whose matches are never the reason for a hit, so that its inner hits are left out. */
    Query compileWithoutInnerHits(dev.kindred.proto.v1.Query query, Position outer) {
        Position apart = outer.apart();
        Query compiled = compile(query, apart);
        outer.findings().adopt(apart.findings().with(compiled));
        return compiled;
    }
}
