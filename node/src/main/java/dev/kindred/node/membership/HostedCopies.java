package dev.kindred.node.membership;

import dev.kindred.proto.internal.CopyReport;
import dev.kindred.proto.v1.CopyUsage;
import java.util.List;

/** The shard copies on this node, as the data role describes them to the rest of the cluster. */
public interface HostedCopies {
    /** For a node without the data role. */
    HostedCopies NONE = new HostedCopies() {
        @Override
        public List<CopyReport> reports() {
            return List.of();
        }

        @Override
        public List<CopyUsage> usage() {
            return List.of();
        }

        @Override
        public void onChange(Runnable listener) {}
    };

    /** One report a copy. It is called several times a second, and must not block. */
    List<CopyReport> reports();

    /** The size of each open copy. */
    List<CopyUsage> usage();

    /** Sets what to run when a report has changed, so that the masters hear of it before the next heartbeat. */
    void onChange(Runnable listener);
}
