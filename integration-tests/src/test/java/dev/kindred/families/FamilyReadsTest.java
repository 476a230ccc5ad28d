package dev.kindred.families;

import static dev.kindred.testing.Rest.parse;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.proto.v1.DocumentAddress;
import dev.kindred.proto.v1.FamiliesGrpc;
import dev.kindred.proto.v1.FamilyMember;
import dev.kindred.proto.v1.FamilyRequest;
import dev.kindred.proto.v1.IndexSettings;
import dev.kindred.proto.v1.Mapping;
import dev.kindred.routing.catalog.IndexMetadata;
import dev.kindred.testing.EmbeddedCluster;
import dev.kindred.testing.Rest;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** {@code _family} and {@code _join/check}, over REST and gRPC. */
class FamilyReadsTest {
    private static final int SHARDS = 3;

    private final Rest rest = EmbeddedCluster.lone().rest();
    private final String index = EmbeddedCluster.uniqueName("land");

    @AfterEach
    void deleteIndex() {
        rest.ok("DELETE", "/" + index);
    }

    @Test
    void returnsEveryGenerationWithTotalsInTheOrderOfWriting() {
        createFarm();
        assertThat(outline(family("farm")))
                .isEqualTo("farm{field 3[p2{crop 0[]} p3{crop 0[]} p1{crop 1[c1]}] loan 0[]}");
        assertThat(outline(family("farm?depth=1&size=2"))).isEqualTo("farm{field 3[p2 p3] loan 0[]}");
        assertThat(outline(family("farm?size=0"))).isEqualTo("farm{field 3[] loan 0[]}");
        assertThat(outline(family("farm?depth=0"))).isEqualTo("farm");
        assertThat(family("p1?_source=acres")).isEqualTo(parse("""
                {"_index": "%s", "found": true, "_id": "p1", "_version": 2, "_routing": "farm", "relation": "field",
                 "_source": {"acres": 9}, "children": {"crop": {"total": 1, "hits": [
                   {"_id": "c1", "_version": 1, "_routing": "farm", "relation": "crop", "_source": {}, "children": {}}]}}}
                """.formatted(index)));

        FamilyMember overGrpc = FamiliesGrpc.newBlockingStub(
                        EmbeddedCluster.lone().grpc())
                .getFamily(FamilyRequest.newBuilder()
                        .setAddress(DocumentAddress.newBuilder().setIndex(index).setId("farm"))
                        .build());
        assertThat(overGrpc.getChildren(0).getMembers(2).getChildren(0).getTotal())
                .isOne();
    }

    @Test
    void keepsToTheFilterOfAnAlias() {
        createFarm();
        String filter = "\"filter\": {\"bool\": {\"must_not\": {\"term\": {\"acres\": 9}}}}";
        rest.ok("PUT", "/%s/_alias/%<s-hits".formatted(index), "{" + filter + "}");
        rest.ok("PUT", "/%s/_alias/%<s-joins".formatted(index), "{" + filter + ", \"filter_joins\": true}");
        assertThat(outline(rest.ok("GET", "/" + index + "-hits/_family/farm?depth=1")))
                .contains("field 3[p2 p3 p1]");
        assertThat(outline(rest.ok("GET", "/" + index + "-joins/_family/farm?depth=1")))
                .contains("field 2[p2 p3]");
        assertRefused("-hits/_family/p1", 404, "p1");
    }

    @Test
    void refusesWhatItCannotAnswer() {
        createFarm();
        assertRefused("/_family/nobody", 404, "nobody");
        assertRefused("/_family/p1?routing=" + routingAwayFrom("farm"), 404, "p1");
        assertRefused("/_family/farm?depth=-1", 400, "depth");
        assertRefused("/_family/farm?size=10001", 400, "size");
        assertRefused("/_join/check?size=1001", 400, "size");
        assertRefused("-absent/_join/check", 404, "absent");
    }

    @Test
    void findsOrphansMisroutedChildrenAndDuplicates() {
        createFarm();
        assertThat(check("")).isEqualTo(faults("0, []", "0, []", "0, []"));

        String away = routingAwayFrom("farm");
        put("stray?routing=" + away, child("field", "farm"));
        put("p2?routing=" + away, child("field", "gone"));
        put("l1", child("loan", "gone"));
        // The id exists, but is not that of a field.
        put("c2?routing=farm", child("crop", "farm"));
        put("deleted", child("loan", "never"));
        rest.ok("DELETE", "/" + index + "/_doc/deleted?refresh=true");
        JsonNode found = check("");
        assertThat(found.at("/orphans/sample").valueStream().map(JsonNode::asText))
                .containsExactlyInAnyOrder("p2", "l1", "c2");
        assertThat(found.get("misrouted")).isEqualTo(parse("{\"count\": 1, \"sample\": [\"stray\"]}"));
        assertThat(found.get("duplicates")).isEqualTo(parse("{\"count\": 1, \"sample\": [\"p2\"]}"));
        assertThat(check("?size=0")).isEqualTo(faults("3, []", "1, []", "1, []"));

        assertRefused("/_family/p2", 400, away);
        assertThat(outline(family("p2?routing=" + away))).isEqualTo("p2{crop 0[]}");
    }

    @Test
    void tellsTypesWithTheSameIdApart() {
        rest.ok("PUT", "/" + index, """
                {"settings": {"number_of_shards": 3}, "mappings": {"band": {}, "album": {"_parent": {"type": "band"}}}}""");
        rest.ok("PUT", "/" + index + "/band/1", "{}");
        rest.ok("PUT", "/" + index + "/album/1?parent=1", "{}");
        rest.ok("PUT", "/" + index + "/album/2?parent=2", "{}");
        rest.ok("POST", "/" + index + "/_refresh");
        assertThat(outline(rest.ok("GET", "/" + index + "/band/1/_family"))).isEqualTo("1{album 1[1]}");
        assertThat(family("1?type=album").get("_parent").asText()).isEqualTo("1");
        assertRefused("/_family/1", 400, "type");
        assertThat(check("")).isEqualTo(faults("1, [\"2\"]", "0, []", "0, []"));
    }

    @Test
    void checksMoreKeysThanFitInAPage() {
        createFarm();
        // Long ids fill pages of a few megabytes with few documents.
        String padding = "x".repeat(490);
        StringBuilder bulk = new StringBuilder();
        for (int id = 0; id < 5000; id++) {
            bulk.append("{\"index\": {\"_id\": \"%d%s\", \"routing\": \"farm\"}}\n%s\n"
                    .formatted(id, padding, child("loan", padding + id)));
        }
        rest.ok("POST", "/" + index + "/_bulk", bulk.toString());
        put("999" + padding + "?routing=" + routingAwayFrom("farm"), "{}");
        JsonNode found = check("");
        assertThat(found.at("/orphans/count").asInt()).isEqualTo(5000);
        assertThat(found.at("/orphans/sample")).hasSize(10);
        assertThat(found.at("/duplicates/count").asInt()).isOne();
    }

    private void createFarm() {
        rest.ok("PUT", "/" + index, """
                {"settings": {"number_of_shards": %d, "index.join.allow_misrouted": true}, "mappings": {"properties": {
                  "kin": {"type": "join", "relations": {"farm": ["field", "loan"], "field": "crop"}},
                  "acres": {"type": "integer"}, "parts": {"type": "nested"}}}}""".formatted(SHARDS));
        put("farm", "{\"kin\": \"farm\", \"parts\": [{}, {}]}");
        for (String field : List.of("p1", "p2", "p3")) {
            put(field, child("field", "farm"));
        }
        put("c1", child("crop", "p1"));
        rest.ok("POST", "/" + index + "/_update/p1?refresh=true", "{\"doc\": {\"acres\": 9}}");
    }

    private void put(String idAndParameters, String source) {
        rest.ok("PUT", "/" + index + "/_doc/" + idAndParameters, source);
    }

    private JsonNode family(String idAndParameters) {
        return rest.ok("GET", "/" + index + "/_family/" + idAndParameters);
    }

    private JsonNode check(String parameters) {
        rest.ok("POST", "/" + index + "/_refresh");
        return rest.ok("GET", "/" + index + "/_join/check" + parameters);
    }

    private void assertRefused(String path, int status, String cause) {
        Rest.Answer answer = rest.call("GET", "/" + index + path);
        assertThat(answer.status()).as(answer.text()).isEqualTo(status);
        assertThat(answer.reason()).contains(cause);
    }

    private static String routingAwayFrom(String routing) {
        IndexSettings settings =
                IndexSettings.newBuilder().setNumberOfShards(SHARDS).build();
        IndexMetadata index = IndexMetadata.standalone("any", settings, Mapping.getDefaultInstance());
        return IntStream.range(0, 100)
                .mapToObj(number -> "away" + number)
                .filter(other -> index.shardOf(other) != index.shardOf(routing))
                .findFirst()
                .orElseThrow();
    }

    private static String child(String relation, String parent) {
        return "{\"kin\": {\"name\": \"%s\", \"parent\": \"%s\"}}".formatted(relation, parent);
    }

    /** Each argument is a count, a comma and a sample. */
    private static JsonNode faults(String orphans, String misrouted, String duplicates) {
        UnaryOperator<String> kind = faults -> "{\"count\": " + faults.replaceFirst(",", ", \"sample\":") + "}";
        return parse("{\"orphans\": %s, \"misrouted\": %s, \"duplicates\": %s}"
                .formatted(kind.apply(orphans), kind.apply(misrouted), kind.apply(duplicates)));
    }

    /** As {@code ID{RELATION TOTAL[CHILD ...] ...}}. */
    private static String outline(JsonNode member) {
        String relations = member.get("children")
                .propertyStream()
                .map(relation -> relation.getValue()
                        .get("hits")
                        .valueStream()
                        .map(FamilyReadsTest::outline)
                        .collect(Collectors.joining(
                                " ",
                                relation.getKey() + " " + relation.getValue().get("total") + "[",
                                "]")))
                .collect(Collectors.joining(" "));
        return member.get("_id").asText() + (relations.isEmpty() ? "" : "{" + relations + "}");
    }
}
