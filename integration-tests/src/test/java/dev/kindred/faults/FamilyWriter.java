package dev.kindred.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.faults.Ledger.Document;
import dev.kindred.testing.Rest;
import dev.kindred.testing.processes.Clients;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;

/** Creates, rewrites and deletes questions, answers and comments of its own, and notes each outcome in a ledger. */
final class FamilyWriter {
    static final String MAPPINGS = """
            {"properties": {
              "kin": {"type": "join", "relations": {"question": "answer", "answer": "comment"}},
              "score": {"type": "integer"},
              "padding": {"type": "text"}}}""";

    /** More than one log entry holds. */
    private static final String LARGE_PADDING = " ".repeat(600_000);

    private final String name;
    private final String index;
    private final Clients clients;
    private final Ledger ledger;
    private final Random random;
    /** The documents whose state is known, and that no write in the current bulk touches. */
    private final List<Document> writable = new ArrayList<>();

    private int created;

    private record Write(String action, Document document) {
        Optional<Document> outcome() {
            return action.equals("delete") ? Optional.empty() : Optional.of(document);
        }
    }

    FamilyWriter(String name, String index, Clients clients, Ledger ledger, long seed) {
        this.name = name;
        this.index = index;
        this.clients = clients;
        this.ledger = ledger;
        this.random = new Random(seed);
    }

    /** Returns whether every write was acknowledged. */
    boolean writeBulk(int size) {
        return send(Stream.generate(this::nextWrite).limit(size).toList(), "");
    }

    /** Writes a family with a refresh, and checks that a join on any node shows it. */
    void writeAndJoin() {
        Document question = newDocument("question", null);
        Document answer = newDocument("answer", question);
        if (!send(List.of(new Write("create", question), new Write("create", answer)), "?refresh=true")) {
            return;
        }
        String query = "{\"query\":{\"has_child\":{\"type\":\"answer\",\"query\":{\"ids\":{\"values\":[\"" + answer.id()
                + "\"]}}}}}";
        clients.call(random, "POST", "/" + index + "/_search", query).ifPresent(found -> {
            assertThat(found.status()).as(found.text()).isEqualTo(200);
            assertThat(Rest.ids(found.json()))
                    .as("the parent of %s after its refresh", answer.id())
                    .containsExactly(question.id());
        });
    }

    private Write nextWrite() {
        int choice = random.nextInt(10);
        if (writable.isEmpty() || choice < 2) {
            return new Write("create", newDocument("question", null));
        }
        int position = random.nextInt(writable.size());
        Document old = writable.get(position);
        if (choice < 6 && !old.relation().equals("comment")) {
            return new Write("create", newDocument(old.relation().equals("question") ? "answer" : "comment", old));
        }
        writable.remove(position);
        Document next = new Document(
                old.id(), old.relation(), old.parent(), old.routing(), random.nextInt(100), old.version() + 1);
        return new Write(choice == 9 ? "delete" : "index", next);
    }

    private Document newDocument(String relation, Document parent) {
        String id = name + "-" + created++;
        return new Document(
                id,
                relation,
                parent == null ? "" : parent.id(),
                parent == null ? id : parent.routing(),
                random.nextInt(100),
                1);
    }

    private boolean send(List<Write> writes, String parameters) {
        Optional<Rest.Answer> answer =
                clients.call(random, "POST", "/" + index + "/_bulk" + parameters, bulkOf(writes));
        answer.ifPresent(bulk -> assertThat(bulk.status()).as(bulk.text()).isEqualTo(200));
        Optional<JsonNode> items = answer.map(bulk -> bulk.json().path("items"));
        boolean acknowledged = true;
        for (int i = 0; i < writes.size(); i++) {
            Write write = writes.get(i);
            JsonNode item = items.isEmpty() ? null : items.get().path(i).path(write.action());
            if (item == null || Clients.isInDoubt(item.path("status").asInt())) {
                ledger.inDoubt(write.document().id(), write.outcome());
                acknowledged = false;
            } else {
                assertThat(item.path("status").asInt())
                        .as("%s: %s", write, item)
                        .isIn(200, 201);
                assertThat(item.path("_version").asLong())
                        .as("%s: %s", write, item)
                        .isEqualTo(write.document().version());
                ledger.acknowledged(write.document().id(), write.outcome());
                write.outcome().ifPresent(writable::add);
            }
        }
        return acknowledged;
    }

    private String bulkOf(List<Write> writes) {
        StringBuilder bulk = new StringBuilder();
        for (Write write : writes) {
            Document document = write.document();
            bulk.append("{\"%s\":{\"_id\":\"%s\",\"routing\":\"%s\"}}\n"
                    .formatted(write.action(), document.id(), document.routing()));
            if (write.outcome().isPresent()) {
                bulk.append(document.source(random.nextInt(200) == 0 ? LARGE_PADDING : "some words"))
                        .append('\n');
            }
        }
        return bulk.toString();
    }
}
