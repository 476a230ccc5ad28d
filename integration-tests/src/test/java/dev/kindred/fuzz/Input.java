package dev.kindred.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What the fuzzer's bytes stand for. Changing bytes finds faults in reading text, but rarely leaves valid JSON; so bytes
 * that start with a zero are instead the choices of a {@link Mutator}, and reach the code behind the parser.
 */
final class Input {
    private static final int CHOICE_BYTES = 96;

    private Input() {}

    static byte[] decode(byte[] input, Function<Mutator, String> mutation) {
        if (input.length == 0 || input[0] != 0) {
            return input;
        }
        ByteBuffer choices = ByteBuffer.wrap(input, 1, input.length - 1);
        return mutation.apply(new Mutator(bound -> choices.remaining() < 2 ? 0 : choices.getChar() % bound))
                .getBytes(UTF_8);
    }

    /** Where fuzzing starts, and all that an ordinary test run tries: some samples, and seeded mutations. */
    static Stream<byte[]> seeds(List<?> samples, int mutations) {
        return Stream.concat(
                samples.stream().map(sample -> sample.toString().getBytes(UTF_8)),
                IntStream.range(0, mutations).mapToObj(seed -> {
                    byte[] choices = new byte[CHOICE_BYTES];
                    new SplittableRandom(seed).nextBytes(choices);
                    choices[0] = 0;
                    return choices;
                }));
    }
}
