package dev.kindred.queries;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.protobuf.ByteString;
import com.google.protobuf.UnknownFieldSet;
import dev.kindred.proto.v1.Hit;
import dev.kindred.proto.v1.Query;
import dev.kindred.proto.v1.SearchGrpc;
import dev.kindred.proto.v1.SearchRequest;
import dev.kindred.proto.v1.SearchResponse;
import dev.kindred.proto.v1.TermsQuery;
import dev.kindred.schema.terms.TermsPacker;
import dev.kindred.testing.EmbeddedCluster;
import dev.kindred.testing.Rest;
import io.grpc.StatusRuntimeException;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** What recorded answers cannot show: limits, the rules of inner hits, and what only Kindred has. */
class QueryLanguageTest {
    private static final Rest REST = EmbeddedCluster.lone().rest();
    private static final String INDEX = EmbeddedCluster.uniqueName("language");
    private static final String ALL = "{'match_all':{}}";

    @BeforeAll
    static void load() {
        REST.ok("PUT", "/" + INDEX, json("""
                {'settings':{'number_of_shards':1},'mappings':{'properties':{
                  'kin':{'type':'join','relations':{'shop':'offer'}},'team':{'type':'keyword'},'text':{'type':'text'},
                  'price':{'type':'long'},'parts':{'type':'nested','properties':{'name':{'type':'keyword'}}}}}}"""));
        REST.ok("POST", "/" + INDEX + "/_bulk?refresh=true", json("""
                {'index':{'_id':'s1'}}
                {'kin':'shop','team':'red','text':'one','parts':[{'name':'a'}]}
                {'index':{'_id':'s2'}}
                {'kin':'shop','team':'red','price':19999}
                {'index':{'_id':'o1'}}
                {'kin':{'name':'offer','parent':'s1'},'team':'red','price':5,'parts':[{'name':'b'}]}
                {'index':{'_id':'o2'}}
                {'kin':{'name':'offer','parent':'s2'},'team':'blue','price':7}
                """));
    }

    @AfterAll
    static void drop() {
        REST.ok("DELETE", "/" + INDEX);
    }

    @Test
    void aFilterOrAScopeThatIsTooDeepToPassOnIsRefused() {
        String deep = nest(60, "{'bool':{'must':%s}}");

        assertThat(List.of(
                        REST.call("PUT", "/" + INDEX + "/_alias/deep", json("{'filter':" + deep + "}")),
                        REST.call(
                                "PUT",
                                "/_template/deep",
                                json("{'index_patterns':'deep','aliases':{'a':{'filter':" + deep + "}}}")),
                        REST.call("POST", "/" + INDEX + "/_delete_by_query", json("{'query':" + deep + "}"))))
                .allSatisfy(answer -> assertThat(answer.reason()).contains("too deeply"));
    }

    static Stream<Arguments> extremes() {
        String joins = "{'has_child':{'type':'offer','query':{'has_parent':{'parent_type':'shop','query':%s}}}}";
        String topChildren = "{'top_children':{'type':'offer','query':" + ALL + ",%s}}";
        return Stream.of(
                Arguments.of(nest(41, "{'bool':{'must':%s}}"), "depth of queries"),
                Arguments.of(nest(60, "{'bool':{'must':%s}}"), "too deeply"),
                Arguments.of(nest(7, joins), "depth of joins"),
                Arguments.of("{'bool':{'should':[" + list(1_100, "{'term':{'team':'%d'}}") + "]}}", "too many clauses"),
                Arguments.of(
                        "{'dis_max':{'queries':[" + list(1_100, "{'term':{'text':'%d'}}") + "]}}", "too many clauses"),
                Arguments.of("{'match':{'text':'" + list(1_100, "w%d ") + "'}}", "too many clauses"),
                Arguments.of("{'match_phrase':{'text':'" + "a ".repeat(600_000) + "'}}", "characters"),
                Arguments.of("{'terms':{'price':[" + list(65_537, "%d") + "]}}", "65536"),
                Arguments.of("{'regexp':{'team':'((a{999}){999}){999}'}}", "too complex"),
                Arguments.of("{'regexp':{'team':'[ab]*a[ab]{40}'}}", "too complex"),
                Arguments.of("{'wildcard':{'team':'*a" + "?".repeat(40) + "'}}", "too complex"),
                Arguments.of("{'query_string':{'query':'" + "(".repeat(20_000) + "'}}", "levels deep"),
                Arguments.of("{'simple_query_string':{'query':'" + list(300, "a%d + b | ") + "'}}", "levels deep"),
                Arguments.of("{'regexp':{'team':'" + "(".repeat(999) + "'}}", "too complex"),
                Arguments.of("{'regexp':{'team':'(a?){1200}'}}", "too complex"),
                Arguments.of(nest(2, "{'bool':{'must':%s,'boost':1e19}}"), "boosts multiply"),
                Arguments.of("{'query_string':{'query':'(a^100000)^100000'}}", "boosts multiply"),
                Arguments.of(topChildren.formatted("'factor':0"), "[factor]"),
                Arguments.of(topChildren.formatted("'incremental_factor':2000000000"), "[incremental_factor]"),
                Arguments.of(topChildren.formatted("'score':'min'"), "max, sum or avg"));
    }

    @ParameterizedTest(name = "{index}: {1}")
    @MethodSource("extremes")
    void refusesWhatIsPastALimit(String query, String reason) {
        Rest.Answer answer = REST.call("POST", "/" + INDEX + "/_search", json("{'query':" + query + "}"));

        assertThat(answer.status()).as(answer.text()).isEqualTo(400);
        assertThat(answer.reason()).contains(reason);
    }

    @Test
    void answersAtTheLimitOfDepth() {
        assertThat(Rest.ids(search(INDEX, nest(39, "{'bool':{'must':%s}}")))).hasSize(4);
    }

    @Test
    void innerHitsOfOneHitNeedDifferentNames() {
        String join = "{'has_child':{'type':'offer','query':" + ALL + ",'inner_hits':{%s}}}";
        String both = "{'bool':{'should':[" + join + "," + join + "]}}";

        Rest.Answer clash =
                REST.call("POST", "/" + INDEX + "/_search", json("{'query':" + both.formatted("", "") + "}"));
        JsonNode named = search(INDEX, both.formatted("", "'name':'other'"));

        assertThat(clash.reason()).contains("already contains an entry for key [offer]");
        assertThat(named.at("/hits/hits/0/inner_hits").fieldNames())
                .toIterable()
                .containsExactlyInAnyOrder("offer", "other");
    }

    @Test
    void nestedInnerHitsStandInsideThoseOfAJoin() {
        JsonNode answer = search(INDEX, """
                {'has_child':{'type':'offer','inner_hits':{},'query':
                  {'nested':{'path':'parts','query':{'match_all':{}},'inner_hits':{}}}}}""");

        assertThat(Rest.ids(answer)).containsExactly("s1");
        assertThat(answer.at("/hits/hits/0/inner_hits/offer/hits/hits/0/inner_hits/parts/hits/hits/0/_source/name")
                        .asText())
                .isEqualTo("b");
    }

    @ParameterizedTest
    @CsvSource({"false, 2", "true, 1"})
    void anAliasCanFilterTheFarSideOfAJoin(boolean filterJoins, int shops) {
        String alias = EmbeddedCluster.uniqueName("red");
        REST.ok(
                "POST",
                "/_aliases",
                json(
                        "{'actions':[{'add':{'index':'%s','alias':'%s','filter':{'term':{'team':'red'}},'filter_joins':%s}}]}"
                                .formatted(INDEX, alias, filterJoins)));

        assertThat(Rest.ids(search(alias, "{'has_child':{'type':'offer','query':" + ALL + "}}")))
                .hasSize(shops);
    }

    @Test
    void aSeedRepeatsItsRandomScores() {
        UnaryOperator<String> hitsWith =
                seed -> search(INDEX, "{'function_score':{'random_score':{'seed':" + seed + "}}}")
                        .at("/hits/hits")
                        .toString();

        assertThat(hitsWith.apply("1")).isEqualTo(hitsWith.apply("1")).isNotEqualTo(hitsWith.apply("2"));
    }

    @Test
    void packedTermsOfSeveralBatchesAllMatch() {
        TermsPacker keys = new TermsPacker();
        IntStream.range(6, 40_000).forEach(key -> keys.add(Integer.toString(key)));
        TermsQuery.Builder terms = TermsQuery.newBuilder().setField("price").setPacked(keys.finish());

        assertThat(search(Query.newBuilder().setTerms(terms)).getHits().getHitsList())
                .extracting(Hit::getId)
                .containsExactlyInAnyOrder("s2", "o2");
    }

    @Test
    void aKindFromALaterVersionDoesNotMatchEverything() {
        UnknownFieldSet later = UnknownFieldSet.newBuilder()
                .mergeLengthDelimitedField(99, ByteString.EMPTY)
                .build();

        assertThatThrownBy(() -> search(Query.newBuilder().setUnknownFields(later)))
                .isInstanceOf(StatusRuntimeException.class)
                .hasMessageContaining("does not support");
    }

    private static SearchResponse search(Query.Builder query) {
        SearchRequest.Builder request = SearchRequest.newBuilder().setQuery(query);
        request.getTargetBuilder().getIndicesBuilder().addNames(INDEX);
        return SearchGrpc.newBlockingStub(EmbeddedCluster.lone().grpc()).search(request.build());
    }

    private static JsonNode search(String index, String query) {
        return REST.search(index, json("{'query':" + query + "}"));
    }

    private static String nest(int levels, String around) {
        return levels == 0 ? ALL : around.formatted(nest(levels - 1, around));
    }

    private static String list(int count, String item) {
        return IntStream.range(0, count).mapToObj(item::formatted).collect(Collectors.joining(","));
    }

    private static String json(String text) {
        return text.replace('\'', '"');
    }
}
