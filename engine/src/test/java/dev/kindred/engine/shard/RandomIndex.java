package dev.kindred.engine.shard;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.FieldDescriptor;
import dev.kindred.engine.documents.RandomAnalyzers;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.ShardWrite;
import dev.kindred.proto.v1.Analysis;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.FieldType;
import dev.kindred.proto.v1.IndexSettings;
import dev.kindred.proto.v1.Mapping;
import dev.kindred.routing.catalog.IndexMetadata;
import dev.kindred.schema.analysis.Language;
import dev.kindred.schema.mapping.IndexSchema;
import dev.kindred.schema.values.Values;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A random mapping that the checks accept, and writes to it that no coordinator has checked. */
final class RandomIndex {
    private static final List<String> NAMES = List.of("a", "b", "c", "d");
    private static final List<String> ODD_NAMES = List.of(
            "a.b", "b.c.a", "", ".", "a.", " ", "_id", "_source", "\\ud800", "\\u0000", "name", "parent", "kin");
    private static final List<String> FORMATS = List.of(
            "epoch_second",
            "date_optional_time||epoch_millis",
            "week_date",
            "basic_date_time",
            "uuuu-MM-dd HH:mm[ z]",
            "YYYY-ww",
            "yyyy-QQQ",
            "g",
            "N",
            "uuuu-DDD VV",
            "h B",
            "d MMM uuuu OOOO");
    private static final List<String> LITERALS = List.of(
            "null",
            "true",
            "0",
            "-1",
            "1.5",
            "300",
            "1e400",
            "-0.0",
            "1e2147483648",
            "1e-2147483647",
            "100e2147483647",
            "9223372036854775807",
            "-9223372036854775809",
            "9".repeat(1001),
            "0." + "0".repeat(900) + "1",
            "{}",
            "[]");
    private static final List<String> TEXTS = List.of(
            "",
            " ",
            "farm",
            "true",
            "NaN",
            "Infinity",
            "1e999999999",
            ".e1",
            "٣",
            "::1",
            "1.2.3.٤",
            "::ffff:1:2%1",
            "QQ==",
            "2024-02-30",
            "2024-01-01T00:00+25:00",
            "+999999999-12-31T23:59:59-18:00",
            "2020-W54-9",
            "2024-Q4",
            "2024-03-10 02:30 PST",
            "2024-03-10 02:30 UTC+99:00",
            "2024-366 Europe/Oslo",
            "9223372036854775807",
            "3 at night",
            "1 Jan 2020 GMT+19:00",
            "+999999999-53",
            "The Wi-Fi500's <b>l'été</b> a/b/c 中文字 ｶﾞ ß 😀 a1 the",
            "<a href='",
            "&#xD800;&#1114112;",
            "\\ud800",
            "\\udc00\\ud800 x",
            "\\u0000",
            "İǅΐ ﬃ ȺȺ",
            "wi fi a a a",
            "ภาษาไทย");
    private static final List<String> LONG_TEXTS = List.of("x".repeat(33_000), "Ⱥ".repeat(16_000), "a/".repeat(300));

    private final Random random;
    private final Analysis analysis;
    private final boolean typed;
    private final IndexMetadata metadata;

    RandomIndex(Random random) {
        this.random = random;
        this.analysis = new RandomAnalyzers(random).next();
        this.typed = random.nextInt(4) == 0;
        this.metadata = IndexMetadata.standalone(
                "random",
                IndexSettings.newBuilder()
                        .setRefreshIntervalMillis(-1)
                        .setAnalysis(analysis)
                        .build(),
                mapping());
    }

    IndexMetadata metadata() {
        return metadata;
    }

    ShardWrite write() {
        String id = "d" + random.nextInt(8);
        ByteString source = source();
        ShardWrite.Builder write = Farms.delete(id).toBuilder();
        switch (random.nextInt(10)) {
            case 0 -> {}
            case 1, 2, 3 -> write.getUpdateBuilder().setDoc(source).setDocAsUpsert(random.nextBoolean());
            default -> write.getIndexBuilder().setSource(source);
        }
        if (typed && random.nextBoolean()) {
            return write.setType("crop").setParent("d" + random.nextInt(8)).build();
        }
        return write.setType(typed ? "farm" : "").build();
    }

    private Mapping mapping() {
        Mapping.Builder mapping = Mapping.newBuilder();
        do {
            NAMES.forEach(name -> mapping.putProperties(name, field(0)));
        } while (!isAccepted(mapping.build()));
        if (typed) {
            return Mapping.newBuilder()
                    .putTypes("farm", mapping.build())
                    .putTypes(
                            "crop",
                            mapping.removeProperties("d").setParentType("farm").build())
                    .build();
        }
        return mapping.putProperties("kin", Farms.INDEX.schema().mapping().getPropertiesOrThrow("kin"))
                .build();
    }

    private boolean isAccepted(Mapping mapping) {
        try {
            return IndexSchema.of(mapping, analysis).fieldCount() > 0;
        } catch (KindredException refused) {
            return false;
        }
    }

    /** Tries options one at a time, and keeps those that the type has. */
    private FieldMapping field(int depth) {
        FieldType type = switch (random.nextInt(depth < 2 ? 6 : 5)) {
            case 0, 1 -> FieldType.FIELD_TYPE_TEXT;
            case 2 -> pick(List.of(FieldType.FIELD_TYPE_KEYWORD, FieldType.FIELD_TYPE_DATE));
            case 3, 4 ->
                pick(Arrays.stream(FieldType.values())
                        .filter(one -> one != FieldType.UNRECOGNIZED && one != FieldType.FIELD_TYPE_JOIN)
                        .toList());
            default -> FieldType.FIELD_TYPE_NESTED;
        };
        FieldMapping field = FieldMapping.newBuilder().setType(type).build();
        if (type == FieldType.FIELD_TYPE_SCALED_FLOAT) {
            field = field.toBuilder()
                    .setScalingFactor(pick(List.of(1e-300, 100.0, 1e300)))
                    .build();
        }
        for (FieldDescriptor option : FieldMapping.getDescriptor().getFields()) {
            FieldMapping.Builder tried = field.toBuilder();
            if (random.nextBoolean()
                    && set(tried, option, depth)
                    && isAccepted(Mapping.newBuilder()
                            .putProperties("x", tried.build())
                            .build())) {
                field = tried.build();
            }
        }
        return field;
    }

    private boolean set(FieldMapping.Builder field, FieldDescriptor option, int depth) {
        switch (option.getName()) {
            case "analyzer" ->
                field.setAnalyzer(
                        random.nextInt(3) > 0
                                ? "random"
                                : pick(List.of(Language.values())).name().toLowerCase(Locale.ROOT));
            case "normalizer" -> field.setNormalizer("lowercase");
            case "format" -> field.setFormat(pick(FORMATS));
            case "null_value" -> field.setNullValue(Values.of(pick(TEXTS)));
            case "position_increment_gap" -> field.setPositionIncrementGap(pick(List.of(0, 1_000_000)));
            case "copy_to" ->
                field.addAllCopyTo(
                        random.nextBoolean() ? List.of() : List.of(pick(NAMES) + pick(List.of("", "", ".a"))));
            case "fields" -> field.putAllFields(depth < 2 && random.nextBoolean() ? Map.of("b", field(2)) : Map.of());
            case "properties" -> {
                if (depth < 2 && field.getType() == FieldType.FIELD_TYPE_NESTED) {
                    field.putProperties("a", field(depth + 1)).putProperties("b", field(depth + 1));
                }
            }
            default -> {
                if (option.getJavaType() != FieldDescriptor.JavaType.BOOLEAN) {
                    return false;
                }
                field.setField(option, random.nextBoolean());
            }
        }
        return true;
    }

    private ByteString source() {
        byte[] json = object(0).getBytes(UTF_8);
        if (random.nextInt(12) == 0) {
            json[random.nextInt(json.length)] =
                    (byte) pick(List.of(0, 0xff, 0xed, 0x22, 0x5b, 0x7d, 0x2f)).intValue();
        }
        return ByteString.copyFrom(json, 0, random.nextInt(30) == 0 ? random.nextInt(json.length) : json.length);
    }

    private String object(int depth) {
        return Stream.generate(() -> "\"" + pick(random.nextInt(8) == 0 ? ODD_NAMES : NAMES) + "\":" + value(depth + 1))
                .limit(1 + random.nextInt(2))
                .collect(Collectors.joining(",", "{", "}"));
    }

    private String value(int depth) {
        return switch (random.nextInt(depth < 4 ? 10 : 7)) {
            case 0, 1 -> pick(LITERALS);
            case 2, 3, 4, 5 -> "\"" + pick(random.nextInt(60) == 0 ? LONG_TEXTS : TEXTS) + "\"";
            case 6 -> "\"" + pick(TEXTS) + pick(TEXTS) + "\"";
            case 7 -> "[" + value(depth + 1) + "," + value(depth + 1) + "]";
            default -> object(depth);
        };
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
