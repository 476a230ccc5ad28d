package dev.kindred.cli.load;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.protobuf.ByteString;
import dev.kindred.cli.terminal.Progress;
import dev.kindred.cli.terminal.TerminalText;
import dev.kindred.client.bulk.WriteStream;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.DocumentWrite;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.FamiliesGrpc;
import dev.kindred.proto.v1.JoinCheckRequest;
import dev.kindred.proto.v1.WriteResult;
import dev.kindred.rest.json.Json;
import dev.kindred.schema.mapping.IndexSchema;
import dev.kindred.schema.mapping.Relations;
import io.grpc.Channel;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Copies the documents of a remote index, one generation at a time. With every parent in place before its children,
 * the server refuses a misrouted child, which is then sent again for the server to place.
 */
final class IndexImporter {
    private final Channel api;
    private final RemoteIndex source;
    private final TargetIndex index;
    private final Progress progress;
    private final AtomicLong read = new AtomicLong();
    private final AtomicLong repaired = new AtomicLong();

    IndexImporter(Channel api, RemoteIndex source, TargetIndex index, Progress progress) {
        this.api = api;
        this.source = source;
        this.index = index;
        this.progress = progress;
    }

    int run(PrintWriter out) throws IOException, InterruptedException {
        IndexSchema schema = index.schema();
        double total = Math.max(1, source.count());
        DocumentSender sender = new DocumentSender(api, index.name(), progress, () -> read.get() / total);
        for (JsonNode generation : generations(schema.relations())) {
            try (WriteStream<DocumentWrite> repairs =
                            sender.open((write, result) -> recordRepair(write, result, sender));
                    WriteStream<DocumentWrite> writes = sender.open((write, result) -> {
                        if (result.getFailure().getCode() == ErrorCode.MISROUTED) {
                            repairs.add(
                                    write,
                                    write.toBuilder()
                                            .setAddress(write.getAddress().toBuilder()
                                                    .clearRouting())
                                            .build());
                        } else {
                            sender.record(place(write), result);
                        }
                    })) {
                source.scroll(generation, hit -> {
                    read.incrementAndGet();
                    DocumentWrite write = toWrite(hit, schema.isTyped());
                    writes.add(write, write);
                });
            }
        }
        int exitCode = sender.finish(out);
        out.printf(
                Locale.ROOT,
                "Repaired %,d misrouted %s.%n",
                repaired.get(),
                repaired.get() == 1 ? "child" : "children");
        if (!schema.relations().isEmpty()) {
            adviseOnDuplicates(out);
        }
        return exitCode;
    }

    /** An id on two shards is what an application leaves behind when it gives a document a new parent and routing. */
    private void adviseOnDuplicates(PrintWriter out) {
        long duplicates = FamiliesGrpc.newBlockingStub(api)
                .checkJoins(JoinCheckRequest.newBuilder().setIndex(index.name()).build())
                .getDuplicates()
                .getCount();
        if (duplicates > 0) {
            out.printf(
                    "Found %s on more than one shard. If the application changes parents and gives routings, set [index.join.move_on_routing] to true: each such write then removes the old copy.%n",
                    TerminalText.count(duplicates, "id"));
        }
    }

    private void recordRepair(DocumentWrite write, WriteResult result, DocumentSender sender) {
        if (!result.hasFailure()) {
            repaired.incrementAndGet();
            progress.note(place(write) + ": misrouted by [" + write.getAddress().getRouting() + "], now routed by ["
                    + result.getAddress().getRouting() + "]");
        }
        sender.record(place(write), result);
    }

    /** A query for each generation, oldest first. The first takes whatever is not a child. */
    private static List<JsonNode> generations(Relations relations) {
        List<String> children = relations.names().stream()
                .filter(name -> !relations.isRoot(name))
                .toList();
        if (children.isEmpty()) {
            return List.of(Json.EXACT.valueToTree(Map.of("match_all", Map.of())));
        }
        List<Object> queries = new ArrayList<>();
        queries.add(Map.of("bool", Map.of("must_not", Map.of("terms", Map.of(relations.field(), children)))));
        List<String> generation = children.stream()
                .filter(name -> relations.isRoot(requireNonNull(relations.parentOf(name))))
                .toList();
        while (!generation.isEmpty()) {
            queries.add(Map.of("terms", Map.of(relations.field(), generation)));
            generation = generation.stream()
                    .flatMap(name -> relations.childrenOf(name).stream())
                    .toList();
        }
        return queries.stream().<JsonNode>map(Json.EXACT::valueToTree).toList();
    }

    private DocumentWrite toWrite(JsonNode hit, boolean typed) {
        if (!hit.has("_source")) {
            throw KindredException.illegalArgument(
                    "[" + source.name() + "] keeps no _source, so its documents cannot be copied");
        }
        DocumentWrite.Builder write = DocumentWrite.newBuilder();
        write.getAddressBuilder()
                .setIndex(index.name())
                .setType(typed ? hit.path("_type").asText() : "")
                .setId(hit.path("_id").asText())
                .setRouting(hit.path("_routing").asText())
                .setParent(hit.path("_parent").asText());
        write.getIndexBuilder()
                .setSource(ByteString.copyFromUtf8(hit.get("_source").toString()));
        return write.build();
    }

    private static String place(DocumentWrite write) {
        return "document [" + write.getAddress().getId() + "]";
    }
}
