package dev.kindred.schema.types;

import dev.kindred.proto.v1.FieldType;

/** The types that only arrange other fields: objects, nested objects and aliases. */
final class StructuralType extends DataType {
    private static final TypeOptions OF_OBJECTS =
            TypeOptions.NONE.withFixed("enabled").withChangeable("properties", "dynamic");

    private StructuralType(FieldType id, TypeOptions options) {
        super(id, ValueKind.NONE, options);
    }

    static DataType object() {
        return new StructuralType(FieldType.FIELD_TYPE_OBJECT, OF_OBJECTS);
    }

    static DataType nested() {
        return new StructuralType(
                FieldType.FIELD_TYPE_NESTED, OF_OBJECTS.withFixed("include_in_parent", "include_in_root"));
    }

    static DataType alias() {
        return new StructuralType(FieldType.FIELD_TYPE_ALIAS, TypeOptions.NONE.withChangeable("path"));
    }

    @Override
    public boolean holdsValues() {
        return false;
    }

    @Override
    public void readText(String text, ValueSink sink) {
        throw new IllegalStateException("the type [" + name() + "] holds no values");
    }
}
