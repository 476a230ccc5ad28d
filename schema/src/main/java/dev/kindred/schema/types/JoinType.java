package dev.kindred.schema.types;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.proto.v1.FieldType;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.values.ValueFormat;
import java.util.Optional;

/** A document's relation and its parent's id. They decide its shard, so the source walker reads them itself. */
public final class JoinType extends DataType {
    private static final TypeOptions OPTIONS = TypeOptions.NONE
            .withFixed("extensible")
            .withChangeable("relations", "on_delete", "allowed_fields", "eager_global_ordinals", "meta")
            .withDefaults(field -> field.setExtensible(false).setEagerGlobalOrdinals(true));

    JoinType() {
        super(FieldType.FIELD_TYPE_JOIN, ValueKind.STRING, OPTIONS);
    }

    @Override
    public boolean holdsValues() {
        return false;
    }

    @Override
    public void readText(String text, ValueSink sink) {
        throw new IllegalStateException("a join value is read as a whole");
    }

    @Override
    public Optional<Value> show(JsonNode value, ValueFormat format) {
        return super.show(value.isObject() ? value.path("name") : value, format);
    }
}
