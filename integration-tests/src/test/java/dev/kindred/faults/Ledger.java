package dev.kindred.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * What every document of an index must be, given the answers that its writers got. The effect of a write is the new
 * state of each document that it changes, which for a cascading delete is several.
 */
final class Ledger {
    private final Map<String, Optional<Document>> certain = new ConcurrentHashMap<>();
    /** The effects of the writes whose answers were lost. Their documents are never written again. */
    private final Queue<Map<String, Optional<Document>>> possible = new ConcurrentLinkedQueue<>();

    /**
     * @param parent empty for a question
     * @param seats how many keys its object of that name has, which no update may change
     * @param version how many times it has been written, which shows a write that was applied twice
     */
    record Document(String id, String relation, String parent, String routing, int score, int seats, long version) {
        /** From a hit, or the answer to a get. */
        static Document of(JsonNode stored) {
            JsonNode source = stored.path("_source");
            return new Document(
                    stored.path("_id").asText(),
                    source.at("/kin/name").asText(),
                    source.at("/kin/parent").asText(),
                    stored.path("_routing").asText(),
                    source.path("score").asInt(),
                    source.path("seats").size(),
                    stored.path("_version").asLong());
        }

        Document rescored(int newScore) {
            return new Document(id, relation, parent, routing, newScore, seats, version + 1);
        }

        String source(String padding) {
            String parentField = parent.isEmpty() ? "" : ",\"parent\":\"" + parent + "\"";
            return "{\"kin\":{\"name\":\"" + relation + "\"" + parentField + "},\"score\":" + score + seatsField()
                    + ",\"padding\":\"" + padding + "\"}";
        }

        /** Keys that differ in a few digits, and so collide in a parser's table of names. */
        private String seatsField() {
            return seats == 0
                    ? ""
                    : IntStream.range(0, seats)
                            .mapToObj(seat -> "\"seat_section_" + (100 + seat / 400) + "_" + (100 + seat / 20 % 20)
                                    + "_" + (100 + seat % 20) + "\":0")
                            .collect(Collectors.joining(",", ",\"seats\":{", "}"));
        }
    }

    void acknowledged(Map<String, Optional<Document>> effect) {
        certain.putAll(effect);
    }

    void inDoubt(Map<String, Optional<Document>> effect) {
        effect.keySet().forEach(id -> certain.putIfAbsent(id, Optional.empty()));
        possible.add(effect);
    }

    /** How many documents have been written, deleted ones included. */
    int size() {
        return certain.size();
    }

    /**
     * Checks that the index holds exactly what it may: nothing lost, nothing applied twice or in part, and nothing from
     * nowhere.
     */
    void check(Map<String, Document> found) {
        assertThat(found.keySet().stream().filter(id -> !certain.containsKey(id)))
                .as("documents that nobody wrote")
                .isEmpty();
        Map<String, Optional<Document>> expected = new HashMap<>(certain);
        for (Map<String, Optional<Document>> effect : possible) {
            if (effect.entrySet().stream()
                    .allMatch(state -> state.getValue().equals(Optional.ofNullable(found.get(state.getKey()))))) {
                expected.putAll(effect);
            }
        }
        expected.forEach((id, state) -> assertThat(Optional.ofNullable(found.get(id)))
                .as("document %s", id)
                .isEqualTo(state));
    }
}
