package dev.kindred.rest.query;

import com.google.common.base.CaseFormat;
import com.google.common.base.Splitter;
import dev.kindred.rest.json.JsonValue;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/** Spells the constants of query.proto's enums as JSON does: {@code SORT_MODE_MAX} is {@code max}. */
final class EnumWords {
    private EnumWords() {}

    /** The words for an enum's constants, without the one that only stands for "not given". */
    static <E extends Enum<E>> Map<String, E> of(Class<E> type) {
        return of(type, Map.of());
    }

    static <E extends Enum<E>> Map<String, E> of(Class<E> type, Map<String, E> synonyms) {
        Map<String, E> words = new HashMap<>(synonyms);
        for (E constant : type.getEnumConstants()) {
            if (!constant.name().equals("UNRECOGNIZED") && !constant.name().endsWith("_DEFAULT")) {
                words.put(word(type.getSimpleName(), constant.name()), constant);
            }
        }
        return Map.copyOf(words);
    }

    static String word(String enumName, String constantName) {
        String prefix = CaseFormat.UPPER_CAMEL.to(CaseFormat.UPPER_UNDERSCORE, enumName) + "_";
        return constantName.substring(prefix.length()).toLowerCase(Locale.ROOT);
    }

    /** Reads flags that are written as {@code A|B}. */
    static <E> List<E> readFlags(JsonValue value, Map<String, E> words) {
        List<E> flags = new ArrayList<>();
        for (String word : Splitter.on('|').trimResults().omitEmptyStrings().split(value.asString())) {
            flags.add(JsonValue.ofText(word, value.path()).asChoice(words));
        }
        return flags;
    }

    /** Reads flags that are written as the sum of their bits, as the official Java clients write them. */
    static <E> List<E> readBits(JsonValue value, Map<Integer, E> flagsByBit, E none) {
        int bits = value.asInt();
        List<E> flags = new ArrayList<>(List.of(none));
        new TreeMap<>(flagsByBit).forEach((bit, flag) -> {
            if ((bits & bit) != 0) {
                flags.add(flag);
            }
        });
        return flags;
    }
}
