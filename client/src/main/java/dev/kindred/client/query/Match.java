package dev.kindred.client.query;

import dev.kindred.proto.v1.TextOperator;
import dev.kindred.proto.v1.TextOptions;
import java.util.function.Consumer;

/** Documents with any of the words of a text. */
public final class Match extends Query {
    Match(Recipe recipe) {
        super(recipe);
    }

    /** Requires every word. */
    public Match allWords() {
        return with(options -> options.setOperator(TextOperator.TEXT_OPERATOR_AND));
    }

    /** Requires some of the words, as in "2" or "75%". */
    public Match minimumShouldMatch(String count) {
        return with(options -> options.setMinimumShouldMatch(count));
    }

    /** Forgives one or two typing mistakes a word, by its length. */
    public Match fuzzy() {
        return with(options -> options.getFuzzyBuilder().setFuzziness("AUTO"));
    }

    private Match with(Consumer<TextOptions.Builder> change) {
        return new Match(then((query, codec) -> change.accept(
                query.hasMatch()
                        ? query.getMatchBuilder().getOptionsBuilder()
                        : query.getMultiMatchBuilder().getOptionsBuilder())));
    }
}
