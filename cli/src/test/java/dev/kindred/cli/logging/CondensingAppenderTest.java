package dev.kindred.cli.logging;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.joran.JoranConfigurator;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.LoggingEvent;
import ch.qos.logback.core.joran.spi.JoranException;
import ch.qos.logback.core.read.ListAppender;
import java.io.IOException;
import java.net.ConnectException;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The shipped {@code logback.xml}, with a list in place of the console. */
final class CondensingAppenderTest {
    private final Exception failure = new IOException("outer", new ConnectException("refused"));

    private final LoggerContext context = new LoggerContext();
    private final ListAppender<ILoggingEvent> printed = new ListAppender<>();
    private final Logger ratis = context.getLogger("org.apache.ratis.server.Some");

    @AfterEach
    void stop() {
        context.stop();
    }

    @Test
    void aWarningOrErrorIsOneLineWithItsRootCause() throws JoranException {
        configure();
        ratis.info("elected");
        ratis.warn("{} failed", "appender", failure);
        ratis.error("no space");

        assertThat(lines())
                .containsExactly("WARN appender failed (java.net.ConnectException: refused)", "ERROR no space");
        assertThat(printed.list).allMatch(event -> event.getThrowableProxy() == null);
    }

    @Test
    void repeatsFromManyGroupsAreCountedAndHideNothingElse() throws JoranException {
        configure();
        for (int group = 0; group < 300; group++) {
            ratis.warn("d51e6c@group-9B7A" + group + " failed");
        }
        ratis.warn("d51e6c@group-9B7A0 is corrupt");
        report();
        report();
        ratis.warn("d51e6c@group-9B7A7 failed");

        assertThat(lines())
                .containsExactly(
                        "WARN d51e6c@group-9B7A0 failed",
                        "WARN d51e6c@group-9B7A0 is corrupt",
                        "WARN left out 299 more like this in the last minute: d51e6c@group-9B7A299 failed",
                        "WARN d51e6c@group-9B7A7 failed");
    }

    @Test
    void messagesThatNeverRepeatAreLimitedToo() throws JoranException {
        configure();
        for (int number = 0; number < 5_000; number++) {
            ratis.warn(Integer.toBinaryString(number).replace('0', 'a').replace('1', 'b'));
        }
        report();

        assertThat(lines()).hasSize(202).last().asString().contains("left out 4799 more");
    }

    @Test
    void aRoutineWarningIsOnlyCountedUntilItLasts() throws JoranException {
        configure();
        String message = "a1->b2: Failed appendEntries: UNAVAILABLE: io exception";
        List.of(0, 1, 20, 25).forEach(second -> warnAt(second, message));
        report();
        assertThat(lines())
                .containsExactly("INFO left out routine warnings in the last minute: a peer did not answer (4)");

        warnAt(30, message);
        assertThat(lines()).last().isEqualTo("WARN " + message);
    }

    @Test
    void onlyAPauseOfASecondIsAWarning() throws JoranException {
        configure();
        ratis.warn("Detected pause in JVM or host machine approximately 0.313s");
        ratis.warn("Unexpected long sleep: sleep 1032ms but took extra 309660852ns");
        ratis.warn("Detected pause in JVM or host machine approximately 10.313s");

        assertThat(lines()).singleElement().asString().contains("10.313s");
    }

    @Test
    void aFinerLevelShowsEverything() throws JoranException {
        context.putProperty("KINDRED_RAFT_LOG_LEVEL", "INFO");
        configure();
        ratis.info("elected");
        ratis.warn("failed", failure);
        ratis.warn("failed", failure);

        assertThat(lines()).containsExactly("INFO elected", "WARN failed", "WARN failed");
        assertThat(printed.list.getLast().getThrowableProxy()).isNotNull();
    }

    @Test
    void offShowsNothing() throws JoranException {
        context.putProperty("KINDRED_RAFT_LOG_LEVEL", "OFF");
        configure();
        ratis.error("failed");

        assertThat(lines()).isEmpty();
    }

    private void configure() throws JoranException {
        JoranConfigurator configurator = new JoranConfigurator();
        configurator.setContext(context);
        configurator.doConfigure(requireNonNull(CondensingAppender.class.getResource("/logback.xml")));
        Logger root = context.getLogger(Logger.ROOT_LOGGER_NAME);
        root.detachAndStopAllAppenders();
        printed.start();
        root.addAppender(printed);
    }

    private void warnAt(int second, String message) {
        LoggingEvent event = new LoggingEvent(Logger.FQCN, ratis, Level.WARN, message, null, null);
        event.setTimeStamp(second * 1_000L);
        ratis.callAppenders(event);
    }

    private void report() {
        ((CondensingAppender) context.getLogger("org.apache.ratis").getAppender("condensed")).reportRepeats();
    }

    private List<String> lines() {
        return printed.list.stream()
                .map(event -> event.getLevel() + " " + event.getFormattedMessage())
                .toList();
    }
}
