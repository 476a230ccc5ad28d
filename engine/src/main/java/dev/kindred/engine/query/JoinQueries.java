package dev.kindred.engine.query;

import dev.kindred.engine.joins.Joins;
import dev.kindred.engine.links.Link;
import dev.kindred.engine.query.options.Options;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.HasChildQuery;
import dev.kindred.proto.v1.HasParentQuery;
import dev.kindred.proto.v1.InnerHits;
import dev.kindred.proto.v1.JoinScoreMode;
import dev.kindred.proto.v1.NestedQuery;
import dev.kindred.proto.v1.ParentIdQuery;
import dev.kindred.proto.v1.TopChildrenQuery;
import dev.kindred.schema.mapping.IndexSchema;
import dev.kindred.schema.mapping.Relations;
import dev.kindred.schema.values.Values;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.MatchNoDocsQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.TermQuery;
import org.apache.lucene.search.join.ScoreMode;
import org.apache.lucene.search.join.ToParentBlockJoinQuery;
import org.jspecify.annotations.Nullable;

/** Compiles the queries that cross from one document to others, and notes their inner hits and scopes. */
final class JoinQueries {
    private static final int DEFAULT_FACTOR = 5;
    private static final int DEFAULT_INCREMENTAL_FACTOR = 2;

    private final QueryCompiler compiler;
    private final Joins joins;
    private final IndexSchema schema;
    private final ImpliedFilters implied;

    JoinQueries(QueryCompiler compiler, Joins joins) {
        this.compiler = compiler;
        this.joins = joins;
        this.schema = compiler.context().fields().schema();
        this.implied = new ImpliedFilters(schema.relations().field());
    }

    Query hasChild(HasChildQuery join, Position at) {
        Options.require(join.hasQuery(), "has_child", "query");
        int least = join.hasMinChildren() ? Options.atLeast(0, join.getMinChildren(), "min_children") : 1;
        int most =
                join.hasMaxChildren() ? Options.atLeast(0, join.getMaxChildren(), "max_children") : Integer.MAX_VALUE;
        if (most < least) {
            throw invalid("[has_child] has a [max_children] of " + most + ", less than its [min_children] of " + least);
        }
        ScoreMode mode = scoreMode(join.getScoreMode(), ScoreMode.None);
        Link link = linkTo(join.getType(), "has_child", join.getIgnoreUnmapped());
        if (link == null) {
            return unmapped(join.getScope(), at);
        }
        CompiledQuery children = farSide(join.getQuery(), link.child(), join.getScope(), at);
        if (join.hasInnerHits()) {
            addInnerHits(join.getInnerHits(), InnerHitsPlan.Kind.CHILDREN, link.child(), children, at);
        }
        return joins.hasChild(link, implied.within(link.child(), children.query()), mode, least, most);
    }

    Query hasParent(HasParentQuery join, Position at) {
        Options.require(join.hasQuery(), "has_parent", "query");
        String relation = join.getParentType();
        if (!schema.relations().hasChildren(relation)) {
            refuseUnless(join.getIgnoreUnmapped(), "has_parent", relation, "parent");
            return unmapped(join.getScope(), at);
        }
        CompiledQuery parents = farSide(join.getQuery(), relation, join.getScope(), at);
        if (join.hasInnerHits()) {
            addInnerHits(join.getInnerHits(), InnerHitsPlan.Kind.PARENT, relation, parents, at);
        }
        return joins.hasParent(relation, implied.within(relation, parents.query()), join.getScore());
    }

    Query parentId(ParentIdQuery join) {
        Options.require(!join.getId().isEmpty(), "parent_id", "id");
        Link link = linkTo(join.getType(), "parent_id", join.getIgnoreUnmapped());
        return link == null ? MatchNoDocsQuery.INSTANCE : joins.parentId(link, join.getId());
    }

    Query topChildren(TopChildrenQuery join, Position at) {
        Options.require(join.hasQuery(), "top_children", "query");
        int take = childrenToTake(join, at.round());
        ScoreMode mode = scoreMode(join.getScoreMode(), ScoreMode.Max);
        if (mode == ScoreMode.None || mode == ScoreMode.Min) {
            throw invalid("the [score] of [top_children] must be max, sum or avg");
        }
        Link link = linkTo(join.getType(), "top_children", join.getIgnoreUnmapped());
        if (link == null) {
            return unmapped(join.getScope(), at);
        }
        CompiledQuery children = farSide(join.getQuery(), link.child(), join.getScope(), at);
        if (join.hasInnerHits()) {
            addInnerHits(join.getInnerHits(), InnerHitsPlan.Kind.CHILDREN, link.child(), children, at);
        }
        TopChildrenPlan plan = new TopChildrenPlan(
                joins.topChildren(link, children.query(), mode, take), mode == ScoreMode.Max, at.boost());
        at.findings().addTopChildren(plan);
        return plan.query();
    }

    Query nested(NestedQuery join, Position at) {
        Options.require(join.hasQuery(), "nested", "query");
        String path = join.getPath();
        if (!schema.nestedPaths().contains(path)) {
            if (join.getIgnoreUnmapped() && schema.object(path) == null) {
                return MatchNoDocsQuery.INSTANCE;
            }
            throw invalid("[nested] names the path " + Values.quote(path) + ", which is not a field of type nested");
        }
        if (!at.nestedPath().isEmpty() && !path.startsWith(at.nestedPath() + ".")) {
            throw invalid("[nested] names the path [" + path + "], which is not below [" + at.nestedPath()
                    + "], the nested field that it is applied to");
        }
        NestedDocuments nested = compiler.nested();
        Position inside = at.across(path);
        Query matches = CompoundQueries.filtered(compiler.compile(join.getQuery(), inside), nested.objectsOf(path));
        CompiledQuery objects = inside.findings().with(matches);
        at.findings().adopt(objects);
        if (join.hasInnerHits()) {
            addInnerHits(join.getInnerHits(), InnerHitsPlan.Kind.NESTED, path, objects, at);
        }
        return new ToParentBlockJoinQuery(
                matches, nested.bitsOf(at.nestedPath()), scoreMode(join.getScoreMode(), ScoreMode.Avg));
    }

    private CompiledQuery farSide(dev.kindred.proto.v1.Query query, String relation, String scope, Position at) {
        Position inside = at.across("");
        Query matches = CompoundQueries.filtered(compiler.compile(query, inside), at.joinFilter());
        CompiledQuery compiled = inside.findings().with(matches);
        at.findings().adopt(compiled);
        if (!scope.isEmpty()) {
            Query ofRelation = new TermQuery(new Term(schema.relations().field(), relation));
            at.findings().addScope(scope, compiler.nested().onlyRoots(CompoundQueries.filtered(matches, ofRelation)));
        }
        return compiled;
    }

    private static void addInnerHits(
            InnerHits options, InnerHitsPlan.Kind kind, String target, CompiledQuery inner, Position at) {
        String name = options.getName().isEmpty() ? target : options.getName();
        at.findings().addInnerHits(new InnerHitsPlan(name, options, kind, target, inner));
    }

    /** The link that leads to a child relation; null if there is none and that may be ignored. */
    private @Nullable Link linkTo(String child, String queryName, boolean ignoreUnmapped) {
        String parent = schema.relations().parentOf(child);
        if (parent == null) {
            refuseUnless(ignoreUnmapped, queryName, child, "child");
            return null;
        }
        return new Link(parent, child);
    }

    private void refuseUnless(boolean ignoreUnmapped, String queryName, String relation, String role) {
        Options.require(!relation.isEmpty(), queryName, role.equals("parent") ? "parent_type" : "type");
        if (!ignoreUnmapped) {
            Relations relations = schema.relations();
            throw invalid("[" + queryName + "] names " + Values.quote(relation) + ", which is not a " + role
                    + " relation: "
                    + (relations.isEmpty() ? "the index has no join field" : "the index has " + relations.names()));
        }
    }

    /** The scope still exists, so that an aggregation on it works across indices. */
    private static Query unmapped(String scope, Position at) {
        if (!scope.isEmpty()) {
            at.findings().addScope(scope, MatchNoDocsQuery.INSTANCE);
        }
        return MatchNoDocsQuery.INSTANCE;
    }

    private static int childrenToTake(TopChildrenQuery join, TopChildrenRound round) {
        int factor = join.hasFactor() ? Options.atLeast(1, join.getFactor(), "factor") : DEFAULT_FACTOR;
        int growth = join.hasIncrementalFactor()
                ? Options.atLeast(2, join.getIncrementalFactor(), "incremental_factor")
                : DEFAULT_INCREMENTAL_FACTOR;
        QueryLimits.check(factor, QueryLimits.MAX_TOP_CHILDREN_FACTOR, "[factor]");
        QueryLimits.check(growth, QueryLimits.MAX_TOP_CHILDREN_FACTOR, "[incremental_factor]");
        return join.getExact() ? Integer.MAX_VALUE : round.childrenToTake(factor, growth);
    }

    private static ScoreMode scoreMode(JoinScoreMode mode, ScoreMode byDefault) {
        return switch (Options.known(mode, "score_mode")) {
            case JOIN_SCORE_MODE_DEFAULT, UNRECOGNIZED -> byDefault;
            case JOIN_SCORE_MODE_NONE -> ScoreMode.None;
            case JOIN_SCORE_MODE_MIN -> ScoreMode.Min;
            case JOIN_SCORE_MODE_MAX -> ScoreMode.Max;
            case JOIN_SCORE_MODE_SUM -> ScoreMode.Total;
            case JOIN_SCORE_MODE_AVG -> ScoreMode.Avg;
        };
    }

    private static KindredException invalid(String reason) {
        return new KindredException(ErrorCode.INVALID_QUERY, reason);
    }
}
