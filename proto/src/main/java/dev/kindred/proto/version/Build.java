package dev.kindred.proto.version;

import java.util.Objects;

/** Facts that are fixed when Kindred is built. */
public final class Build {
    /** The release, from the jar's manifest; classes that are not in a jar are a development build. */
    public static final String VERSION =
            Objects.requireNonNullElse(Build.class.getPackage().getImplementationVersion(), "0.0.0-dev");

    private Build() {}
}
