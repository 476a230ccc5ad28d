package dev.kindred.coordinator.indices;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.Analysis;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.IndexDefinition;
import dev.kindred.proto.v1.IndexSettings;
import java.io.IOException;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Replaces each file that the analysis settings of a request name with its lines. The files are read this once, so every
 * copy of a shard, every replay and every restore has the same words.
 */
public final class WordLists {
    private static final String SUFFIX = "_path";

    /** For all the files of one request. A whole definition may be no larger. */
    private static final int MAX_BYTES = 512 * 1024;

    private final @Nullable Path folder;

    /** @param folder the only place that files are read from; null refuses all */
    public WordLists(@Nullable Path folder) {
        this.folder = folder;
    }

    IndexDefinition readInto(IndexDefinition definition) {
        return definition.hasSettings()
                ? definition.toBuilder()
                        .setSettings(readInto(definition.getSettings()))
                        .build()
                : definition;
    }

    IndexSettings readInto(IndexSettings settings) {
        return settings.hasAnalysis()
                ? settings.toBuilder()
                        .setAnalysis((Analysis) new Reading().readInto(settings.getAnalysis()))
                        .build()
                : settings;
    }

    /** The same answer for a file that is missing and for one outside, so that it tells nothing about other folders. */
    private Path find(String name) {
        if (folder == null) {
            throw KindredException.illegalArgument(
                    "the word list [" + name + "] needs --word-lists on the node that takes the request");
        }
        String problem = "the word list [" + name + "] is not a file inside --word-lists";
        try {
            Path root = folder.toRealPath();
            Path file = root.resolve(name).toRealPath();
            if (file.startsWith(root) && Files.isRegularFile(file)) {
                return file;
            }
        } catch (IOException | InvalidPathException missing) {
            throw KindredException.illegalArgument(problem);
        }
        throw KindredException.illegalArgument(problem);
    }

    private final class Reading {
        private long bytes;

        Message readInto(Message message) {
            Message.Builder result = message.toBuilder();
            message.getAllFields().forEach((field, value) -> {
                if (value instanceof Message inner) {
                    result.setField(field, readInto(inner));
                } else if (field.isMapField()) {
                    result.setField(
                            field,
                            ((List<?>) value)
                                    .stream()
                                            .map(entry -> readInto((Message) entry))
                                            .toList());
                } else if (field.getName().endsWith(SUFFIX)) {
                    String option = field.getName().substring(0, field.getName().length() - SUFFIX.length());
                    FieldDescriptor words = message.getDescriptorForType().findFieldByName(option);
                    if (message.getRepeatedFieldCount(words) > 0) {
                        throw KindredException.illegalArgument(
                                "give either [" + option + "] or [" + field.getName() + "]");
                    }
                    List<String> lines = linesOf((String) value, option);
                    // An empty list of stop words would mean the default ones.
                    result.clearField(field)
                            .setField(words, lines.isEmpty() && option.equals("stopwords") ? List.of("_none_") : lines);
                }
            });
            return result.build();
        }

        /** A line that starts with "#" is a comment, except in character mappings, where it may be a rule. */
        private List<String> linesOf(String name, String option) {
            Path file = find(name);
            try {
                bytes += Files.size(file);
                if (bytes > MAX_BYTES) {
                    throw new KindredException(
                            ErrorCode.LIMIT_EXCEEDED,
                            "with [" + name + "], the word lists pass the limit of " + MAX_BYTES + " bytes");
                }
                String text = Files.readString(file);
                return text.substring(text.startsWith("\uFEFF") ? 1 : 0)
                        .lines()
                        .map(String::strip)
                        .filter(line -> !line.isEmpty()
                                && (!line.startsWith("#") || (option.equals("mappings") && line.contains("=>"))))
                        .toList();
            } catch (CharacterCodingException e) {
                throw new KindredException(ErrorCode.ILLEGAL_ARGUMENT, "the word list [" + name + "] is not UTF-8", e);
            } catch (IOException e) {
                throw new KindredException(
                        ErrorCode.ILLEGAL_ARGUMENT, "the word list [" + name + "] cannot be read", e);
            }
        }
    }
}
