package dev.kindred.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.engine.codec.ShardCodec;
import dev.kindred.testing.Rest;
import dev.kindred.testing.processes.Eventually;
import dev.kindred.testing.processes.NodeProcess;
import dev.kindred.testing.processes.ProcessCluster;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.NoMergePolicy;
import org.apache.lucene.index.Term;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FSDirectory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** A copy is changed behind Kindred's back, in a way that no checksum shows. */
class DifferingCopyIT {
    private static final String INDEX = "planted";
    private static final String REPORT = "differs from its peers";

    @Test
    void aCopyThatDiffersIsReportedAndRebuilt(@TempDir(cleanup = CleanupMode.ON_SUCCESS) Path folder)
            throws IOException {
        try (ProcessCluster cluster = ProcessCluster.trio(folder).startAll()) {
            cluster.node("a").rest().ok("PUT", "/" + INDEX);
            cluster.awaitGreen();
            NodeProcess leader = cluster.shardLeader(INDEX, 0);
            NodeProcess changed = cluster.node(leader.name().equals("a") ? "b" : "a");
            Rest rest = leader.rest();
            for (String id : List.of("touched", "untouched", "kept")) {
                rest.ok("PUT", "/" + INDEX + "/_doc/" + id + "?refresh=true", "{\"score\":1}");
            }
            changed.terminate();
            deleteBehindItsBack(StoredFiles.of(changed).indexes().getFirst(), "touched", "untouched");
            cluster.startAll().awaitGreen();

            rest.ok("POST", "/" + INDEX + "/_update/touched", "{\"doc\":{\"score\":2}}");

            Eventually.holds(() -> assertThat(changed.log()).contains(REPORT));
            Eventually.holds(() -> assertThat(
                            rest.ok("GET", "/_cluster/health").path("warnings").toString())
                    .contains(INDEX, changed.name()));
            cluster.awaitGreen();
            assertThat(new Audit(cluster, INDEX).checkCopiesAreEqual())
                    .containsExactlyInAnyOrder("touched", "untouched", "kept");
            assertThat(changed.rest()
                            .search(INDEX, "{\"query\":{\"term\":{\"score\":2}}}")
                            .at("/hits/hits"))
                    .hasSize(1);
            assertThat(cluster.nodes())
                    .filteredOn(node -> node.log().contains(REPORT))
                    .containsExactly(changed);
        }
    }

    /** The new commit inherits the last one's user data, and so claims the same place in the log. */
    private static void deleteBehindItsBack(Path index, String... ids) throws IOException {
        IndexWriterConfig config =
                new IndexWriterConfig().setCodec(new ShardCodec()).setMergePolicy(NoMergePolicy.INSTANCE);
        try (Directory directory = FSDirectory.open(index);
                IndexWriter writer = new IndexWriter(directory, config)) {
            int before = writer.getDocStats().numDocs;
            for (String id : ids) {
                writer.deleteDocuments(new Term("_id", id));
            }
            writer.commit();
            assertThat(writer.getDocStats().numDocs).isEqualTo(before - ids.length);
        }
    }
}
