package dev.kindred.routing.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.TextFormat;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.CatalogChange;
import dev.kindred.routing.catalog.Catalog;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MappingFeaturesTest {
    private static final String NANOS = "{key: 'at' value {type: FIELD_TYPE_DATE_NANOS}}";

    @ParameterizedTest
    @ValueSource(
            strings = {
                "create_index {uuid: 'u' request {index: 'new' definition {mapping {properties NANOS}}}}",
                "create_index {uuid: 'u' request {index: 'new' definition {mapping {types {key: 't' value {properties NANOS}}}}}}",
                "put_mapping {indices {names: 'log'} mapping {properties {key: 'o' value {properties NANOS}}}}",
                "put_mapping {indices {names: 'log'} mapping {properties {key: 'k' value {type: FIELD_TYPE_KEYWORD fields NANOS}}}}",
                "put_mapping {indices {names: 'log'} mapping {dynamic_templates {name: 'd' mapping {type: FIELD_TYPE_DATE_NANOS}}}}",
                "add_dynamic_fields {index_uuid: 'log' mapping {properties NANOS}}",
                "put_template {template {name: 't' index_patterns: 'x*' definition {mapping {properties NANOS}}}}",
                "restore {indices {name: 'new' uuid: 'u' definition {mapping {properties NANOS}}}}",
                "restore {templates {name: 't' index_patterns: 'x*' definition {mapping {properties NANOS}}}}"
            })
    void aNewTypeWaitsForItsLevel(String change) throws TextFormat.ParseException {
        Catalog before = apply(Catalog.EMPTY, "create_index {uuid: 'log' request {index: 'log'}}");
        Catalog after = apply(before, change.replace(" NANOS", " " + NANOS));

        assertThatThrownBy(() -> MappingFeatures.checkChange(before, after, FeatureLevels.INITIAL))
                .isInstanceOf(KindredException.class)
                .hasMessageContaining("the field type [date_nanos] in the ")
                .hasMessageContaining("needs feature level 2, and the cluster runs at 1");
        assertThatCode(() -> MappingFeatures.checkChange(before, after, Feature.DATE_NANOS.level()))
                .doesNotThrowAnyException();
    }

    @Test
    void theFirstTypesNeedNoLevel() throws TextFormat.ParseException {
        Catalog dates = apply(
                Catalog.EMPTY,
                "create_index {uuid: 'u' request {index: 'log' definition {mapping {properties {key: 'at' value {type: FIELD_TYPE_DATE}}}}}}");

        assertThatCode(() -> MappingFeatures.checkChange(Catalog.EMPTY, dates, FeatureLevels.INITIAL))
                .doesNotThrowAnyException();
        assertThat(MappingFeatures.levelOf(dates.byUuid("u").definition().getMapping()))
                .isEqualTo(FeatureLevels.INITIAL);
    }

    private static Catalog apply(Catalog catalog, String change) throws TextFormat.ParseException {
        return catalog.apply(TextFormat.parse(change, CatalogChange.class));
    }
}
