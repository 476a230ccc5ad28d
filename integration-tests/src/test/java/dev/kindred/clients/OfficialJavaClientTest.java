package dev.kindred.clients;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.testing.EmbeddedCluster;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.hc.core5.http.HttpHost;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.opensearch.client.json.JsonData;
import org.opensearch.client.json.jackson.JacksonJsonpMapper;
import org.opensearch.client.opensearch.OpenSearchClient;
import org.opensearch.client.opensearch._types.FieldValue;
import org.opensearch.client.opensearch._types.HealthStatus;
import org.opensearch.client.opensearch._types.OpenSearchException;
import org.opensearch.client.opensearch._types.Refresh;
import org.opensearch.client.opensearch._types.Result;
import org.opensearch.client.opensearch._types.aggregations.StringTermsBucket;
import org.opensearch.client.opensearch._types.query_dsl.ChildScoreMode;
import org.opensearch.client.opensearch.core.BulkRequest;
import org.opensearch.client.opensearch.core.SearchResponse;
import org.opensearch.client.opensearch.core.search.Hit;
import org.opensearch.client.transport.OpenSearchTransport;
import org.opensearch.client.transport.httpclient5.ApacheHttpClient5TransportBuilder;

/** The official {@code opensearch-java} client, unmodified, which refuses an answer that lacks any required field. */
class OfficialJavaClientTest {
    private static final String INDEX = EmbeddedCluster.uniqueName("official");
    private static final int SHIPS = 30;

    private static OpenSearchTransport transport;
    private static OpenSearchClient client;

    @BeforeAll
    static void load() throws Exception {
        transport = ApacheHttpClient5TransportBuilder.builder(
                        HttpHost.create(EmbeddedCluster.trio().rest().url()))
                .setMapper(new JacksonJsonpMapper())
                .setCompressionEnabled(true)
                .build();
        client = new OpenSearchClient(transport);
        client.indices()
                .create(index -> index.index(INDEX)
                        .settings(settings -> settings.numberOfShards(2))
                        .mappings(mapping -> mapping.properties(
                                        "kin", field -> field.join(join -> join.relations("ship", List.of("crate"))))
                                .properties("flag", field -> field.keyword(keyword -> keyword))
                                .properties("goods", field -> field.text(text -> text))));
        BulkRequest.Builder bulk = new BulkRequest.Builder().index(INDEX).refresh(Refresh.True);
        for (int i = 0; i < SHIPS; i++) {
            String ship = "s" + i;
            Map<String, Object> parent = Map.of("kin", "ship", "flag", i % 3 == 0 ? "fi" : "no");
            Map<String, Object> child = Map.of(
                    "kin", Map.of("name", "crate", "parent", ship), "goods", i == 7 ? "green tea" : "salt", "kilos", i);
            bulk.operations(write -> write.index(put -> put.id(ship).document(parent)));
            bulk.operations(write ->
                    write.create(put -> put.id("in-" + ship).routing(ship).document(child)));
        }
        assertThat(client.bulk(bulk.build()).errors()).isFalse();
    }

    @AfterAll
    static void close() throws IOException {
        client.indices().delete(index -> index.index(INDEX));
        transport.close();
    }

    @Test
    void searchesWithInnerHits() throws IOException {
        SearchResponse<JsonNode> response = client.search(
                search -> search.index(INDEX)
                        .query(query -> query.hasChild(join -> join.type("crate")
                                .scoreMode(ChildScoreMode.Max)
                                .query(crate -> crate.match(
                                        match -> match.field("goods").query(FieldValue.of("tea"))))
                                .innerHits(inner -> inner.size(1)))),
                JsonNode.class);

        assertThat(response.hits().hits()).extracting(Hit::id).containsExactly("s7");
        Hit<JsonData> crate = response.hits()
                .hits()
                .getFirst()
                .innerHits()
                .get("crate")
                .hits()
                .hits()
                .getFirst();
        assertThat(crate.source().to(JsonNode.class).path("goods").asText()).isEqualTo("green tea");
    }

    @Test
    void aggregatesAcrossTheJoin() throws IOException {
        SearchResponse<Void> response = client.search(
                search -> search.index(INDEX)
                        .size(0)
                        .aggregations(
                                "flags",
                                flags -> flags.terms(terms -> terms.field("flag"))
                                        .aggregations(
                                                "crates",
                                                crates -> crates.children(children -> children.type("crate"))
                                                        .aggregations(
                                                                "kilos",
                                                                kilos -> kilos.sum(sum -> sum.field("kilos"))))),
                Void.class);

        StringTermsBucket finnish =
                response.aggregations().get("flags").sterms().buckets().array().getLast();
        assertThat(finnish.key()).isEqualTo("fi");
        assertThat(finnish.aggregations()
                        .get("crates")
                        .children()
                        .aggregations()
                        .get("kilos")
                        .sum()
                        .value())
                .isEqualTo(135);
    }

    @Test
    void scrolls() throws IOException {
        SearchResponse<JsonNode> first =
                client.search(search -> search.index(INDEX).size(7).scroll(time -> time.time("1m")), JsonNode.class);
        List<String> ids = new ArrayList<>();
        for (var page = first.hits().hits();
                !page.isEmpty();
                page = client.scroll(
                                next -> next.scrollId(first.scrollId()).scroll(time -> time.time("1m")), JsonNode.class)
                        .hits()
                        .hits()) {
            page.forEach(hit -> ids.add(hit.id()));
        }
        assertThat(ids).hasSize(2 * SHIPS).doesNotHaveDuplicates();
        assertThat(client.clearScroll(clear -> clear.scrollId(first.scrollId())).succeeded())
                .isTrue();
    }

    @Test
    void readsTheOtherAnswersThatApplicationsUse() throws IOException {
        assertThat(client.info().version().distribution()).isEqualTo("opensearch");
        assertThat(client.cluster()
                        .health(health -> health.index(INDEX).waitForStatus(HealthStatus.Yellow))
                        .timedOut())
                .isFalse();
        assertThat(client.indices()
                        .get(index -> index.index(INDEX))
                        .result()
                        .get(INDEX)
                        .mappings()
                        .properties()
                        .get("kin")
                        .isJoin())
                .isTrue();
        assertThat(client.cat().indices(indices -> indices.index(INDEX)).valueBody())
                .hasSize(1);
        assertThat(client.count(count -> count.index(INDEX)).count()).isEqualTo(2 * SHIPS);
        assertThat(client.get(get -> get.index(INDEX).id("in-s3"), JsonNode.class)
                        .routing())
                .isEqualTo("s3");
        assertThat(client.update(update -> update.index(INDEX).id("s0").doc(Map.of("flag", "fi")), Object.class)
                        .result())
                .isEqualTo(Result.NoOp);
        assertThat(client.indices()
                        .refresh(refresh -> refresh.index(INDEX))
                        .shards()
                        .failed())
                .isZero();
        assertThatThrownBy(() -> client.search(search -> search.index("absent"), Void.class))
                .isInstanceOfSatisfying(
                        OpenSearchException.class,
                        failure -> assertThat(failure.error().type()).isEqualTo("index_not_found_exception"));
    }
}
