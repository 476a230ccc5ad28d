package dev.kindred.node.files;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;

/** Says what went wrong with a file. The message of the JDK's exceptions is often only its name. */
public final class FileFaults {
    private FileFaults() {}

    public static String describe(IOException fault) {
        return switch (fault) {
            case NoSuchFileException missing -> "no such file: " + missing.getFile();
            case AccessDeniedException denied -> "permission denied: " + denied.getFile();
            case FileAlreadyExistsException taken -> "a file is in the way: " + taken.getFile();
            default -> String.valueOf(fault.getMessage());
        };
    }
}
