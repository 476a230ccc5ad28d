<configuration>
  <appender name="stderr" class="ch.qos.logback.core.ConsoleAppender">
    <target>System.err</target>
    <encoder>
      <!-- Messages quote users' text, so control characters are replaced: no one can forge a line. -->
      <pattern>%d{"yyyy-MM-dd'T'HH:mm:ss.SSSX",UTC} %-5level %logger{0}: %replace(%msg){'\p{Cntrl}', ' '}%n</pattern>
    </encoder>
  </appender>
  <logger name="dev.kindred" level="${KINDRED_LOG_LEVEL:-INFO}"/>
  <!-- Ratis logs stack traces for ordinary elections and dead peers. Kindred logs what matters of those itself. -->
  <logger name="org.apache.ratis" level="${KINDRED_RAFT_LOG_LEVEL:-OFF}"/>
  <logger name="org.apache.ratis.server.impl.StateMachineUpdater" level="${KINDRED_RAFT_LOG_LEVEL:-ERROR}"/>
  <logger name="org.apache.ratis.server.raftlog" level="${KINDRED_RAFT_LOG_LEVEL:-ERROR}"/>
  <root level="WARN">
    <appender-ref ref="stderr"/>
  </root>
</configuration>
