package dev.kindred.soak;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.testing.Rest;
import dev.kindred.testing.processes.ProcessCluster;
import java.util.Random;

/** What an operator's scripts do now and then. */
final class Chores {
    private final Insistent client;
    private int indices;

    Chores(ProcessCluster cluster, Random random) {
        this.client = new Insistent(cluster, random);
    }

    /** Creates an index, writes to it, and deletes it while a scroll is open on it. */
    void passIndex() {
        String index = "/passing-" + indices++;
        Insistent.Reply created = client.send("PUT", index, "{\"mappings\":" + Churn.MAPPINGS + "}");
        assertThat(created.answer().status()).as(created.answer().text()).isIn(200, created.repeated() ? 400 : 200);
        client.ok("POST", index + "/_bulk?refresh=true", """
            {"index": {"_id": "q"}}
            {"kin": "question", "field%d": "new"}
            {"index": {"_id": "a"}}
            {"kin": {"name": "answer", "parent": "q"}}
            """.formatted(indices));
        String join = "{\"query\":{\"has_child\":{\"type\":\"answer\",\"query\":{\"match_all\":{}}}}}";
        assertThat(Rest.ids(client.ok("POST", index + "/_search?scroll=10m", join)))
                .containsExactly("q");
        client.ok("DELETE", index + "?ignore_unavailable=true", "");
    }

    void forceMerge() {
        client.ok("POST", "/" + Churn.INDEX + "/_forcemerge?max_num_segments=1", "");
    }

    int passedIndices() {
        return indices;
    }
}
