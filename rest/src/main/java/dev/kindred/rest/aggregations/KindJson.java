package dev.kindred.rest.aggregations;

import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonValue;
import java.io.IOException;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * The JSON of one kind of aggregation: how its request is read and its result written.
 *
 * @param typeName what {@code typed_keys} calls a result, by which clients choose its parser
 */
record KindJson(String name, Reader reader, Writer writer, Function<AggregationResult, String> typeName) {
    @FunctionalInterface
    interface Reader {
        /** Sets the kind and its options, and returns whether the result is to be {@linkplain Requested#keyed keyed}. */
        boolean read(JsonValue body, Aggregation.Builder into);
    }

    @FunctionalInterface
    interface Writer {
        /** Writes the fields of a result, whose object is already open. */
        void write(ResultWriter out, Requested request, AggregationResult result) throws IOException;
    }

    /** A kind whose body is an object of options, and whose result has one form. */
    static <M> KindJson of(
            String name, Function<JsonObject, M> read, BiConsumer<Aggregation.Builder, M> set, Writer writer) {
        return keyed(name, read, set, body -> false, writer);
    }

    /** A kind whose request chooses between an object and an array for its buckets or values. */
    static <M> KindJson keyed(
            String name,
            Function<JsonObject, M> read,
            BiConsumer<Aggregation.Builder, M> set,
            Predicate<JsonObject> isKeyed,
            Writer writer) {
        Reader reader = (value, into) -> {
            JsonObject body = value.asObject();
            body.refuse("script");
            set.accept(into, read.apply(body));
            boolean keyed = isKeyed.test(body);
            body.finish();
            return keyed;
        };
        return new KindJson(name, reader, writer, result -> name);
    }

    /** Reads the option {@code keyed}. */
    static Predicate<JsonObject> keyedOr(boolean byDefault) {
        return body -> body.optional("keyed").map(JsonValue::asBoolean).orElse(byDefault);
    }

    /** The same kind, for results that {@code typed_keys} calls by another name than the kind's. */
    KindJson typedAs(Function<AggregationResult, String> other) {
        return new KindJson(name, reader, writer, other);
    }
}
