package dev.kindred.schema.types;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.geo.GeoPointReader;
import dev.kindred.proto.names.FieldTypes;
import dev.kindred.proto.v1.FieldType;
import dev.kindred.schema.values.DateFormat;
import dev.kindred.schema.values.NumberCodec;
import java.util.EnumSet;
import java.util.Optional;

/** Every type of field, with its default options. */
public final class DataTypes {
    private static final ImmutableMap<FieldType, DataType> BY_ID =
            Maps.toMap(EnumSet.complementOf(EnumSet.of(FieldType.UNRECOGNIZED)), DataTypes::create);

    public static final DataType KEYWORD = of(FieldType.FIELD_TYPE_KEYWORD);
    public static final DataType LONG = of(FieldType.FIELD_TYPE_LONG);
    public static final DataType DOUBLE = of(FieldType.FIELD_TYPE_DOUBLE);
    public static final DateType DATE = (DateType) of(FieldType.FIELD_TYPE_DATE);

    private DataTypes() {}

    /** Refuses a type that this version does not know. */
    public static DataType of(FieldType id) {
        DataType type = BY_ID.get(id);
        return type == null ? create(id) : type;
    }

    /** The type with a name in JSON, such as {@code half_float}. */
    public static Optional<DataType> named(String name) {
        return FieldTypes.named(name).map(DataTypes::of);
    }

    private static DataType create(FieldType id) {
        return switch (id) {
            case FIELD_TYPE_OBJECT -> StructuralType.object();
            case FIELD_TYPE_NESTED -> StructuralType.nested();
            case FIELD_TYPE_ALIAS -> StructuralType.alias();
            case FIELD_TYPE_JOIN -> new JoinType();
            case FIELD_TYPE_TEXT -> new TextType();
            case FIELD_TYPE_KEYWORD -> new KeywordType();
            case FIELD_TYPE_LONG -> new NumberType(id, NumberCodec.LONG);
            case FIELD_TYPE_INTEGER -> new NumberType(id, NumberCodec.INTEGER);
            case FIELD_TYPE_SHORT -> new NumberType(id, NumberCodec.SHORT);
            case FIELD_TYPE_BYTE -> new NumberType(id, NumberCodec.BYTE);
            case FIELD_TYPE_DOUBLE -> new NumberType(id, NumberCodec.DOUBLE);
            case FIELD_TYPE_FLOAT -> new NumberType(id, NumberCodec.FLOAT);
            case FIELD_TYPE_HALF_FLOAT -> new NumberType(id, NumberCodec.HALF_FLOAT);
            case FIELD_TYPE_SCALED_FLOAT -> new NumberType(id, NumberCodec.scaled(1));
            case FIELD_TYPE_BOOLEAN -> new BooleanType();
            case FIELD_TYPE_DATE -> new DateType(id, DateFormat.DEFAULT);
            case FIELD_TYPE_DATE_NANOS -> new DateNanosType(DateFormat.DEFAULT);
            case FIELD_TYPE_IP -> new IpType();
            case FIELD_TYPE_CONSTANT_KEYWORD -> new ConstantKeywordType("");
            case FIELD_TYPE_MATCH_ONLY_TEXT -> new MatchOnlyTextType();
            case FIELD_TYPE_WILDCARD -> KeywordType.wildcard();
            case FIELD_TYPE_SEARCH_AS_YOU_TYPE -> new SearchAsYouTypeType();
            case FIELD_TYPE_FLAT_OBJECT -> new FlatObjectType();
            case FIELD_TYPE_UNSIGNED_LONG -> new NumberType(id, NumberCodec.UNSIGNED_LONG);
            case FIELD_TYPE_INTEGER_RANGE -> new RangeType(id, create(FieldType.FIELD_TYPE_INTEGER));
            case FIELD_TYPE_LONG_RANGE -> new RangeType(id, create(FieldType.FIELD_TYPE_LONG));
            case FIELD_TYPE_FLOAT_RANGE -> new RangeType(id, create(FieldType.FIELD_TYPE_FLOAT));
            case FIELD_TYPE_DOUBLE_RANGE -> new RangeType(id, create(FieldType.FIELD_TYPE_DOUBLE));
            case FIELD_TYPE_DATE_RANGE -> new RangeType(id, create(FieldType.FIELD_TYPE_DATE));
            case FIELD_TYPE_IP_RANGE -> new RangeType(id, create(FieldType.FIELD_TYPE_IP));
            case FIELD_TYPE_GEO_POINT -> new GeoPointType(GeoPointReader.LENIENT, false);
            case FIELD_TYPE_BINARY -> new BinaryType();
            case UNRECOGNIZED -> throw KindredException.unsupported("a field type from a newer version");
        };
    }
}
