package dev.kindred.rest.query;

import dev.kindred.proto.v1.ConstantScoreQuery;
import dev.kindred.proto.v1.HasChildQuery;
import dev.kindred.proto.v1.HasParentQuery;
import dev.kindred.proto.v1.JoinScoreMode;
import dev.kindred.proto.v1.NestedQuery;
import dev.kindred.proto.v1.ParentIdQuery;
import dev.kindred.proto.v1.Query;
import dev.kindred.proto.v1.TopChildrenQuery;
import dev.kindred.rest.http.Warnings;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonValue;
import java.util.Map;

/** Reads the queries that cross from one document to others, and their inner hits. */
final class JoinQueryJson {
    private static final Map<String, JoinScoreMode> SCORE_MODES =
            EnumWords.of(JoinScoreMode.class, Map.of("total", JoinScoreMode.JOIN_SCORE_MODE_SUM));
    private static final Map<String, Boolean> PARENT_SCORES =
            Map.of("true", true, "score", true, "false", false, "none", false);

    private JoinQueryJson() {}

    static void nested(JsonObject body, Query.Builder query) {
        NestedQuery.Builder nested = NestedQuery.newBuilder()
                .setPath(body.required("path").asString())
                .setQuery(innerQuery(body))
                .setScoreMode(scoreMode(body));
        body.read("ignore_unmapped", JsonValue::asBoolean, nested::setIgnoreUnmapped);
        body.read("inner_hits", FetchJson::readInnerHits, nested::setInnerHits);
        query.setNested(nested);
    }

    static void hasChild(JsonObject body, Query.Builder query) {
        HasChildQuery.Builder join = HasChildQuery.newBuilder()
                .setType(childType(body))
                .setQuery(innerQuery(body))
                .setScoreMode(scoreMode(body));
        body.read("min_children", JsonValue::asInt, join::setMinChildren);
        body.read("max_children", JsonValue::asInt, join::setMaxChildren);
        if (join.hasMinChildren() && join.getMinChildren() == 0) {
            if (join.getMaxChildren() == Integer.MAX_VALUE) {
                // Older Java clients put this pair in every has_child, and mean "at least one".
                join.clearMinChildren().clearMaxChildren();
            } else {
                Warnings.add(
                        "[min_children: 0] also matches parents with no matching child, where OpenSearch reads it as 1");
            }
        }
        body.read("ignore_unmapped", JsonValue::asBoolean, join::setIgnoreUnmapped);
        body.read("inner_hits", FetchJson::readInnerHits, join::setInnerHits);
        body.read("_scope", JsonValue::asString, join::setScope);
        query.setHasChild(join);
    }

    static void hasParent(JsonObject body, Query.Builder query) {
        HasParentQuery.Builder join = HasParentQuery.newBuilder()
                .setParentType(body.required("parent_type", "type").asString())
                .setQuery(innerQuery(body));
        body.optional("score", "score_mode", "score_type")
                .ifPresent(score -> join.setScore(score.asChoice(PARENT_SCORES)));
        body.read("ignore_unmapped", JsonValue::asBoolean, join::setIgnoreUnmapped);
        body.read("inner_hits", FetchJson::readInnerHits, join::setInnerHits);
        body.read("_scope", JsonValue::asString, join::setScope);
        query.setHasParent(join);
    }

    static void parentId(JsonObject body, Query.Builder query) {
        ParentIdQuery.Builder join = ParentIdQuery.newBuilder()
                .setType(childType(body))
                .setId(body.required("id").asString());
        body.read("ignore_unmapped", JsonValue::asBoolean, join::setIgnoreUnmapped);
        query.setParentId(join);
    }

    static void topChildren(JsonObject body, Query.Builder query) {
        TopChildrenQuery.Builder join = TopChildrenQuery.newBuilder()
                .setType(childType(body))
                .setQuery(innerQuery(body))
                .setScoreMode(scoreMode(body));
        body.read("factor", JsonValue::asInt, join::setFactor);
        body.read("incremental_factor", JsonValue::asInt, join::setIncrementalFactor);
        body.read("exact", JsonValue::asBoolean, join::setExact);
        body.read("ignore_unmapped", JsonValue::asBoolean, join::setIgnoreUnmapped);
        body.read("inner_hits", FetchJson::readInnerHits, join::setInnerHits);
        body.read("_scope", JsonValue::asString, join::setScope);
        query.setTopChildren(join);
    }

    private static String childType(JsonObject body) {
        return body.required("type", "child_type").asString();
    }

    private static Query innerQuery(JsonObject body) {
        Query inner = QueryJson.read(body.required("query", "filter"));
        if (!body.has("filter")) {
            return inner;
        }
        return Query.newBuilder()
                .setConstantScore(ConstantScoreQuery.newBuilder().setFilter(inner))
                .build();
    }

    private static JoinScoreMode scoreMode(JsonObject body) {
        return body.optional("score_mode", "score_type", "score")
                .map(mode -> mode.asChoice(SCORE_MODES))
                .orElse(JoinScoreMode.JOIN_SCORE_MODE_DEFAULT);
    }
}
