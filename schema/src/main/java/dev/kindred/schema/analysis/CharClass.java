package dev.kindred.schema.analysis;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.TokenizerDefinition;
import dev.kindred.schema.values.Values;
import java.util.BitSet;
import java.util.EnumSet;
import java.util.Set;
import java.util.function.IntPredicate;

/** The classes of characters that tokenizers keep or split on. */
public enum CharClass implements IntPredicate {
    LETTER,
    DIGIT,
    WHITESPACE,
    PUNCTUATION,
    SYMBOL;

    /** The characters that a gram tokenizer keeps. */
    public static IntPredicate keptBy(TokenizerDefinition.Grams options) {
        IntPredicate kept = codePoint -> options.getTokenCharsCount() == 0;
        for (String name : Set.copyOf(options.getTokenCharsList())) {
            kept = kept.or(
                    name.equals("custom")
                            ? oneOf(options.getCustomTokenChars())
                            : RuleSyntax.constant(CharClass.class, name).orElseThrow(() -> unknown(name)));
        }
        return kept;
    }

    /** The characters that a {@code char_group} tokenizer splits on. */
    public static IntPredicate separatorsOf(TokenizerDefinition.CharGroup options) {
        StringBuilder singles = new StringBuilder();
        Set<CharClass> classes = EnumSet.noneOf(CharClass.class);
        for (String entry : options.getTokenizeOnCharsList()) {
            String text = entry.length() > 1 ? RuleSyntax.unescape(entry) : entry;
            if (text.codePointCount(0, text.length()) == 1) {
                singles.append(text);
            } else {
                classes.add(RuleSyntax.constant(CharClass.class, entry).orElseThrow(() -> unknown(entry)));
            }
        }
        IntPredicate separators = oneOf(singles.toString());
        for (CharClass one : classes) {
            separators = separators.or(one);
        }
        return separators;
    }

    @Override
    public boolean test(int codePoint) {
        return switch (this) {
            case LETTER -> Character.isLetter(codePoint);
            case DIGIT -> Character.isDigit(codePoint);
            case WHITESPACE -> Character.isWhitespace(codePoint);
            case PUNCTUATION ->
                switch (Character.getType(codePoint)) {
                    case Character.START_PUNCTUATION,
                            Character.END_PUNCTUATION,
                            Character.OTHER_PUNCTUATION,
                            Character.CONNECTOR_PUNCTUATION,
                            Character.DASH_PUNCTUATION,
                            Character.INITIAL_QUOTE_PUNCTUATION,
                            Character.FINAL_QUOTE_PUNCTUATION -> true;
                    default -> false;
                };
            case SYMBOL ->
                switch (Character.getType(codePoint)) {
                    case Character.CURRENCY_SYMBOL,
                            Character.MATH_SYMBOL,
                            Character.OTHER_SYMBOL,
                            Character.MODIFIER_SYMBOL -> true;
                    default -> false;
                };
        };
    }

    private static IntPredicate oneOf(String characters) {
        BitSet members = new BitSet();
        characters.codePoints().forEach(members::set);
        return members::get;
    }

    private static KindredException unknown(String name) {
        return KindredException.illegalArgument("unknown class of characters " + Values.quote(name));
    }
}
