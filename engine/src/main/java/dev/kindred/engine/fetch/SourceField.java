package dev.kindred.engine.fetch;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.mapping.IndexSchema;
import dev.kindred.schema.mapping.MappedField;
import dev.kindred.schema.types.DataType;
import dev.kindred.schema.values.ValueFormat;
import dev.kindred.schema.values.Values;
import java.io.IOException;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;

/** A field that hits list: its values are read from the source, and shown as the mapping reads them. */
record SourceField(MappedField field, String sourcePath, ValueFormat format) {
    static SourceField of(IndexSchema schema, MappedField field, String pattern) {
        return new SourceField(field, schema.sourcePathOf(field), field.type().exactFormat(pattern, ZoneOffset.UTC));
    }

    List<Value> valuesOf(FetchedDocument document) throws IOException {
        List<Value> values = new ArrayList<>();
        for (JsonNode node : document.valuesAt(sourcePath, field.type().shape() == DataType.Shape.ANY)) {
            if (!node.isNull()) {
                values.addAll(shown(node));
            } else if (field.definition().hasNullValue()) {
                values.addAll(
                        shown(TextNode.valueOf(Values.toText(field.definition().getNullValue()))));
            }
        }
        return values;
    }

    /** Empty for a value that was not indexed, because it is malformed or too long. */
    private List<Value> shown(JsonNode value) {
        try {
            return field.type().showAll(value, format);
        } catch (KindredException malformed) {
            return List.of();
        }
    }
}
