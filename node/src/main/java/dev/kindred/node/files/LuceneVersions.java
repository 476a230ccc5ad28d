package dev.kindred.node.files;

import dev.kindred.routing.state.LuceneVersion;
import org.apache.lucene.util.Version;

/** Names the Lucene that this binary runs. */
public final class LuceneVersions {
    private LuceneVersions() {}

    public static LuceneVersion current() {
        return new LuceneVersion(Version.LATEST.major, Version.LATEST.minor, Version.LATEST.bugfix);
    }
}
