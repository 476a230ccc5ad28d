package dev.kindred.coordinator.reindex;

import com.google.protobuf.ByteString;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.schema.source.SourceObject;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the small part of Painless that migration scripts use, and refuses the rest by quoting it. */
final class ScriptParser {
    private static final int MAX_SCRIPT_CHARS = 65_535;
    private static final int MAX_PATH_DEPTH = 20;
    private static final int MAX_QUOTED_CHARS = 30;

    private static final Pattern GAP = Pattern.compile("\\s++|//[^\\n]*+|(?s:/\\*.*?\\*/)");
    private static final Pattern WORD = Pattern.compile("[A-Za-z_]\\w*+");
    private static final Pattern BARE_LITERAL = Pattern.compile(
            "(?:true|false|null|-?(?:0|[1-9]\\d{0,99})(?:\\.\\d{1,99})?(?:[eE][+-]?\\d{1,3})?)(?![\\w.])");

    private final String text;
    private int position;

    private ScriptParser(String text) {
        this.text = text;
    }

    static Script parse(String text) {
        if (text.length() > MAX_SCRIPT_CHARS) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED, "a [script] may have at most " + MAX_SCRIPT_CHARS + " characters");
        }
        ScriptParser parser = new ScriptParser(text);
        List<Script.Assignment> assignments = new ArrayList<>();
        while (!parser.atEnd()) {
            if (!parser.take(';')) {
                assignments.add(parser.assignment());
            }
        }
        return new Script(List.copyOf(assignments));
    }

    private Script.Assignment assignment() {
        Script.Place target = place();
        expect('=');
        List<Script.Term> terms = new ArrayList<>();
        do {
            terms.add(term());
        } while (take('+'));
        if (!atEnd()) {
            expect(';');
        }
        return new Script.Assignment(target, List.copyOf(terms));
    }

    private Script.Term term() {
        if (atQuote()) {
            return new Script.Literal(SourceObject.quote(string()));
        }
        String bare = match(BARE_LITERAL);
        return bare == null ? place() : new Script.Literal(ByteString.copyFromUtf8(bare));
    }

    private Script.Place place() {
        skipGaps();
        int start = position;
        String root = "ctx".equals(match(WORD)) ? member() : null;
        return switch (root == null ? "" : root) {
            case "_id" -> Script.Meta.ID;
            case "_type" -> Script.Meta.TYPE;
            case "_routing" -> Script.Meta.ROUTING;
            case "_source" -> sourceField(start);
            default -> throw refuse(start);
        };
    }

    private Script.SourceField sourceField(int start) {
        List<String> path = new ArrayList<>();
        for (String name = member(); name != null; name = member()) {
            path.add(name);
        }
        if (path.isEmpty() || path.size() > MAX_PATH_DEPTH || take('(')) {
            throw refuse(start);
        }
        return new Script.SourceField(List.copyOf(path));
    }

    /** Reads {@code .name} or {@code ['name']}, if one comes next. */
    private @Nullable String member() {
        if (take('.')) {
            skipGaps();
            String name = match(WORD);
            if (name == null) {
                throw refuse(position);
            }
            return name;
        }
        if (!take('[')) {
            return null;
        }
        String name = string();
        expect(']');
        return name;
    }

    private String string() {
        if (!atQuote()) {
            throw refuse(position);
        }
        int start = position;
        char quote = text.charAt(position++);
        StringBuilder value = new StringBuilder();
        while (position < text.length()) {
            char next = text.charAt(position++);
            if (next == quote) {
                return value.toString();
            }
            if (next == '\\') {
                // Painless escapes only the quote and the backslash.
                if (position == text.length() || (text.charAt(position) != quote && text.charAt(position) != '\\')) {
                    break;
                }
                next = text.charAt(position++);
            }
            value.append(next);
        }
        throw refuse(start);
    }

    private boolean atQuote() {
        return !atEnd() && (text.charAt(position) == '\'' || text.charAt(position) == '"');
    }

    private boolean atEnd() {
        skipGaps();
        return position == text.length();
    }

    private boolean take(char symbol) {
        boolean found = !atEnd() && text.charAt(position) == symbol;
        if (found) {
            position++;
        }
        return found;
    }

    private void expect(char symbol) {
        if (!take(symbol)) {
            throw refuse(position);
        }
    }

    private void skipGaps() {
        Matcher gap = GAP.matcher(text);
        while (gap.region(position, text.length()).lookingAt()) {
            position = gap.end();
        }
    }

    private @Nullable String match(Pattern pattern) {
        Matcher matcher = pattern.matcher(text).region(position, text.length());
        if (!matcher.lookingAt()) {
            return null;
        }
        position = matcher.end();
        return matcher.group();
    }

    private KindredException refuse(int at) {
        String found = at == text.length()
                ? "a [script] that ends here"
                : "[" + text.substring(at, Math.min(text.length(), at + MAX_QUOTED_CHARS)) + "] at character "
                        + (at + 1) + " of the [script]";
        return KindredException.unsupported(found + ": a script may only assign to ctx._id, ctx._type, ctx._routing and"
                + " ctx._source.FIELD from such values, literals and +");
    }
}
