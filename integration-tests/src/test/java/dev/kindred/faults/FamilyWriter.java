package dev.kindred.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.faults.Ledger.Document;
import dev.kindred.testing.Rest;
import dev.kindred.testing.processes.Clients;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;

/**
 * Creates, rewrites, updates and deletes families of its own, with and without conditions, and notes each outcome in a
 * ledger. Deletes cascade to answers and comments, and leave votes as orphans.
 */
final class FamilyWriter {
    static final String MAPPINGS = """
            {"dynamic": false, "properties": {
              "kin": {"type": "join", "relations": {"question": "answer", "answer": ["comment", "vote"]},
                      "on_delete": {"answer": "cascade", "comment": "cascade"}},
              "score": {"type": "integer"},
              "padding": {"type": "text"}}}""";

    /** More than one log entry holds. */
    private static final String LARGE_PADDING = " ".repeat(600_000);

    /** Writes go to the newest families, so that those grow deep enough for a cascade. */
    private static final int ACTIVE_FAMILIES = 8;

    private static final int MAX_SCORE = 100;

    private final String name;
    private final String index;
    private final Clients clients;
    private final Ledger ledger;
    private final Random random;
    /** The families whose state is known, and that no write in the current bulk touches. */
    private final List<Family> writable = new ArrayList<>();

    private int created;

    /** Its documents by id, and by {@code ID@VERSION} the condition of a bulk action that only that version meets. */
    private record Family(Map<String, Document> members, Map<String, String> conditions) {
        Family() {
            this(new LinkedHashMap<>(), new HashMap<>());
        }

        /** What deleting a member does. */
        Map<String, Optional<Document>> cascadeFrom(Document deleted) {
            Map<String, Optional<Document>> effect = new HashMap<>(Map.of(deleted.id(), Optional.empty()));
            members.values().stream()
                    .filter(child -> child.parent().equals(deleted.id())
                            && !child.relation().equals("vote"))
                    .forEach(child -> effect.putAll(cascadeFrom(child)));
            return effect;
        }
    }

    /** A write is stale if its condition is one that the document no longer meets. */
    private record Write(String action, Family family, Document document, String condition, boolean stale) {
        Map<String, Optional<Document>> effect() {
            if (stale) {
                return Map.of();
            }
            return action.equals("delete")
                    ? family.cascadeFrom(document)
                    : Map.of(document.id(), Optional.of(document));
        }

        @Override
        public String toString() {
            return action + " " + document + condition;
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

    /** Keeps a few documents with thousands of keys, and updates one field of one. */
    void updateWideDocument() {
        if (writable.size() < ACTIVE_FAMILIES / 2) {
            send(List.of(create(new Family(), "question", null, random.nextInt(1_400, 4_600))), "");
            return;
        }
        Family family = writable.remove(random.nextInt(writable.size()));
        send(List.of(change(random.nextInt(10) == 0 ? "delete" : "update", family, anyMemberOf(family))), "");
    }

    /** Writes a family with a refresh, and checks that a join on any node shows it. */
    void writeAndJoin() {
        Write question = create(new Family(), "question", null, 0);
        Write answer = create(new Family(), "answer", question.document(), 0);
        boolean acknowledged = send(List.of(question, answer), "?refresh=true");
        writable.clear();
        if (!acknowledged) {
            return;
        }
        String id = answer.document().id();
        String query =
                "{\"query\":{\"has_child\":{\"type\":\"answer\",\"query\":{\"ids\":{\"values\":[\"" + id + "\"]}}}}}";
        clients.call(random, "POST", "/" + index + "/_search", query).ifPresent(found -> {
            assertThat(found.status()).as(found.text()).isEqualTo(200);
            assertThat(Rest.ids(found.json()))
                    .as("the parent of %s after its refresh", id)
                    .containsExactly(question.document().id());
        });
    }

    private Write nextWrite() {
        int choice = random.nextInt(20);
        if (writable.isEmpty() || choice < 2) {
            return create(new Family(), "question", null, 0);
        }
        Family family =
                writable.remove(writable.size() - 1 - random.nextInt(Math.min(writable.size(), ACTIVE_FAMILIES)));
        Document old = anyMemberOf(family);
        if (choice < 12 && old.relation().equals("question")) {
            return create(family, "answer", old, 0);
        }
        if (choice < 12 && old.relation().equals("answer")) {
            return create(family, random.nextBoolean() ? "comment" : "vote", old, 0);
        }
        return change(choice >= 18 ? "delete" : random.nextBoolean() ? "index" : "update", family, old);
    }

    private Document anyMemberOf(Family family) {
        return List.copyOf(family.members().values())
                .get(random.nextInt(family.members().size()));
    }

    private Write create(Family family, String relation, Document parent, int seats) {
        String id = name + "-" + created++;
        Document document = new Document(
                id,
                relation,
                parent == null ? "" : parent.id(),
                parent == null ? id : parent.routing(),
                random.nextInt(MAX_SCORE),
                seats,
                1);
        return new Write("create", family, document, "", false);
    }

    private Write change(String action, Family family, Document old) {
        // An update that changed nothing would not count as a version.
        Document next = old.rescored((old.score() + random.nextInt(1, MAX_SCORE)) % MAX_SCORE);
        String outdated = family.conditions().get(old.id() + "@" + (old.version() - 1));
        int choice = random.nextInt(6);
        if (choice == 0 && outdated != null) {
            return new Write(action, family, next, outdated, true);
        }
        return new Write(
                action, family, next, choice < 3 ? family.conditions().get(old.id() + "@" + old.version()) : "", false);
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
                ledger.inDoubt(write.effect());
                acknowledged = false;
            } else {
                settle(write, item);
            }
        }
        return acknowledged;
    }

    private void settle(Write write, JsonNode item) {
        Family family = write.family();
        int status = item.path("status").asInt();
        if (write.stale()) {
            assertThat(status).as("%s: %s", write, item).isEqualTo(409);
        } else {
            assertThat(status).as("%s: %s", write, item).isIn(200, 201);
            assertThat(item.path("_version").asLong())
                    .as("%s: %s", write, item)
                    .isEqualTo(write.document().version());
            family.conditions()
                    .put(
                            write.document().id() + "@" + write.document().version(),
                            ",\"if_seq_no\":" + item.path("_seq_no") + ",\"if_primary_term\":"
                                    + item.path("_primary_term"));
        }
        Map<String, Optional<Document>> effect = write.effect();
        ledger.acknowledged(effect);
        effect.forEach((id, state) -> family.members().compute(id, (same, old) -> state.orElse(null)));
        if (!family.members().isEmpty()) {
            writable.add(family);
        }
    }

    private String bulkOf(List<Write> writes) {
        StringBuilder bulk = new StringBuilder();
        for (Write write : writes) {
            Document document = write.document();
            bulk.append("{\"%s\":{\"_id\":\"%s\",\"routing\":\"%s\"%s}}\n"
                    .formatted(write.action(), document.id(), document.routing(), write.condition()));
            switch (write.action()) {
                case "delete" -> {}
                case "update" -> bulk.append("{\"doc\":{\"score\":" + document.score() + "}}\n");
                default ->
                    bulk.append(document.source(random.nextInt(200) == 0 ? LARGE_PADDING : "some words"))
                            .append('\n');
            }
        }
        return bulk.toString();
    }
}
