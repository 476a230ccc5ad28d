package dev.kindred.routing.state;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.proto.v1.FieldType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class FeatureTest {
    @Test
    void everyFeatureIsOfALaterLevelThatThisBinarySupports() {
        assertThat(Feature.values())
                .allSatisfy(feature ->
                        assertThat(feature.level()).isBetween(FeatureLevels.INITIAL + 1, FeatureLevels.LATEST));
    }

    /** The join field is the last type of the first release. */
    @ParameterizedTest
    @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "UNRECOGNIZED")
    void everyNewerFieldTypeIsAFeature(FieldType type) {
        assertThat(Feature.of(type).isPresent()).isEqualTo(type.getNumber() > FieldType.FIELD_TYPE_JOIN_VALUE);
    }
}
