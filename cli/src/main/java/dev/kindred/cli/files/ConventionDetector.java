package dev.kindred.cli.files;

import dev.kindred.proto.errors.KindredException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Works out from a column's values which of two conventions they are written in.
 *
 * @param <C> the convention: a decimal mark, or an order of day and month
 */
final class ConventionDetector<C extends Enum<C>> {
    private final List<C> conventions;
    private final BiFunction<C, String, @Nullable Object> reader;
    private final Map<C, String> proofs = new LinkedHashMap<>();
    private @Nullable String ambiguous;

    ConventionDetector(C[] conventions, BiFunction<C, String, @Nullable Object> reader) {
        this.conventions = List.of(conventions);
        this.reader = reader;
    }

    /** Returns whether some convention can read the value. */
    boolean see(String text, long line) {
        Object first = reader.apply(conventions.getFirst(), text);
        Object second = reader.apply(conventions.getLast(), text);
        if (first == null && second == null) {
            return false;
        }
        if (first == null || second == null) {
            proofs.computeIfAbsent(
                    first == null ? conventions.getLast() : conventions.getFirst(), key -> quote(text, line));
        } else if (ambiguous == null && !first.equals(second)) {
            ambiguous = quote(text, line);
        }
        return true;
    }

    /** The conventions that are proven, because some value can be read in no other. */
    Set<C> proven() {
        return proofs.keySet();
    }

    /**
     * The convention to read the column by.
     *
     * @param elsewhere the conventions of the other columns, used if this one's values are ambiguous
     * @param remedy the option to suggest if it is still ambiguous
     */
    C settle(String column, Set<C> elsewhere, String remedy) {
        if (proofs.size() > 1) {
            throw KindredException.illegalArgument("the column [" + column + "] is written in two ways, as "
                    + String.join(" and ", proofs.values()) + " show; choose with " + remedy);
        }
        Set<C> known = proofs.isEmpty() ? elsewhere : proofs.keySet();
        if (known.size() != 1 && ambiguous != null) {
            throw KindredException.illegalArgument(
                    ambiguous + " in the column [" + column + "] is ambiguous; settle it with " + remedy);
        }
        return known.size() == 1 ? known.iterator().next() : conventions.getFirst();
    }

    static String quote(String text, long line) {
        return "[" + text + "] on line " + line;
    }
}
