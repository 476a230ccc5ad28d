package dev.kindred.rest.dialect;

import dev.kindred.proto.errors.KindredException;
import java.util.Arrays;
import java.util.Locale;

/** The product that an HTTP port presents itself as. Every dialect takes the same requests. */
public enum Dialect {
    OPENSEARCH("3.9.0", "2.19.0", "2.0.0"),
    ELASTICSEARCH_7("7.17.29", "6.8.0", "6.0.0"),
    ELASTICSEARCH_8("8.19.0", "7.17.0", "7.0.0");

    private final String version;
    private final String minimumWireVersion;
    private final String minimumIndexVersion;

    Dialect(String version, String minimumWireVersion, String minimumIndexVersion) {
        this.version = version;
        this.minimumWireVersion = minimumWireVersion;
        this.minimumIndexVersion = minimumIndexVersion;
    }

    /** The dialect of a name such as {@code elasticsearch-8}. */
    public static Dialect named(String name) {
        return Arrays.stream(values())
                .filter(dialect -> dialect.toString().equalsIgnoreCase(name))
                .findFirst()
                .orElseThrow(() -> KindredException.illegalArgument(
                        "the dialect must be one of " + Arrays.toString(values()) + ", not [" + name + "]"));
    }

    /** The version of the product, by which clients choose their behaviour. */
    public String version() {
        return version;
    }

    public String minimumWireVersion() {
        return minimumWireVersion;
    }

    public String minimumIndexVersion() {
        return minimumIndexVersion;
    }

    public boolean isElasticsearch() {
        return this != OPENSEARCH;
    }

    /** The product's word for the master role. */
    public String masterRole() {
        return isElasticsearch() ? "master" : "cluster_manager";
    }

    /** The name that {@code --dialect} takes. */
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
