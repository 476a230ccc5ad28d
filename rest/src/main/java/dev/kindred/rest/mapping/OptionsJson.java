package dev.kindred.rest.mapping;

import com.fasterxml.jackson.core.JsonGenerator;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import com.google.protobuf.MessageOrBuilder;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonValue;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Reads and writes the plain options of a message, whose keys in JSON are the names of their fields. */
final class OptionsJson {
    private OptionsJson() {}

    /** Reads the strings, numbers, booleans and lists of strings, except those that the caller reads itself. */
    static void read(JsonObject json, Message.Builder options, Set<String> except) {
        for (FieldDescriptor option : options.getDescriptorForType().getFields()) {
            if (isPlain(option) && !except.contains(option.getName())) {
                json.optional(option.getName()).ifPresent(value -> options.setField(option, valueOf(option, value)));
            }
        }
    }

    static void write(JsonGenerator json, MessageOrBuilder options, Set<String> except) throws IOException {
        for (Map.Entry<FieldDescriptor, Object> option : options.getAllFields().entrySet()) {
            if (isPlain(option.getKey()) && !except.contains(option.getKey().getName())) {
                json.writeFieldName(option.getKey().getName());
                writeValue(json, option.getValue());
            }
        }
    }

    static void writeObject(JsonGenerator json, MessageOrBuilder options) throws IOException {
        json.writeStartObject();
        write(json, options, Set.of());
        json.writeEndObject();
    }

    static void writeValue(JsonGenerator json, Object value) throws IOException {
        switch (value) {
            case Boolean flag -> json.writeBoolean(flag);
            case Integer number -> json.writeNumber(number);
            case Double number -> json.writeNumber(number);
            case List<?> items -> json.writeArray(items.toArray(String[]::new), 0, items.size());
            default -> json.writeString(value.toString());
        }
    }

    private static boolean isPlain(FieldDescriptor option) {
        return option.getJavaType() != FieldDescriptor.JavaType.MESSAGE
                && option.getJavaType() != FieldDescriptor.JavaType.ENUM;
    }

    private static Object valueOf(FieldDescriptor option, JsonValue value) {
        if (option.isRepeated()) {
            return value.asStrings();
        }
        return switch (option.getJavaType()) {
            case BOOLEAN -> value.asBoolean();
            case INT -> value.asInt();
            case DOUBLE -> value.asDouble();
            default -> value.asString();
        };
    }
}
