package dev.kindred.engine.query.terms;

import dev.kindred.engine.query.options.Options;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.RegexpFlag;
import dev.kindred.schema.values.Values;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.util.automaton.Automata;
import org.apache.lucene.util.automaton.Automaton;
import org.apache.lucene.util.automaton.Operations;
import org.apache.lucene.util.automaton.RegExp;
import org.apache.lucene.util.automaton.TooComplexToDeterminizeException;
import org.jspecify.annotations.Nullable;

/** Builds the deterministic automaton of a pattern, and refuses one that would take too much work or memory. */
public final class PatternAutomata {
    private static final int MAX_PATTERN_CHARS = 1_000;
    static final int DEFAULT_WORK = Operations.DEFAULT_DETERMINIZE_WORK_LIMIT;

    private static final int MAX_WORK = 100_000;

    /** The size of an expression once its repetitions are written out. Lucene puts no bound on that itself. */
    private static final int MAX_EXPANDED_SIZE = 2_500;

    private static final int MAX_INTERSECTION_SIZE = 100_000;

    /** Lucene's parser takes a dozen frames of stack for each group that is open. */
    private static final int MAX_GROUPS = 200;

    /** Joining parts that can each match nothing takes Lucene time in the cube of their number. */
    private static final int MAX_OPTIONAL_PARTS = 128;

    private PatternAutomata() {}

    static Automaton literal(String text, boolean ignoreCase) {
        return Operations.concatenate(characters(checked(text), ignoreCase));
    }

    static Automaton prefix(String text, boolean ignoreCase) {
        List<Automaton> parts = characters(checked(text), ignoreCase);
        parts.add(Automata.makeAnyString());
        return determinize(Operations.concatenate(parts), DEFAULT_WORK);
    }

    /** A fixed text, and then whatever a pattern matches. */
    static Automaton after(String text, Automaton pattern) {
        return determinize(Operations.concatenate(List.of(literal(text, false), pattern)), DEFAULT_WORK);
    }

    static Automaton wildcard(String pattern, boolean ignoreCase) {
        int[] codePoints = checked(pattern).codePoints().toArray();
        List<Automaton> parts = new ArrayList<>(List.of(Automata.makeEmptyString()));
        for (int i = 0; i < codePoints.length; i++) {
            if (codePoints[i] == '*') {
                while (i + 1 < codePoints.length && codePoints[i + 1] == '*') {
                    i++;
                }
                parts.add(Automata.makeAnyString());
            } else if (codePoints[i] == '?') {
                parts.add(Automata.makeAnyChar());
            } else {
                i += codePoints[i] == '\\' && i + 1 < codePoints.length ? 1 : 0;
                parts.add(character(codePoints[i], ignoreCase));
            }
        }
        return determinize(Operations.concatenate(parts), DEFAULT_WORK);
    }

    /** A regular expression with every operator, within the default limit on work. */
    public static Automaton regexp(String pattern) {
        return regexp(pattern, List.of(), /* ignoreCase= */ false, DEFAULT_WORK);
    }

    static Automaton regexp(String pattern, List<RegexpFlag> flags, boolean ignoreCase, int work) {
        int syntax = 0;
        for (RegexpFlag flag : flags.isEmpty() ? List.of(RegexpFlag.REGEXP_FLAG_ALL) : flags) {
            syntax |= syntaxOf(flag);
        }
        if (count(pattern, "(") > MAX_GROUPS || count(pattern, "?*{") > MAX_OPTIONAL_PARTS) {
            throw tooComplex();
        }
        try {
            RegExp expression = new RegExp(checked(pattern), syntax, ignoreCase ? RegExp.CASE_INSENSITIVE : 0);
            expandedSize(expression);
            return determinize(expression.toAutomaton(), Math.min(work, MAX_WORK));
        } catch (IllegalArgumentException e) {
            throw new KindredException(
                    ErrorCode.INVALID_QUERY,
                    "the regular expression " + Values.quote(pattern) + " is not valid: " + e.getMessage(),
                    e);
        } catch (TooComplexToDeterminizeException e) {
            throw tooComplex();
        }
    }

    @SuppressWarnings("deprecation") // Lucene means to drop the complement operator, but the dialect has it
    private static int syntaxOf(RegexpFlag flag) {
        return switch (Options.known(flag, "flags")) {
            case REGEXP_FLAG_ALL -> RegExp.ALL;
            case REGEXP_FLAG_NONE, UNRECOGNIZED -> RegExp.NONE;
            case REGEXP_FLAG_INTERSECTION -> RegExp.INTERSECTION;
            case REGEXP_FLAG_COMPLEMENT -> RegExp.DEPRECATED_COMPLEMENT;
            case REGEXP_FLAG_EMPTY -> RegExp.EMPTY;
            case REGEXP_FLAG_ANYSTRING -> RegExp.ANYSTRING;
            case REGEXP_FLAG_INTERVAL -> RegExp.INTERVAL;
        };
    }

    /** Checks each part before the whole, so that a part is built only once it is known to be small. */
    @SuppressWarnings("deprecation")
    private static long expandedSize(@Nullable RegExp expression) {
        if (expression == null) {
            return 0;
        }
        long first = expandedSize(expression.exp1);
        long second = expandedSize(expression.exp2);
        if (repeatsOptionalPart(expression)) {
            throw tooComplex();
        }
        long size = switch (expression.kind) {
            case REGEXP_REPEAT_MIN -> Math.max(1, first) * (expression.min + 1L);
            case REGEXP_REPEAT_MINMAX -> Math.max(1, first) * Math.max(1, expression.max);
            case REGEXP_STRING -> expression.s.length();
            case REGEXP_CHAR_CLASS -> Math.ceilDiv(expression.from.length, 4);
            case REGEXP_INTERSECTION ->
                first * second > MAX_INTERSECTION_SIZE
                        ? Long.MAX_VALUE
                        : expression.toAutomaton().getNumStates();
            case REGEXP_DEPRECATED_COMPLEMENT, REGEXP_INTERVAL ->
                expression.toAutomaton().getNumStates();
            default -> Math.max(1, first + second);
        };
        if (size > MAX_EXPANDED_SIZE) {
            throw tooComplex();
        }
        return size;
    }

    private static boolean repeatsOptionalPart(RegExp expression) {
        boolean counted =
                expression.kind == RegExp.Kind.REGEXP_REPEAT_MIN || expression.kind == RegExp.Kind.REGEXP_REPEAT_MINMAX;
        if (!counted) {
            return false;
        }
        Automaton part = expression.exp1.toAutomaton();
        long parts = (long) part.getNumStates() * Math.max(expression.min, expression.max);
        return parts > MAX_OPTIONAL_PARTS && part.isAccept(0);
    }

    private static long count(String pattern, String anyOf) {
        return pattern.chars()
                .filter(character -> anyOf.indexOf(character) >= 0)
                .count();
    }

    private static List<Automaton> characters(String text, boolean ignoreCase) {
        List<Automaton> parts = new ArrayList<>(List.of(Automata.makeEmptyString()));
        text.codePoints().forEach(codePoint -> parts.add(character(codePoint, ignoreCase)));
        return parts;
    }

    private static Automaton character(int codePoint, boolean ignoreCase) {
        return ignoreCase ? Automata.makeCaseInsensitiveChar(codePoint) : Automata.makeChar(codePoint);
    }

    private static Automaton determinize(Automaton automaton, int work) {
        try {
            return Operations.determinize(automaton, work);
        } catch (TooComplexToDeterminizeException e) {
            throw tooComplex();
        }
    }

    static String checked(String pattern) {
        return Options.notLongerThan(MAX_PATTERN_CHARS, pattern, "the pattern");
    }

    private static KindredException tooComplex() {
        return new KindredException(
                ErrorCode.LIMIT_EXCEEDED, "the pattern is too complex to compile; use fewer or shorter repetitions");
    }
}
