package dev.kindred.schema.mapping;

/** Takes the values of a document, in order, once they are known to suit their fields. */
public interface SourceSink {
    /** Drops everything. */
    SourceSink NONE = new SourceSink() {};

    /** The value of a text, keyword or binary field. */
    default void text(MappedField field, String value) {}

    /** A number, a date or a boolean, as the field's type encodes it. */
    default void number(MappedField field, long encoded) {}

    /** Any other value, such as an IP address, as the field's type encodes it. */
    default void bytes(MappedField field, byte[] encoded) {}

    /** The field had a bad value, which its {@code ignore_malformed} skips. */
    default void malformed(MappedField field) {}

    /** The values up to the matching {@link #endNested} are those of one nested object, unless they are copies. */
    default void startNested(MappedObject object) {}

    default void endNested() {}
}
