package dev.kindred.clients;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.testing.EmbeddedCluster;
import dev.kindred.testing.Rest;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What clients and applications send without being asked to, and what it must mean. */
class ClientDefaultsTest {
    private static final Rest REST = EmbeddedCluster.lone().rest();

    /** The choir "full" has the singer "ada", and "empty" has none. */
    private static String choirs(String settings) {
        String index = EmbeddedCluster.uniqueName("choirs");
        REST.ok("PUT", "/" + index, """
                {"settings": {%s}, "mappings": {"properties": {"age": {"type": "integer"},
                  "role": {"type": "join", "relations": {"choir": "singer"}}}}}""".formatted(settings));
        REST.ok("POST", "/" + index + "/_bulk?refresh=true", """
                {"index": {"_id": "full"}}
                {"role": "choir"}
                {"index": {"_id": "empty"}}
                {"role": "choir"}
                {"index": {"_id": "ada", "routing": "full"}}
                {"role": {"name": "singer", "parent": "full"}, "age": 31}
                """);
        return index;
    }

    private static String withSingers(String bounds) {
        return """
                {"query": {"has_child": {"type": "singer", "query": {"match_all": {}}, %s}}}""".formatted(bounds);
    }

    @Test
    void theBoundsThatOldJavaClientsAlwaysSendMeanAtLeastOneChild() {
        String index = choirs("");
        String body = withSingers("\"min_children\": 0, \"max_children\": 2147483647");
        Rest.Answer answer = REST.call("POST", "/" + index + "/_search", body);
        assertThat(Rest.ids(answer.json())).containsExactly("full");
        assertThat(answer.warnings()).isEmpty();
        assertThat(REST.ok("POST", "/" + index + "/_delete_by_query", body)
                        .path("deleted")
                        .asInt())
                .isOne();
        REST.ok("GET", "/" + index + "/_doc/empty");
    }

    @Test
    void anyOtherMinimumOfZeroMatchesChildlessParentsAndWarns() {
        String index = choirs("");
        for (String bounds : List.of("\"min_children\": 0", "\"min_children\": 0, \"max_children\": 9")) {
            Rest.Answer answer = REST.call("POST", "/" + index + "/_search", withSingers(bounds));
            assertThat(Rest.ids(answer.json())).containsExactlyInAnyOrder("full", "empty");
            assertThat(answer.warnings())
                    .singleElement()
                    .asString()
                    .startsWith("299 ")
                    .contains("min_children");
        }
        String twice = ("{}\n" + withSingers("\"min_children\": 0") + "\n").repeat(2);
        assertThat(REST.call("POST", "/" + index + "/_msearch", twice).warnings())
                .hasSize(1);
    }

    @Test
    void twoDifferentLimitsOfAByQueryRequestAreRefused() {
        String path = "/" + choirs("") + "/_delete_by_query?max_docs=2";
        assertThat(REST.call("POST", path, "{\"max_docs\": 1, \"query\": {\"match_all\": {}}}")
                        .reason())
                .contains("max_docs");
        assertThat(REST.ok("POST", path, "{\"size\": 2, \"query\": {\"match_all\": {}}}")
                        .path("deleted")
                        .asInt())
                .isEqualTo(2);
    }

    @Test
    void theFormatOfTheMappingMayBeNamed() {
        assertThat(REST.search(choirs(""), """
                {"query": {"term": {"age": 31}}, "docvalue_fields": [{"field": "age", "format": "use_field_mapping"}]}""").at("/hits/hits/0/fields/age")).hasToString("[31]");
    }
}
