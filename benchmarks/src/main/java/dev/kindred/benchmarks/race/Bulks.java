package dev.kindred.benchmarks.race;

import dev.kindred.benchmarks.corpus.Site;
import java.util.ArrayList;
import java.util.List;

/** Writes that are all prepared before the clock starts, so that only the server is timed. */
final class Bulks {
    static final String SITE_MAPPING = """
            {"rel": {"type": "join", "relations": {"question": "answer", "answer": "comment"}},
             "title": {"type": "text"}, "body": {"type": "text"}, "tags": {"type": "keyword"},
             "score": {"type": "integer"}, "created": {"type": "date"}}""";

    private static final int WRITES_PER_BULK = 5_000;

    private final List<StringBuilder> bodies = new ArrayList<>();
    private int writes;

    static Bulks of(Site site, boolean routed) {
        Bulks bulks = new Bulks();
        site.forEach(post -> bulks.index(post.id(), routed ? post.question() : "", post.toJson()));
        return bulks;
    }

    void index(String id, String routing, String source) {
        action("index", id, routing).append(source).append('\n');
    }

    void delete(String id, String routing) {
        action("delete", id, routing);
    }

    /** Sends them one bulk at a time, refreshes, and returns the writes a second. */
    double sendTo(Server server, String index) {
        long startNanos = System.nanoTime();
        bodies.forEach(body -> server.bulk(index, body.toString()));
        server.refresh(index);
        return writes * 1e9 / (System.nanoTime() - startNanos);
    }

    /** Like {@link #sendTo}, into a new index for a {@link Site}. */
    double fill(Server server, String index, int shards) {
        server.recreate(index, shards, SITE_MAPPING);
        return sendTo(server, index);
    }

    private StringBuilder action(String name, String id, String routing) {
        if (writes++ % WRITES_PER_BULK == 0) {
            bodies.add(new StringBuilder());
        }
        return bodies.getLast()
                .append("{\"" + name + "\":{\"_id\":\"" + id + (routing.isEmpty() ? "" : "\",\"routing\":\"" + routing)
                        + "\"}}\n");
    }
}
