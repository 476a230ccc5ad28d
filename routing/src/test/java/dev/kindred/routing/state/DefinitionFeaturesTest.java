package dev.kindred.routing.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.TextFormat;
import dev.kindred.proto.internal.CatalogChange;
import dev.kindred.routing.catalog.Catalog;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DefinitionFeaturesTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "settings {codec: 'zlib'}",
                "settings {hidden: true}",
                "aliases {name: 'a' is_hidden: true}",
                "mapping {source {omit: true}}",
                "settings {default_fields: 'a'}",
                "mapping {properties {key: 'f' value {type: FIELD_TYPE_BINARY doc_values: true}}}",
                "settings {analysis {token_filters {key: 'f' value {fingerprint {}}}}}",
                "settings {analysis {token_filters {key: 'f' value {stemmer {language: 'latvian'}}}}}",
                "settings {analysis {normalizers {key: 'n' value {filter: 'hindi_normalization'}}}}",
                "mapping {properties {key: 'f' value {type: FIELD_TYPE_TEXT analyzer: 'fingerprint'}}}",
                "mapping {properties {key: 'o' value {properties {key: 'f' value {type: FIELD_TYPE_TEXT index_phrases: true}}}}}"
            })
    void aLaterOptionWaitsForItsLevel(String definition) throws TextFormat.ParseException {
        CatalogChange change = create(definition);

        assertThatThrownBy(() -> DefinitionFeatures.fit(change, FeatureLevels.INITIAL))
                .hasMessageContaining("needs feature level 2");
        assertThatThrownBy(() ->
                        MappingFeatures.checkChange(Catalog.EMPTY, Catalog.EMPTY.apply(change), FeatureLevels.INITIAL))
                .hasMessageContaining("needs feature level 2");
        assertThat(DefinitionFeatures.fit(change, 2)).isEqualTo(change);
        assertThat(DefinitionFeatures.levelOf(change)).isEqualTo(2);
    }

    @Test
    void theFirstLevelDropsHintsOnceTheyAreChecked() throws TextFormat.ParseException {
        CatalogChange hinted =
                create("settings {number_of_shards: 2 codec: 'default' hints {key: 'max_ngram_diff' value: '3'}}");
        CatalogChange sorted = create("settings {hints {key: 'sort.field' value: 'a'}}");

        assertThat(DefinitionFeatures.fit(hinted, FeatureLevels.INITIAL))
                .isEqualTo(create("settings {number_of_shards: 2}"));
        assertThatThrownBy(() -> DefinitionFeatures.fit(sorted, FeatureLevels.INITIAL))
                .hasMessageContaining("[index.sort.field]");
    }

    private static CatalogChange create(String definition) throws TextFormat.ParseException {
        return TextFormat.parse(
                "create_index {uuid: 'u' request {index: 'new' definition {" + definition + "}}}", CatalogChange.class);
    }
}
