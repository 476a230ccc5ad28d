package dev.kindred.soak;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.testing.Rest;
import dev.kindred.testing.processes.Clients;
import dev.kindred.testing.processes.Eventually;
import dev.kindred.testing.processes.ProcessCluster;
import java.time.Duration;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;

/** A client that repeats a request, on any node, until it gets an answer that leaves no doubt. */
final class Insistent {
    private final Clients clients;
    private final Random random;

    /** @param repeated whether an earlier attempt may have taken effect */
    record Reply(Rest.Answer answer, boolean repeated) {
        JsonNode ok() {
            assertThat(answer.status()).as(answer.text()).isBetween(200, 299);
            return answer.json();
        }
    }

    Insistent(ProcessCluster cluster, Random random) {
        this.clients = new Clients(cluster, Duration.ofMinutes(1));
        this.random = random;
    }

    Reply send(String method, String path, String body) {
        AtomicInteger attempts = new AtomicInteger();
        return Eventually.gives(() -> {
            boolean repeated = attempts.getAndIncrement() > 0;
            Rest.Answer answer = clients.call(random, method, path, body)
                    .orElseThrow(() -> new AssertionError("no node answers " + method + " " + path));
            assertThat(answer.json().path("items").findValues("status"))
                    .as("items in doubt")
                    .noneMatch(status -> Clients.isInDoubt(status.asInt()));
            return new Reply(answer, repeated);
        });
    }

    JsonNode ok(String method, String path, String body) {
        return send(method, path, body).ok();
    }
}
