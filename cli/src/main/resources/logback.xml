<configuration>
  <appender name="stderr" class="ch.qos.logback.core.ConsoleAppender">
    <target>System.err</target>
    <encoder>
      <!-- Messages quote users' text, so control characters are replaced: no one can forge a line. -->
      <pattern>%d{"yyyy-MM-dd'T'HH:mm:ss.SSSX",UTC} %-5level %logger{0}: %replace(%msg){'\p{Cntrl}', ' '}%n</pattern>
    </encoder>
  </appender>
  <appender name="condensed" class="dev.kindred.cli.logging.CondensingAppender"/>
  <logger name="dev.kindred" level="${KINDRED_LOG_LEVEL:-INFO}"/>
  <logger name="org.apache.ratis" level="${KINDRED_RAFT_LOG_LEVEL:-WARN}" additivity="false">
    <appender-ref ref="condensed"/>
  </logger>
  <root level="WARN">
    <appender-ref ref="stderr"/>
  </root>
</configuration>
