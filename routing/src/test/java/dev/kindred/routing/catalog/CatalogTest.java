package dev.kindred.routing.catalog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.TextFormat;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.CatalogChange;
import dev.kindred.proto.v1.IndexSelector;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CatalogTest {
    private Catalog catalog = Catalog.EMPTY;

    @Test
    void resolvesNamesPatternsAndExclusions() {
        create("log-1", "aliases {name: 'logs'}");
        create("log-2", "aliases {name: 'logs'}");
        create("other", "");
        assertThat(names()).containsExactly("log-1", "log-2", "other");
        assertThat(names("logs")).containsExactly("log-1", "log-2");
        assertThat(names("*", "-log-2")).containsExactly("log-1", "other");
        assertThat(names("none*")).isEmpty();
        assertThatThrownBy(() -> names("other", "none")).hasMessage("no such index [none]");
    }

    @Test
    void anAliasRestrictsAnIndexOnlyIfEveryWayToItDoes() {
        create("shop", """
                settings {number_of_shards: 5}
                aliases {name: 'a' filter {match_none {}} filter_joins: true search_routing: '1'}
                aliases {name: 'b' filter {match_all {}} search_routing: 'league-7'}""");
        assertThat(resolve("a").getFirst().joinFilter()).isNotNull();
        IndexTarget both = resolve("a", "b").getFirst();
        assertThat(both.filter().getBool().getShouldCount()).isEqualTo(2);
        assertThat(both.joinFilter()).isNull();
        assertThat(both.shards(List.of())).extracting(ShardId::shard).containsExactly(1, 4);
        assertThat(both.shards(List.of("1", "x"))).extracting(ShardId::shard).containsExactly(4);
        assertThat(resolve("a", "shop")).containsExactly(IndexTarget.whole(both.index()));
    }

    @Test
    void anIndexIsSwappedForAnAliasInOneStep() {
        create("shop", "");
        create("shop-2", "");
        apply(
                "update_aliases {actions {indices: 'shop-2' add {name: 'shop'}} actions {indices: 'shop' remove_index {}}}");
        assertThat(catalog.writeTarget("shop").orElseThrow().index().name()).isEqualTo("shop-2");
        assertRefused("delete_indices {indices {names: 'shop'}}", "is an alias");
        assertRefused("update_aliases {actions {indices: 'shop-2' remove {names: 'none'}}}", "missing");
    }

    @Test
    void writesThroughAnAliasNeedOneWriteIndex() {
        create("a", "aliases {name: 'all'}");
        create("b", "aliases {name: 'all'}");
        assertThatThrownBy(() -> catalog.writeTarget("all")).hasMessageContaining("no write index");
        apply("update_aliases {actions {indices: 'b' add {name: 'all' is_write_index: true index_routing: 'r'}}}");
        DocumentTarget target = catalog.writeTarget("all").orElseThrow();
        assertThat(target.index().name()).isEqualTo("b");
        assertThat(target.routing(null)).isEqualTo("r");
        assertThatThrownBy(() -> target.routing("s")).hasMessageContaining("[r]");
        assertRefused(
                "update_aliases {actions {indices: 'a' add {name: 'all' is_write_index: true}}}",
                "more than one write index");
    }

    @Test
    void theBestComposableTemplateWinsAndTheRequestWinsOverIt() {
        apply(
                "put_template {template {name: 'old' kind: TEMPLATE_KIND_LEGACY index_patterns: '*' definition {settings {max_result_window: 7}}}}");
        apply(
                "put_template {template {name: 'part' kind: TEMPLATE_KIND_COMPONENT definition {settings {number_of_shards: 4 number_of_replicas: 0}}}}");
        apply(
                "put_template {template {name: 'low' index_patterns: 'log*' definition {settings {number_of_shards: 2}}}}");
        apply(
                "put_template {template {name: 'high' index_patterns: 'log-*' priority: 1 composed_of: 'part' definition {aliases {name: '{index}-all'}}}}");
        create("log-1", "settings {number_of_replicas: 2}");
        create("shop", "");

        IndexMetadata log = catalog.readTarget("log-1-all").index();
        assertThat(log.shardCount()).isEqualTo(4);
        assertThat(log.replicas()).hasValue(2);
        assertThat(log.maxResultWindow()).isEqualTo(10_000);
        assertThat(catalog.readTarget("shop").index().maxResultWindow()).isEqualTo(7);
        assertRefused("put_template {template {name: 'clash' index_patterns: '*-1'}}", "same priority");
        assertRefused(
                "delete_template {kind: TEMPLATE_KIND_COMPONENT name: 'part'}", "needs the component template [part]");
    }

    @Test
    void onlySomeSettingsChangeAndOnlyAChangeRaisesTheVersion() {
        create("shop", "settings {refresh_interval_millis: -1}");
        for (int i = 0; i < 2; i++) {
            apply("update_settings {settings {number_of_replicas: 1} reset: 'refresh_interval_millis'}");
        }
        IndexMetadata shop = catalog.readTarget("shop").index();
        assertThat(shop.refreshInterval()).hasValue(Duration.ofSeconds(1));
        assertThat(shop.version()).isEqualTo(2);
        assertThat(Catalog.of(catalog.toRecord(), catalog).byUuid(shop.uuid())).isSameAs(shop);
        assertRefused("update_settings {settings {number_of_shards: 2}}", "is fixed");
        assertRefused("update_settings {settings {number_of_replicas: -1}}", "must be from 0");
    }

    @Test
    void theFieldLimitHoldsForDynamicFields() {
        create(
                "shop",
                "settings {total_fields_limit: 1} mapping {properties {key: 'a' value {type: FIELD_TYPE_LONG}}}");
        assertRefused(
                "add_dynamic_fields {index_uuid: 'uuid-shop' mapping {properties {key: 'b' value {type: FIELD_TYPE_LONG}}}}",
                "more than 1 fields");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "..", "Shop", "_shop", "a/b", "a b", "a,b", "a*", "a\\nb"})
    void refusesBadIndexNames(String name) {
        assertRefused("create_index {request {index: '" + name + "'}}", "the index name");
    }

    private void create(String name, String definition) {
        apply("create_index {uuid: 'uuid-" + name + "' request {index: '" + name + "' definition {" + definition
                + "}}}");
    }

    private void apply(String change) {
        try {
            catalog = catalog.apply(TextFormat.parse(change, CatalogChange.class));
        } catch (TextFormat.ParseException e) {
            throw new AssertionError(e);
        }
    }

    private void assertRefused(String change, String says) {
        assertThatThrownBy(() -> apply(change))
                .isInstanceOf(KindredException.class)
                .hasMessageContaining(says);
    }

    private List<IndexTarget> resolve(String... names) {
        return catalog.resolve(
                IndexSelector.newBuilder().addAllNames(List.of(names)).build());
    }

    private List<String> names(String... names) {
        return resolve(names).stream().map(target -> target.index().name()).toList();
    }
}
