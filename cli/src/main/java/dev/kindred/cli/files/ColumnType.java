package dev.kindred.cli.files;

/** What the cells of a column become in a document. */
public enum ColumnType {
    TEXT,
    INTEGER,
    DECIMAL,
    BOOLEAN,
    DATE
}
