package dev.kindred.schema.analysis;

import com.google.common.base.Enums;
import com.google.common.base.Splitter;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.CharFilterDefinition;
import dev.kindred.proto.v1.TokenFilterDefinition;
import dev.kindred.schema.values.Values;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the small languages inside a definition. Checking and building both use it, so they cannot disagree. */
public final class RuleSyntax {
    private static final String ARROW = "=>";
    private static final Splitter COMMAS = Splitter.onPattern("(?<!\\\\),").trimResults();
    private static final Pattern ESCAPE = Pattern.compile("\\\\(u\\p{XDigit}{4}|.)", Pattern.DOTALL);

    /** Each phrase of {@code from} becomes all those of {@code to}. */
    public record Synonym(List<String> from, List<String> to) {}

    private RuleSyntax() {}

    public static List<Synonym> synonyms(TokenFilterDefinition.Synonyms options) {
        List<Synonym> synonyms = new ArrayList<>();
        for (String rule : options.getSynonymsList()) {
            if (rule.isBlank() || rule.startsWith("#")) {
                continue;
            }
            String[] sides = rule.split(ARROW, -1);
            List<String> from = phrases(sides[0]);
            List<String> to = phrases(sides[sides.length - 1]);
            if (sides.length <= 2 && !from.isEmpty() && !to.isEmpty()) {
                boolean toFirst = sides.length == 1 && options.hasExpand() && !options.getExpand();
                synonyms.add(new Synonym(from, toFirst ? to.subList(0, 1) : to));
            } else if (!options.getLenient()) {
                throw malformed(rule, "A, B, C or A, B => C");
            }
        }
        return synonyms;
    }

    /** The replacement of each text. */
    public static Map<String, String> replacements(CharFilterDefinition.Replacements options) {
        Map<String, String> replacements = new LinkedHashMap<>();
        for (String rule : options.getMappingsList()) {
            int arrow = rule.lastIndexOf(ARROW);
            String from = unescape(rule.substring(0, Math.max(arrow, 0)).trim());
            if (from.isEmpty()) {
                throw malformed(rule, "FROM => TO");
            }
            if (replacements.put(
                            from,
                            unescape(rule.substring(arrow + ARROW.length()).trim()))
                    != null) {
                throw KindredException.illegalArgument(Values.quote(from) + " is mapped twice");
            }
        }
        return replacements;
    }

    /** The stem of each word. */
    public static Map<String, String> stems(TokenFilterDefinition.StemmerOverride options) {
        Map<String, String> stems = new LinkedHashMap<>();
        for (String rule : options.getRulesList()) {
            String[] sides = rule.split(ARROW, -1);
            if (sides.length != 2 || sides[0].isBlank() || sides[1].isBlank()) {
                throw malformed(rule, "WORD, WORD => STEM");
            }
            phrases(sides[0]).forEach(word -> stems.putIfAbsent(word, sides[1].trim()));
        }
        return stems;
    }

    /** How a word delimiter may treat a character. */
    public enum CharacterType {
        LOWER,
        UPPER,
        ALPHA,
        DIGIT,
        ALPHANUM,
        SUBWORD_DELIM
    }

    /** The type of each character that a {@code type_table} lists. */
    public static Map<Character, CharacterType> characterTypes(TokenFilterDefinition.WordDelimiter options) {
        Map<Character, CharacterType> types = new LinkedHashMap<>();
        for (String rule : options.getTypeTableList()) {
            if (rule.startsWith("#")) {
                continue;
            }
            int arrow = rule.lastIndexOf(ARROW);
            String character = unescape(rule.substring(0, Math.max(arrow, 0)).trim());
            CharacterType type = Optional.of(rule)
                    .filter(text -> character.length() == 1)
                    .flatMap(text -> constant(
                            CharacterType.class,
                            text.substring(arrow + ARROW.length()).trim()))
                    .orElseThrow(() -> malformed(rule, "CHARACTER => one of " + List.of(CharacterType.values())));
            types.put(character.charAt(0), type);
        }
        return types;
    }

    static String unescape(String text) {
        return ESCAPE.matcher(text).replaceAll(escape -> {
            String code = escape.group(1);
            return Matcher.quoteReplacement(
                    switch (code) {
                        case "n" -> "\n";
                        case "t" -> "\t";
                        case "r" -> "\r";
                        case "b" -> "\b";
                        case "f" -> "\f";
                        default ->
                            code.length() > 2 ? Character.toString(Integer.parseInt(code.substring(1), 16)) : code;
                    });
        });
    }

    static <E extends Enum<E>> Optional<E> constant(Class<E> type, String name) {
        return Enums.getIfPresent(type, name.toUpperCase(Locale.ROOT)).toJavaUtil();
    }

    private static List<String> phrases(String side) {
        return COMMAS.splitToStream(side)
                .filter(phrase -> !phrase.isEmpty())
                .map(RuleSyntax::unescape)
                .toList();
    }

    private static KindredException malformed(String rule, String form) {
        return KindredException.illegalArgument("the rule " + Values.quote(rule) + " is not of the form " + form);
    }
}
