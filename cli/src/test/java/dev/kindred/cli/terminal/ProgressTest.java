package dev.kindred.cli.terminal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class ProgressTest {
    private final StringWriter out = new StringWriter();
    private final AtomicLong nanos = new AtomicLong();

    @Test
    void aTerminalGetsABarWithTheRateAndTheTimeLeft() {
        Progress progress = new Progress(new PrintWriter(out), true, nanos::get);
        nanos.set(TimeUnit.SECONDS.toNanos(30));
        progress.update(60_000, 0.25);
        assertThat(out).hasToString("\r\u001b[K[######------------------]  25%  60,000 documents  2,000/s  1:30 left");
    }

    @Test
    void aLogGetsAPlainLineNowAndThenAndNoControlCharacters() {
        Progress progress = new Progress(new PrintWriter(out), false, nanos::get);
        for (int second = 1; second <= 10; second++) {
            nanos.set(TimeUnit.SECONDS.toNanos(second));
            progress.update(second, second / 10.0);
        }
        progress.note("line 3: [\u001b[2J\n]");
        assertThat(out.toString().lines())
                .containsExactly(
                        " 50%  5 documents  1/s  0:05 left", "100%  10 documents  1/s  0:00 left", "line 3: [ [2J ]");
    }
}
