package dev.kindred.cli.terminal;

import java.io.PrintWriter;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/** Reports long work: as a bar that redraws itself on a terminal, and as a plain line now and then elsewhere. */
public final class Progress implements AutoCloseable {
    private static final int BAR_CELLS = 24;
    private static final int MAX_NOTE_CHARS = 1_000;
    private static final String ERASE_LINE = "\r\u001b[K";

    private final PrintWriter out;
    private final boolean terminal;
    private final LongSupplier nanoClock;
    private final long startNanos;
    private long shownNanos;

    /** The launcher says whether standard error is a terminal, which Java cannot tell. */
    public Progress(PrintWriter out) {
        this(out, Boolean.getBoolean("kindred.terminal"), System::nanoTime);
    }

    Progress(PrintWriter out, boolean terminal, LongSupplier nanoClock) {
        this.out = out;
        this.terminal = terminal;
        this.nanoClock = nanoClock;
        this.startNanos = nanoClock.getAsLong();
        this.shownNanos = startNanos;
    }

    /** Cheap enough to call for every document. */
    public synchronized void update(long documents, double fractionDone) {
        long now = nanoClock.getAsLong();
        if (now - shownNanos < TimeUnit.MILLISECONDS.toNanos(terminal ? 100 : 5_000)) {
            return;
        }
        shownNanos = now;
        double seconds = (now - startNanos) / 1e9;
        double fraction = Math.clamp(fractionDone, 1e-6, 1);
        long left = Math.round(seconds * (1 - fraction) / fraction);
        String figures = String.format(
                Locale.ROOT,
                "%3.0f%%  %s  %,.0f/s  %d:%02d left",
                100 * fraction,
                TerminalText.count(documents, "document"),
                documents / seconds,
                left / 60,
                left % 60);
        int filled = (int) (fraction * BAR_CELLS);
        out.print(
                terminal
                        ? ERASE_LINE + "[" + "#".repeat(filled) + "-".repeat(BAR_CELLS - filled) + "] " + figures
                        : figures + System.lineSeparator());
        out.flush();
    }

    /** Prints a line that stays, above the bar. */
    public synchronized void note(String line) {
        out.println((terminal ? ERASE_LINE : "") + TerminalText.oneLine(line, MAX_NOTE_CHARS));
        out.flush();
    }

    public double elapsedSeconds() {
        return (nanoClock.getAsLong() - startNanos) / 1e9;
    }

    @Override
    public synchronized void close() {
        out.print(terminal ? ERASE_LINE : "");
        out.flush();
    }
}
