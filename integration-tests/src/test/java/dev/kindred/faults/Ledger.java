package dev.kindred.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/** What every document of an index must be, given the answers that its writers got. */
final class Ledger {
    private final Map<String, Optional<Document>> certain = new ConcurrentHashMap<>();
    /** What a document is if a write whose answer was lost took effect. Such a document is never written again. */
    private final Map<String, Optional<Document>> possible = new ConcurrentHashMap<>();

    /**
     * @param parent empty for a question
     * @param version how many times it has been written, which shows a write that was applied twice
     */
    record Document(String id, String relation, String parent, String routing, int score, long version) {
        /** From a hit, or the answer to a get. */
        static Document of(JsonNode stored) {
            JsonNode source = stored.path("_source");
            return new Document(
                    stored.path("_id").asText(),
                    source.at("/kin/name").asText(),
                    source.at("/kin/parent").asText(),
                    stored.path("_routing").asText(),
                    source.path("score").asInt(),
                    stored.path("_version").asLong());
        }

        String source(String padding) {
            String parentField = parent.isEmpty() ? "" : ",\"parent\":\"" + parent + "\"";
            return "{\"kin\":{\"name\":\"" + relation + "\"" + parentField + "},\"score\":" + score + ",\"padding\":\""
                    + padding + "\"}";
        }
    }

    void acknowledged(String id, Optional<Document> state) {
        certain.put(id, state);
    }

    void inDoubt(String id, Optional<Document> state) {
        certain.putIfAbsent(id, Optional.empty());
        possible.put(id, state);
    }

    /** Checks that the index holds exactly what it may: nothing lost, nothing applied twice, nothing from nowhere. */
    void check(Map<String, Document> found) {
        assertThat(found.keySet().stream().filter(id -> !certain.containsKey(id)))
                .as("documents that nobody wrote")
                .isEmpty();
        certain.forEach((id, state) -> assertThat(Optional.ofNullable(found.get(id)))
                .as("document %s", id)
                .isIn(List.of(state, possible.getOrDefault(id, state))));
    }
}
