package dev.kindred.engine.fetch;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.FieldType;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.mapping.IndexSchema;
import dev.kindred.schema.mapping.MappedField;
import dev.kindred.schema.values.IpAddresses;
import dev.kindred.schema.values.ValueFormat;
import dev.kindred.schema.values.Values;
import java.io.IOException;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** A field that hits list: its values are read from the source, and shown as the mapping reads them. */
record SourceField(MappedField field, String sourcePath, ValueFormat format) {
    static SourceField of(IndexSchema schema, MappedField field, String pattern) {
        return new SourceField(field, schema.sourcePathOf(field), field.format(pattern, ZoneOffset.UTC));
    }

    List<Value> valuesOf(FetchedDocument document) throws IOException {
        List<Value> values = new ArrayList<>();
        for (JsonNode node : document.valuesAt(sourcePath)) {
            JsonNode scalar = field.type() == FieldType.FIELD_TYPE_JOIN && node.isObject() ? node.path("name") : node;
            if (scalar.isValueNode()) {
                shown(scalar.asText()).ifPresent(values::add);
            }
        }
        return values;
    }

    /** Empty for a value that was not indexed, because it is malformed or too long. */
    private Optional<Value> shown(String text) {
        if (field.definition().hasIgnoreAbove()
                && text.length() > field.definition().getIgnoreAbove()) {
            return Optional.empty();
        }
        try {
            return Optional.of(
                    switch (field.type()) {
                        case FIELD_TYPE_TEXT, FIELD_TYPE_KEYWORD, FIELD_TYPE_JOIN, FIELD_TYPE_BINARY -> Values.of(text);
                        case FIELD_TYPE_IP -> Values.of(IpAddresses.format(IpAddresses.parse(text)));
                        case FIELD_TYPE_BOOLEAN -> Values.of(Values.parseBoolean(text));
                        case FIELD_TYPE_DATE ->
                            Values.of(format.format(field.dateFormat().parse(text)));
                        default ->
                            format.display(field.codec().toValue(field.codec().encodeChecked(text, true)));
                    });
        } catch (KindredException malformed) {
            return Optional.empty();
        }
    }
}
