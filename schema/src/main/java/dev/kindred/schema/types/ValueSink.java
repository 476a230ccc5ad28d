package dev.kindred.schema.types;

/** Takes what a {@link DataType} reads for one field, in the form that the field's Lucene side indexes. */
public interface ValueSink {
    void text(String value);

    /** A number, a date or a boolean, as the type encodes it. */
    void number(long encoded);

    /** Any other value, as the type encodes it. */
    void bytes(byte[] encoded);

    /** The value counts as a JSON null, so the field's {@code null_value} applies. */
    void nullValue();

    /** Counts one more value within a structure against the limit on a document's values. */
    void countValue();

    /** Counts a text of the source against the limit on a document's indexed characters, and returns it. */
    String counted(String text);
}
