package dev.kindred.rest.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import com.google.common.io.Resources;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.rest.RestApi;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientCall;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Test;

/** Holds every route to the table of what it does with each of OpenSearch's parameters and options, by the call that it makes. */
class DecisionsTest {
    private static final Router ROUTER = RestApi.router();

    private record Decision(String verdict, String sample) {}

    @Test
    void everyUrlParameterIsTreatedAsTheTableSays() throws IOException {
        checkTable(
                "parameters.txt",
                (line, body, sample) ->
                        outcome(sample.isEmpty() ? line : line + (line.contains("?") ? "&" : "?") + sample, body));
    }

    @Test
    void everyOptionOfABodyIsTreatedAsTheTableSays() throws IOException {
        checkTable("options.txt", (line, body, sample) -> {
            String members = sample.replaceAll("(^|&)(\\w+)=", "$1'$2':").replace('&', ',');
            boolean needsComma = !sample.isEmpty() && !body.contains("{@");
            return outcome(
                    line,
                    body.replace("@", needsComma ? "," + members : members).replace('\'', '"'));
        });
    }

    /** Sends a request with a sample in it, or with none if that is empty. */
    private interface Sender {
        Outcome send(String line, String body, String sample);
    }

    private static void checkTable(String table, Sender sender) throws IOException {
        String manual = Files.readString(Path.of("../docs/compatibility.md"));
        String listed = manual.substring(manual.indexOf("## Hints"));
        SoftAssertions softly = new SoftAssertions();
        read(table).forEach((request, decisions) -> {
            List<String> parts = Splitter.on(" | ").splitToList(request);
            String body = parts.size() > 1 ? parts.get(1).replace("\\n", "\n") : "";
            Outcome plain = sender.send(parts.getFirst(), body, "");
            for (Decision decision : decisions) {
                String name = decision.sample().replaceFirst("=.*", "");
                softly.check(() ->
                        check(decision, name, plain, sender.send(parts.getFirst(), body, decision.sample()), listed));
            }
        });
        softly.assertAll();
    }

    private static void check(Decision decision, String name, Outcome plain, Outcome changed, String listed) {
        assertThat(plain.refusal()).as(plain.request()).isEmpty();
        if (decision.verdict().equals("refused")) {
            assertThat(changed.refusal()).as(changed.request()).contains(name);
            return;
        }
        assertThat(changed.refusal()).as(changed.request()).isEmpty();
        switch (decision.verdict()) {
            case "honoured" -> assertThat(changed.call()).as(changed.request()).isNotEqualTo(plain.call());
            case "ignored" -> {
                assertThat(changed.call()).as(changed.request()).isEqualTo(plain.call());
                assertThat(Pattern.compile("`" + name + "[`=:]").matcher(listed).find())
                        .as("the manual lists %s", name)
                        .isTrue();
            }
            default -> assertThat(decision.verdict()).isEqualTo("applied");
        }
    }

    /** The decisions for each request, with the groups filled in. */
    private static Map<String, List<Decision>> read(String table) throws IOException {
        Map<String, List<Decision>> blocks = new LinkedHashMap<>();
        List<Decision> block = new ArrayList<>();
        for (String line : Resources.readLines(Resources.getResource(table), UTF_8)) {
            if (line.startsWith(" ")) {
                List<String> words = Splitter.on(' ').splitToList(line.strip());
                for (String word : words.subList(1, words.size())) {
                    block.addAll(
                            words.getFirst().equals("uses")
                                    ? blocks.get(word)
                                    : List.of(new Decision(words.getFirst(), word)));
                }
            } else if (!line.isEmpty() && !line.startsWith("#")) {
                block = blocks.computeIfAbsent(line, request -> new ArrayList<>());
            }
        }
        blocks.keySet().removeIf(name -> name.startsWith("$"));
        assertThat(blocks).isNotEmpty();
        return blocks;
    }

    /** The first message that a route sends, or why it refused the request. */
    private record Outcome(String request, List<Object> call, String refusal) {}

    private static Outcome outcome(String line, String body) {
        List<String> words = Splitter.on(' ').limit(2).splitToList(line);
        Recorder api = new Recorder();
        String refusal = "";
        try {
            ROUTER.call(api, words.getFirst(), words.getLast(), body.getBytes(UTF_8));
        } catch (KindredException refused) {
            refusal = refused.reason();
        } catch (StatusRuntimeException recorded) {
            assertThat(api.sent).hasSize(1);
        }
        return new Outcome(line + " " + body, api.sent, refusal);
    }

    /** Keeps the message of a call, and fails the call. */
    private static final class Recorder extends Channel {
        final List<Object> sent = new ArrayList<>();

        @Override
        public <Q, R> ClientCall<Q, R> newCall(MethodDescriptor<Q, R> method, CallOptions options) {
            return new ClientCall<>() {
                @Override
                public void start(Listener<R> listener, Metadata headers) {
                    listener.onClose(Status.ABORTED, new Metadata());
                }

                @Override
                public void sendMessage(Q message) {
                    sent.add(message);
                }

                @Override
                public void request(int messages) {}

                @Override
                public void cancel(String message, Throwable cause) {}

                @Override
                public void halfClose() {}
            };
        }

        @Override
        public String authority() {
            return "recorder";
        }
    }
}
