package dev.kindred.documents;

import static dev.kindred.documents.Land.indexLines;
import static dev.kindred.documents.Land.source;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.testing.EmbeddedCluster;
import dev.kindred.testing.Rest;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The rules for routings that are given, and for deleting by query. */
class PlacementTest {
    private static Land land;
    private static String near;
    private static String far;

    @BeforeAll
    static void create() {
        land = Land.create(EmbeddedCluster.lone().rest(), 0);
        near = "farm0";
        far = IntStream.range(1, 99)
                .mapToObj(n -> "farm" + n)
                .filter(id -> Land.shardOf(id) != Land.shardOf(near))
                .findFirst()
                .orElseThrow();
    }

    @AfterAll
    static void drop() {
        land.drop();
    }

    @Test
    void aMisroutedChildIsRefusedWithTheRightRouting() {
        land.bulk(indexLines("field1", near, 0));
        Rest.Answer refused = land.call("PUT", "/_doc/crop1?routing=" + far, source("crop1", "field1", 0));
        assertThat(refused.status()).isEqualTo(400);
        assertThat(refused.reason()).contains("[" + near + "]");
        assertThat(land.call("PUT", "/_doc/crop1?routing=" + far, source("crop1", "field-to-come", 0))
                        .status())
                .isEqualTo(201);
        assertThat(land.call("POST", "/_update/crop1?routing=" + far, "{\"doc\":{\"kin\":{\"parent\":\"field1\"}}}")
                        .status())
                .isEqualTo(400);

        String ahead =
                "{\"index\":{\"_id\":\"crop2\",\"routing\":\"" + far + "\"}}\n" + source("crop2", "field2", 0) + "\n";
        assertThat(land.bulk(ahead, indexLines("field2", near, 0))).containsExactly(400, 201);
    }

    @Test
    void anIdUnderTwoRoutingsIsListedAndAWriteMendsIt() {
        land.call("PUT", "/_doc/field3?routing=" + near, source("field3", near, 1));
        land.call("PUT", "/_doc/field3?routing=" + far, source("field3", far, 2));
        for (Rest.Answer answer : List.of(
                land.call("GET", "/_doc/field3", ""),
                land.call("DELETE", "/_doc/field3", ""),
                land.call("POST", "/_update/field3", "{\"doc\":{}}"))) {
            assertThat(answer.status()).isEqualTo(400);
            assertThat(answer.reason()).contains(near, far);
        }
        assertThat(land.bulk(indexLines("field3", far, 3))).containsExactly(200);
        assertThat(land.call("GET", "/_doc/field3", "").json().path("_routing").asText())
                .isEqualTo(far);
    }

    @Test
    void aChildThatMovedAwayNoLongerRestrictsItsOldParent() {
        land.bulk(indexLines(near, "", 0), indexLines("loan5", near, 0));
        assertThat(land.bulk(indexLines("loan5", far, 0), Land.deleteLine(near)))
                .containsExactly(200, 200);
    }

    @Test
    void aChildDoesNotTakeTheRoutingOfAParentsFailedWrite() {
        String beside = IntStream.range(1, 99)
                .mapToObj(n -> "farm" + n)
                .filter(id -> Land.shardOf(id) == Land.shardOf(near))
                .findFirst()
                .orElseThrow();
        land.bulk(indexLines("field6", near, 0));
        assertThat(land.bulk(
                        indexLines("field6", beside, 0).replace("index", "create"), indexLines("crop6", "field6", 0)))
                .containsExactly(409, 201);
        assertThat(land.call("GET", "/_doc/crop6", "").json().path("_routing").asText())
                .isEqualTo(near);
    }

    @Test
    void conditionsAndVersionsFollowAMove() {
        JsonNode first =
                land.call("PUT", "/_doc/field4", source("field4", near, 0)).json();
        String moved = source("field4", far, 1);
        String stamp = "/_doc/field4?if_primary_term=" + first.path("_primary_term") + "&if_seq_no=";
        assertThat(land.call("PUT", "/_create/field4", moved).status()).isEqualTo(409);
        assertThat(land.call("PUT", stamp + "9999", moved).status()).isEqualTo(409);
        assertThat(land.call("PUT", "/_doc/field4?version=1&version_type=external", moved)
                        .status())
                .isEqualTo(409);
        assertThat(land.call("PUT", "/_doc/field4", moved.replace("1}", "\"bad\"}"))
                        .status())
                .isEqualTo(400);
        assertThat(land.call("PUT", stamp + first.path("_seq_no"), moved)
                        .json()
                        .path("_version")
                        .asInt())
                .isEqualTo(2);
        assertThat(land.call("GET", "/_doc/field4?routing=" + near, "").status())
                .isEqualTo(404);
    }

    @Test
    void deletingByQueryCascadesAndWaitsForRestrictingChildrenThatMatch() {
        land.bulk(
                indexLines("farm-a", "", 77),
                indexLines("field-a", "farm-a", 77),
                indexLines("crop-a", "field-a", 0),
                indexLines("loan-a", "farm-a", 77),
                indexLines("farm-b", "", 77),
                indexLines("loan-b", "farm-b", 0));
        land.call("POST", "/_refresh", "");
        Rest.Answer answer = land.call("POST", "/_delete_by_query?scroll_size=1", "{\"query\":{\"term\":{\"n\":77}}}");
        assertThat(answer.status()).as(answer.text()).isEqualTo(409);
        assertThat(answer.json().path("deleted").asInt()).isEqualTo(3);
        assertThat(answer.json().path("failures").findValuesAsText("id")).containsExactly("farm-b");
        assertThat(land.call("GET", "/_doc/crop-a", "").status()).isEqualTo(404);

        land.bulk(indexLines("farm-c", "", 78), indexLines("field-c", "farm-c", 78));
        land.call("POST", "/_refresh", "");
        JsonNode cascaded = land.call("POST", "/_delete_by_query", "{\"query\":{\"term\":{\"n\":78}}}")
                .json();
        assertThat(List.of(
                        cascaded.path("deleted").asInt(),
                        cascaded.path("version_conflicts").asInt()))
                .containsExactly(2, 0);
    }
}
