package dev.kindred.schema.values;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.base.Suppliers;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.ResourceBundle;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/**
 * The data that dates are read with. Each JDK has its own, so copies of a shard would index different instants and
 * refuse different documents; these tables are the same everywhere. They are part of the stored format, and never change.
 *
 * <p>A table is gzipped text, read when it is first needed. A line {@code [NAME]} starts a section, and every other line
 * is a key, a tab and a value. A section has what it lacks from the earlier one that its key {@link #PARENT} names, and an empty
 * value means none. Thread-safe.
 */
enum DateTable {
    /** In one section, the rules of each time zone. */
    ZONES("zones"),
    /** In one section, the first day of the week and the least days in a first week, by region. */
    WEEKS("weeks"),
    /** For each locale, the names that a run of pattern letters stands for. */
    NAMES("names"),
    /** For each locale, the zone that an abbreviation stands for. */
    SHORT_ZONE_NAMES("short-zone-names"),
    /** For each locale, the zone that a full name stands for. */
    LONG_ZONE_NAMES("long-zone-names");

    static final String PARENT = "^";
    static final String ROOT = "und";

    private final String resource;

    @SuppressWarnings("ImmutableEnumChecker") // It is loaded once, and never changed.
    private final Supplier<Loaded> root = Suppliers.memoize(() -> load(ROOT));

    @SuppressWarnings("ImmutableEnumChecker") // A cache. The full names of zones in all languages take tens of MB.
    private final Map<String, Loaded> byLanguage = new ConcurrentHashMap<>();

    /** The names of all sections, and the content of those of one language. */
    private record Loaded(Set<String> names, Map<String, Section> sections) {}

    record Section(Map<String, String> entries, @Nullable Section parent) {
        @Nullable
        String get(String key) {
            String value = entries.get(key);
            if (value == null) {
                return parent == null ? null : parent.get(key);
            }
            return value.isEmpty() ? null : value;
        }
    }

    DateTable(String name) {
        this.resource = "dates-1/" + name + ".txt.gz";
    }

    String resource() {
        return resource;
    }

    Section root() {
        return requireNonNull(root.get().sections.get(ROOT));
    }

    /** The section that suits a locale best. */
    Section of(Locale locale) {
        Locale plain = locale.stripExtensions();
        List<Locale> fallbacks = ResourceBundle.Control.getControl(ResourceBundle.Control.FORMAT_DEFAULT)
                .getCandidateLocales("", plain);
        String name = Stream.concat(Stream.of(plain), fallbacks.stream())
                .map(Locale::toLanguageTag)
                .filter(root.get().names::contains)
                .findFirst()
                .orElse(ROOT);
        return name.equals(ROOT)
                ? root()
                : requireNonNull(byLanguage
                        .computeIfAbsent(languageOf(name), this::load)
                        .sections
                        .get(name));
    }

    InputStream open() throws IOException {
        return new GZIPInputStream(requireNonNull(DateTable.class.getResourceAsStream(resource), resource));
    }

    private Loaded load(String language) {
        boolean isRoot = language.equals(ROOT);
        Set<String> names = new HashSet<>();
        Map<String, Map<String, String>> wanted = new LinkedHashMap<>();
        try (BufferedReader lines = new BufferedReader(new InputStreamReader(open(), UTF_8))) {
            Map<String, String> entries = null;
            for (String line = lines.readLine(); line != null; line = lines.readLine()) {
                int tab = line.indexOf('\t');
                if (tab < 0) {
                    String name = line.substring(1, line.length() - 1);
                    names.add(name);
                    entries = languageOf(name).equals(language)
                            ? wanted.computeIfAbsent(name, added -> new HashMap<>())
                            : null;
                } else if (entries != null) {
                    entries.put(line.substring(0, tab), line.substring(tab + 1).intern());
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        Map<String, Section> sections = new HashMap<>(isRoot ? Map.of() : root.get().sections);
        wanted.forEach(
                (name, entries) -> sections.put(name, new Section(entries, sections.get(entries.remove(PARENT)))));
        return new Loaded(isRoot ? names : Set.of(), sections);
    }

    private static String languageOf(String tag) {
        return tag.split("-", 2)[0];
    }
}
