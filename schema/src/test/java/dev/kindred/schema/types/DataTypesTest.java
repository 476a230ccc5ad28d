package dev.kindred.schema.types;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.Sets;
import com.google.protobuf.Descriptors.FieldDescriptor;
import dev.kindred.proto.names.FieldTypes;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.FieldType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class DataTypesTest {
    @ParameterizedTest
    @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "UNRECOGNIZED")
    void aTypeDeclaresOnlyOptionsThatExist(FieldType id) {
        TypeOptions options = DataTypes.of(id).options();

        assertThat(FieldMapping.getDescriptor().getFields().stream().map(FieldDescriptor::getName))
                .containsAll(Sets.union(options.fixed(), options.changeable()));
        assertThat(Sets.intersection(options.fixed(), options.changeable())).isEmpty();
        assertThat(options.defaults().getAllFields().keySet()).allMatch(option -> options.has(option.getName()));
    }

    @ParameterizedTest
    @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "UNRECOGNIZED")
    void theCapabilitiesThatRestReportsAreThoseOfTheType(FieldType id) {
        DataType type = DataTypes.of(id);
        FieldMapping plain = FieldMapping.newBuilder().setType(id).build();
        boolean join = type instanceof JoinType;

        assertThat(DataTypes.named(type.name())).containsSame(type);
        assertThat(FieldTypes.isIndexed(plain))
                .isEqualTo(join || type.options().defaults().getIndex());
        assertThat(FieldTypes.hasDocValues(plain))
                .isEqualTo(join || type.options().defaults().getDocValues());
    }

    @Test
    void aTypeFromANewerVersionIsRefused() {
        assertThatThrownBy(() -> DataTypes.of(FieldType.UNRECOGNIZED)).hasMessageContaining("newer version");
    }
}
