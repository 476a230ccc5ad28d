package dev.kindred.cli.logging;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.IThrowableProxy;
import ch.qos.logback.classic.spi.LoggingEvent;
import ch.qos.logback.core.AppenderBase;
import com.google.common.base.Ascii;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/**
 * Passes Ratis's warnings and errors to the root logger's appenders as single lines, and counts repeats instead of
 * printing them. Ratis logs a stack trace for each group, many times a second, while a peer is down.
 *
 * <p>A logger that has been set to INFO or finer is being debugged, so its events pass unchanged.
 */
public final class CondensingAppender extends AppenderBase<ILoggingEvent> {
    private static final Duration REPORT_INTERVAL = Duration.ofMinutes(1);
    private static final int MAX_KINDS = 200;
    private static final int MAX_PATTERN_CHARS = 160;
    private static final int MAX_MESSAGE_CHARS = 600;

    /** Ids, terms and indices. Ratis often joins them to a message's pattern instead of passing them as arguments. */
    private static final Pattern WORD_WITH_DIGIT = Pattern.compile("\\b(?=[a-zA-Z_]*\\d)\\w+");

    private final Map<Kind, Repeats> seen = new LinkedHashMap<>();
    private final RoutineWarnings routine = new RoutineWarnings();
    private boolean reportScheduled;

    private record Kind(String logger, Level level, String pattern, String causeClass) {}

    private static final class Repeats {
        int count;
        String latest = "";
    }

    @Override
    protected synchronized void append(ILoggingEvent event) {
        if (loggers().getLogger(event.getLoggerName()).isInfoEnabled()) {
            loggers().getLogger(Logger.ROOT_LOGGER_NAME).callAppenders(event);
            return;
        }
        IThrowableProxy cause = rootCause(event);
        String line = line(event, cause);
        scheduleReport();
        if (Level.WARN.equals(event.getLevel()) && routine.absorb(line, event.getTimeStamp())) {
            return;
        }
        Kind kind = kindOf(event, cause);
        Repeats repeats = seen.get(kind);
        if (repeats == null) {
            seen.put(kind, new Repeats());
            print(kind.logger(), kind.level(), line);
        } else {
            repeats.count++;
            repeats.latest = line;
        }
    }

    /** Says how many of each kind were left out. A kind that was not repeated is printed at once when it next occurs. */
    synchronized void reportRepeats() {
        routine.takeSummary()
                .ifPresent(summary ->
                        print("Ratis", Level.INFO, "left out routine warnings in the last minute: " + summary));
        seen.values().removeIf(repeats -> repeats.count == 0);
        seen.forEach((kind, repeats) -> {
            print(
                    kind.logger(),
                    kind.level(),
                    "left out " + repeats.count + " more like this in the last minute: " + repeats.latest);
            repeats.count = 0;
        });
    }

    private void scheduleReport() {
        if (!reportScheduled) {
            reportScheduled = true;
            long millis = REPORT_INTERVAL.toMillis();
            context.addScheduledFuture(context.getScheduledExecutorService()
                    .scheduleWithFixedDelay(this::reportRepeats, millis, millis, TimeUnit.MILLISECONDS));
        }
    }

    private Kind kindOf(ILoggingEvent event, @Nullable IThrowableProxy cause) {
        String pattern =
                WORD_WITH_DIGIT.matcher(String.valueOf(event.getMessage())).replaceAll("#");
        Kind kind = new Kind(
                event.getLoggerName(),
                event.getLevel(),
                Ascii.truncate(pattern, MAX_PATTERN_CHARS, ""),
                cause == null ? "" : cause.getClassName());
        // Messages that never repeat exactly must flood neither the log nor the heap.
        return seen.size() < MAX_KINDS || seen.containsKey(kind) ? kind : new Kind(kind.logger(), kind.level(), "", "");
    }

    private static @Nullable IThrowableProxy rootCause(ILoggingEvent event) {
        IThrowableProxy cause = event.getThrowableProxy();
        while (cause != null && cause.getCause() != null) {
            cause = cause.getCause();
        }
        return cause;
    }

    private static String line(ILoggingEvent event, @Nullable IThrowableProxy cause) {
        String message = Ascii.truncate(String.valueOf(event.getFormattedMessage()), MAX_MESSAGE_CHARS, "...");
        if (cause == null) {
            return message;
        }
        String detail =
                cause.getMessage() == null ? "" : ": " + Ascii.truncate(cause.getMessage(), MAX_MESSAGE_CHARS, "...");
        return message + " (" + cause.getClassName() + detail + ")";
    }

    private void print(String logger, Level level, String message) {
        loggers()
                .getLogger(Logger.ROOT_LOGGER_NAME)
                .callAppenders(new LoggingEvent(
                        Logger.class.getName(), loggers().getLogger(logger), level, message, null, null));
    }

    private LoggerContext loggers() {
        return (LoggerContext) context;
    }
}
